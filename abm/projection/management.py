"""Harvests, releases and the capacity, with expected values."""

import numpy as np

from abm.arrays import Floats
from abm.projection.state import State
from abm.scenario import rules
from abm.scenario.rates import Rates


def manage(rates: Rates, state: State, step: int) -> State:
    total = state.total() if rates.actions else 0.0
    for action in rates.actions:
        if rules.is_due(action, step, total):
            reached = rules.reaches(action, *np.indices((2, rates.ages)))
            if action.releases:
                state = _add(state, reached * rules.released_per_class(action, total))
            elif there := (state.structure(rates).sum(axis=1) * reached).sum():
                taken = action.share or action.number / max(there, action.number)
                state = _keep(rates, state, 1 - reached * taken)
    return state


def limit_to_capacity(rates: Rates, state: State) -> State:
    if rates.capacity is None or state.total() <= rates.capacity:
        return state
    return _keep(rates, state, np.full((2, rates.ages), rates.capacity / state.total()))


def _add(state: State, singles: Floats) -> State:
    females, males = (own + singles[sex, : len(own)] for sex, own in enumerate(state.singles))
    return State((females, males), state.couples)


def _keep(rates: Rates, state: State, kept: Floats) -> State:
    """Keep a share of each [sex, age]. A lost partner leaves a single."""
    her_life, his_life = rates.lives
    hers, his = kept[0, her_life.breeding, None], kept[1, his_life.breeding]
    females, males = (own * kept[sex, : len(own)] for sex, own in enumerate(state.singles))
    females[her_life.breeding] += (state.couples * hers * (1 - his)).sum(axis=(0, 2))
    males[his_life.breeding] += (state.couples * his * (1 - hers)).sum(axis=(0, 1))
    return State((females, males), state.couples * hers * his)
