"""What an engine hands back from a batch of replicates."""

from typing import NamedTuple, Self

import numpy as np

from abm.arrays import Flags, Floats


class Histories(NamedTuple):
    """The first axis of each array is the replicate."""

    counts: Floats
    """By [females, males or couples, census]."""
    growth: Floats
    """By step: the total before capacity, over the total that opened the step."""
    structure: Floats
    """By [sex, single or paired, age]: the mean share of the total over the observed censuses."""
    weighted: Flags
    """Whether an agent ever stood for more than one individual."""

    @classmethod
    def empty(cls, replicates: int, steps: int, ages: int) -> Self:
        return cls(
            np.zeros((replicates, 3, steps + 1)),
            np.zeros((replicates, steps)),
            np.zeros((replicates, 2, 2, ages)),
            np.zeros(replicates, bool),
        )

    @property
    def totals(self) -> Floats:
        return self.counts[:, 0] + self.counts[:, 1]

    def extinct(self, quasi_extinction: float | None) -> Flags:
        """By census: from the first with no females, no males, or too small a total."""
        failed = (self.counts[:, 0] == 0) | (self.counts[:, 1] == 0)
        if quasi_extinction:
            failed |= self.totals < quasi_extinction
        return np.logical_or.accumulate(failed, axis=1)
