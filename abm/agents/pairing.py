"""From offers to couples, and the minimum rule, which needs no offers."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from abm.agents.individuals import Individual
from abm.agents.season import Pool, Season

Match = tuple[Individual, Individual]
"""A female and a male."""


def quotas(offers: list[Match], pools: tuple[Pool, Pool]) -> dict[tuple[int, int], int]:
    """The most pairs that each (female age, male age) may form.

    An age with more offers than singles scales all of its offers down alike (7.28). Rounding up
    keeps a small population from leaving willing singles unpaired.
    """
    by_ages = Counter([(female.age, male.age) for female, male in offers])
    to_females, to_males = dict.fromkeys(pools[0], 0), dict.fromkeys(pools[1], 0)
    for (her_age, his_age), number in by_ages.items():
        to_females[her_age] += number
        to_males[his_age] += number
    return {
        (her_age, his_age): min(
            number,
            -(-number * len(pools[0][her_age]) // to_females[her_age]),
            -(-number * len(pools[1][his_age]) // to_males[his_age]),
        )
        for (her_age, his_age), number in by_ages.items()
    }


def settle(
    offers: list[Match], season: Season, rng: np.random.Generator, chance: Callable[[], float]
) -> Iterator[Match]:
    """Accept offers in random order. The caller pairs each match before it takes the next."""
    quota = quotas(offers, season.pools)
    females, males = (_Unpaired(pool, chance) for pool in season.pools)
    rng.shuffle(offers)
    for female, male in offers:
        ages = female.age, male.age
        if quota[ages] and females.left[female.age] and males.left[male.age]:
            quota[ages] -= 1
            yield females.take(female), males.take(male)


class _Unpaired:
    def __init__(self, pool: Pool, chance: Callable[[], float]) -> None:
        self._candidates = {age: group.copy() for age, group in pool.items()}
        self._chance = chance
        self.left = {age: len(group) for age, group in pool.items()}

    def take(self, single: Individual) -> Individual:
        """The one who courted or, if it has paired since, a random single of its age."""
        self.left[single.age] -= 1
        candidates = self._candidates[single.age]
        while single.mate is not None:
            index = int(self._chance() * len(candidates))
            single, candidates[index] = candidates[index], candidates[-1]
            candidates.pop()
        return single


def match_at_random(season: Season, age_gap: int | None, rng: np.random.Generator) -> list[Match]:
    """As many pairs as the scarcer sex allows; with `age_gap`, within each pair of ages."""
    if age_gap is None:
        groups = [season.singles]
    else:
        females, males = season.pools
        groups = [(group, males.get(age + age_gap, [])) for age, group in females.items()]
    matches: list[Match] = []
    for some_females, some_males in groups:
        rng.shuffle(max(some_females, some_males, key=len))
        matches += zip(some_females, some_males, strict=False)
    return matches
