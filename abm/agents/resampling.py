"""Halving and copying the simulated population, so that a weight can stand for the rest."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from abm.agents.model import TwoSexModel


def keep_within_bounds(model: "TwoSexModel") -> None:
    max_agents, holds_size = model.weighting
    while model.simulated > max_agents:
        _halve(model)
        model.weight *= 1 if holds_size else 2
    while (holds_size or model.weight > 1) and 0 < model.simulated < max_agents / 4:
        _copy(model)
        model.weight /= 1 if holds_size else 2


def _halve(model: "TwoSexModel") -> None:
    """Keep each single, and each whole couple, with probability ½."""
    single_males = [male for male in model.males if male.mate is None]
    for individual in [*model.females, *single_males]:
        if model.chance() < 0.5:
            if individual.mate is not None:
                individual.mate.remove()
            individual.remove()


def _copy(model: "TwoSexModel") -> None:
    twins = {individual: individual.clone() for individual in [*model.females, *model.males]}
    for individual, twin in twins.items():
        if individual.mate is not None:
            twin.mate = twins[individual.mate]
