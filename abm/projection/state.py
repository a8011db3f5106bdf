"""The expected numbers at a census."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from abm.arrays import Counts, Floats
from abm.scenario.rates import Rates


@dataclass(frozen=True)
class State:
    singles: tuple[Floats, Floats]
    """Females and males, by age."""
    couples: Floats
    """[duration, female breeding age, male breeding age]; the last duration holds all longer."""

    @classmethod
    def of_singles(cls, rates: Rates, singles: tuple[Counts | Floats, Counts | Floats]) -> Self:
        females, males = (np.array(by_age, dtype=np.float64) for by_age in singles)
        return cls((females, males), np.zeros(rates.fidelity.shape))

    @classmethod
    def from_vector(cls, rates: Rates, vector: Floats) -> Self:
        females = len(rates.lives[0].survival)
        singles = females + len(rates.lives[1].survival)
        couples = vector[singles:].reshape(rates.fidelity.shape) / 2
        return cls((vector[:females], vector[females:singles]), couples)

    def vector(self) -> Floats:
        """Individuals in every class, so that its sum is the total."""
        return np.concatenate([*self.singles, 2 * self.couples.ravel()])

    def counts(self) -> tuple[float, float, float]:
        """All females, all males, and couples."""
        couples = float(self.couples.sum())
        return couples + self.singles[0].sum(), couples + self.singles[1].sum(), couples

    def total(self) -> float:
        females, males, _ = self.counts()
        return females + males

    def structure(self, rates: Rates) -> Floats:
        """Individuals by [sex, single or paired, age], up to the older sex's maximum age."""
        structure = np.zeros((2, 2, rates.ages))
        for sex, life in enumerate(rates.lives):
            structure[sex, 0, : life.max_age + 1] = self.singles[sex]
            structure[sex, 1, life.breeding] = self.couples.sum(axis=(0, 2 - sex))
        return structure
