"""All that a figure may draw on, so that a saved folder gives the same figures as a fresh run."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from pandas import DataFrame

from abm.report.blocks import Summary


class Findings(NamedTuple):
    summary: Summary
    tables: Mapping[str, DataFrame]


Figures = dict[str, Callable[[Any, Axes], str]]
"""By kind, the main one first. Each draws its findings on the axes, and returns its title."""
