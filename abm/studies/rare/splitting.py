"""One estimate of a risk, by splitting and thinning weighted populations after every step.

A population's copies share its weight, and one that is thinned out leaves its weight to the
others on average. So the weight that goes extinct has exactly the risk as its mean.
"""

from typing import NamedTuple

import numpy as np

from abm.arrays import Counts, Floats
from abm.interrupts import stop_flag
from abm.scenario.conditions import draw_conditions, uniforms_from
from abm.scenario.scenario import Scenario
from abm.studies.rare.score import scorer_of

SMALLEST_RISK = 1e-100
_SPLITTING = 2**31 + 2


class Ensemble(NamedTuple):
    scenario: Scenario
    growth: float
    populations: int
    expected_risk: float
    """A guess, or 0. It keeps effort away from paths that are far less likely than this."""
    stage: int


def estimate(ensemble: Ensemble, repeat: int) -> Floats:
    """The risk by each census."""
    from abm.compiled.engine import run_leg

    scenario, number = ensemble.scenario, ensemble.populations
    run, rates = scenario.settings.run, scenario.rates
    purpose = _SPLITTING, ensemble.stage, repeat
    rng = np.random.default_rng(np.random.SeedSequence(run.seed, spawn_key=purpose))
    scorer, lost = scorer_of(rates, ensemble.growth), np.zeros(run.steps + 1)
    weights, start, normals = np.full(number, 1 / number), None, None
    for step in range(run.steps):
        uniforms = uniforms_from(rng, number, 1)
        conditions = draw_conditions(rates, range(step, step + 1), uniforms, normals)
        seeds = rng.bit_generator.random_raw((number, 4))
        histories, snapshots = run_leg(scenario, seeds, conditions, step, start)
        extinct = histories.extinct(run.quasi_extinction)
        lost[step] += weights[extinct[:, 0]].sum()  # Only founders can be so from the start.
        lost[step + 1] = weights[extinct[:, 1] & ~extinct[:, 0]].sum()
        living = np.flatnonzero(~extinct[:, 1])
        if not len(living) or stop_flag()[0]:
            break
        normals = np.broadcast_to(conditions.last_normals, (number, 2))
        scores = scorer.log_scores(snapshots, normals, run.steps - step - 1)[living]
        floor = max(ensemble.expected_risk, lost.sum(), SMALLEST_RISK)
        chosen, weights = resample(scores, weights[living], floor, number, rng)
        start, normals = (snapshots, living[chosen]), normals[living[chosen]]
    return np.minimum(np.cumsum(lost), 1)


def resample(
    scores: Floats, weights: Floats, floor: float, number: int, rng: np.random.Generator
) -> tuple[Counts, Floats]:
    """Which go on, and with what weight: as many in each tenfold rarer tail of the scores."""
    order = np.argsort(scores, kind="stable")
    ranked = scores[order]
    tail = np.cumsum(weights[order])[np.searchsorted(ranked, ranked, side="right") - 1]
    copies = weights[order] / (tail + floor)
    copies *= number / copies.sum()
    places = np.searchsorted(np.cumsum(copies), np.arange(number) + rng.random(), side="right")
    places = np.minimum(places, len(order) - 1)
    return order[places], weights[order[places]] / copies[places]
