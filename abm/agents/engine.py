"""Running Mesa models to the end, and reading their DataCollectors."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from abm.agents.census import BY_AGE
from abm.agents.model import TwoSexModel
from abm.agents.years import Years
from abm.arrays import ratio
from abm.histories import MANAGED, Histories
from abm.scenario.conditions import Conditions
from abm.scenario.scenario import Scenario


@contextmanager
def _collecting_garbage_rarely() -> Iterator[None]:
    """Agents are freed as they die. Looking for cycles among the living costs a fifth of a run."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_collecting_garbage_rarely()
def run_replicates(
    scenario: Scenario,
    generators: Sequence[np.random.Generator],
    conditions: Conditions,
    observe_from: int,
    model_class: type[TwoSexModel] | None = None,
) -> Histories:
    """The structure is observed from the census `observe_from` to the last."""
    steps = len(conditions.capacity)
    histories = Histories.empty(len(generators), steps, scenario.rates.ages)
    for index, generator in enumerate(generators):
        model = (model_class or TwoSexModel)(scenario, rng=generator)
        model.years = Years(scenario.rates, generator, conditions.of(index))
        for _ in range(steps):
            model.step()
        collected = model.datacollector.model_vars
        histories.counts[index] = [collected[name] for name in ("females", "males", "couples")]
        histories.growth[index] = collected["growth"][1:]
        histories.weighted[index] = max(collected["weight"]) > 1
        histories.managed[index] = [sum(collected[name]) for name in MANAGED]
        by_age = np.array([collected[name][observe_from:] for name in BY_AGE])
        shares = ratio(by_age, by_age.sum(axis=(0, 2), keepdims=True))
        histories.structure[index] = shares.mean(axis=1).reshape(2, 2, -1)
        model.remove_all_agents()  # Frees them now, not at some later garbage collection.
    return histories
