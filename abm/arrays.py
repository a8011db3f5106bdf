"""Array types and arithmetic that every layer shares."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]
Flags = NDArray[np.bool_]


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """`top / bottom`, and 0 where there is nothing to divide by."""
    result: Floats = np.divide(top, np.where(np.greater(bottom, 0), bottom, np.inf))
    return result
