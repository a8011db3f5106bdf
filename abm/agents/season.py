"""The pool of singles in one pairing season, and whom each searcher can meet in it."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate
from math import log
from typing import TYPE_CHECKING

from abm.agents.individuals import Individual

if TYPE_CHECKING:
    from abm.agents.model import TwoSexModel

Pool = dict[int, list[Individual]]
"""Singles of one sex, by age."""


class Prospects:
    """The singles that a searcher of one age meets, each age at its own Poisson rate (E)."""

    def __init__(
        self,
        groups: list[list[Individual]],
        rates: list[float],
        courtship_times: list[float],
        chance: Callable[[], float],
    ) -> None:
        self._groups, self._chance = groups, chance
        self._rates = list(accumulate(rates))
        self._busy_odds = list(accumulate(map(float.__mul__, rates, courtship_times)))
        self.rate = self._rates[-1] if groups else 0.0

    def wait(self) -> float:
        """The search time until the next encounter."""
        return -log(1 - self._chance()) / self.rate

    def meet(self) -> Individual:
        return self._one_of(bisect(self._rates, self._chance() * self.rate))

    def meet_in_mid_stride(self) -> Individual | None:
        """Whom a searcher would be courting at a random moment, if all were willing."""
        if not self.rate or not self._busy_odds[-1]:
            return None
        index = bisect(self._busy_odds, self._chance() * (1 + self._busy_odds[-1]))
        return self._one_of(index) if index < len(self._groups) else None

    def _one_of(self, index: int) -> Individual:
        group = self._groups[index]
        return group[int(self._chance() * len(group))]


class Season:
    """The pool is fixed when the season opens: nobody leaves it by courting."""

    def __init__(self, model: "TwoSexModel") -> None:
        rates = model.rates
        self.singles = model.singles_who_may_pair(0), model.singles_who_may_pair(1)
        self.pools = _by_age(self.singles[0]), _by_age(self.singles[1])
        self._chance = model.chance
        self._prospects: tuple[dict[int, Prospects], dict[int, Prospects]] = {}, {}
        distraction = rates.half_saturation / model.weight
        if rates.interference:
            distraction += rates.interference * len(model.paired_females())
        self._crowds = [distraction + rates.competition * len(rivals) for rivals in self.singles]

    def prospects(self, searcher: Individual) -> Prospects:
        known = self._prospects[searcher.sex]
        if searcher.age not in known:
            known[searcher.age] = self._survey(searcher)
        return known[searcher.age]

    def _survey(self, searcher: Individual) -> Prospects:
        """Singles are met in proportion to their numbers (7.12), diluted by the crowd (7.23)."""
        others, traits = self.pools[1 - searcher.sex], searcher.traits
        preference = traits.preference[searcher.age]
        encounter_rate = traits.encounter_rate[searcher.age]
        courtship_time = traits.courtship_time[searcher.age]
        noticed = {age: preference[age] * len(group) for age, group in others.items()}
        everyone = (sum(noticed.values()) + self._crowds[searcher.sex]) or 1.0
        return Prospects(
            list(others.values()),
            [encounter_rate[age] * number / everyone for age, number in noticed.items()],
            [courtship_time[age] for age in others],
            self._chance,
        )


def _by_age(singles: list[Individual]) -> Pool:
    pool = defaultdict(list)
    for single in singles:
        pool[single.age].append(single)
    return dict(pool)
