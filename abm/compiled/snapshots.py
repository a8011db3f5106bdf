"""Populations put aside at a census, so that each can go on later, once or several times."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Counts, Floats
from abm.compiled.jit import compiled
from abm.compiled.population import Population, count_by_kind, make_room
from abm.compiled.tables import Records


class Snapshots(NamedTuple):
    """The first axis of each array is the population."""

    singles: Counts
    couples: Records
    """By kind. Four bytes are enough, since the weight keeps the simulated under `max_agents`."""
    weights: Floats


def empty_snapshots(number: int, population: Population) -> Snapshots:
    return Snapshots(
        np.empty((number, *population.singles.shape), np.int64),
        np.empty((number, len(population.counted)), np.int32),
        np.empty(number),
    )


@compiled
def put_aside(population: Population, snapshots: Snapshots, index: int) -> None:
    count_by_kind(population)
    for sex in range(2):
        for age in range(population.singles.shape[1]):
            snapshots.singles[index, sex, age] = population.singles[sex, age]
    for kind in range(len(population.counted)):
        snapshots.couples[index, kind] = population.counted[kind]
    snapshots.weights[index] = population.status.weight


@compiled
def take_up(population: Population, snapshots: Snapshots, index: int) -> None:
    for sex in range(2):
        for age in range(population.singles.shape[1]):
            population.singles[sex, age] = snapshots.singles[index, sex, age]
    couples = 0
    for kind in range(len(population.counted)):
        population.counted[kind] = snapshots.couples[index, kind]
        couples += snapshots.couples[index, kind]
    population.status.couples, population.status.by_kind = couples, True
    population.status.weight = snapshots.weights[index]
    make_room(population, 0)
