"""Halving and copying the simulated population, so that a weight can stand for the rest."""

from abm.compiled.jit import compiled
from abm.compiled.population import Population, count_all, count_by_kind
from abm.compiled.samplers import binomial
from abm.compiled.stream import Stream
from abm.scenario.weighting import Weighting


@compiled
def keep_within_bounds(stream: Stream, population: Population, weighting: Weighting) -> None:
    max_agents, holds_size = weighting
    status = population.status
    while count_all(population) > max_agents:
        _rescale(stream, population, halve=True)
        status.weight *= 1 if holds_size else 2
    while (holds_size or status.weight > 1) and 0 < count_all(population) < max_agents / 4:
        _rescale(stream, population, halve=False)
        status.weight /= 1 if holds_size else 2


@compiled
def _rescale(stream: Stream, population: Population, halve: bool) -> None:
    """Keep each single and each whole couple with probability ½, or else copy them all."""
    count_by_kind(population)
    for classes in population.singles[0], population.singles[1], population.counted:
        total = 0
        for index, number in enumerate(classes):
            if number:
                classes[index] = binomial(stream, number, 0.5) if halve else 2 * number
                total += classes[index]
    population.status.couples = total
