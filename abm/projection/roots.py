"""Roots by bisection. Importing SciPy's solvers would take longer than a whole projection."""

from collections.abc import Callable


def crossing(excess: Callable[[float], float], low: float, high: float) -> float:
    """Where a function that is positive at `low` and not at `high` passes 0."""
    for _ in range(80):
        middle = (low + high) / 2
        if excess(middle) > 0:
            low = middle
        else:
            high = middle
    return (low + high) / 2
