"""The figures that every classic model has: its numbers in time, and its risk of extinction."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from abm.arrays import Floats
from abm.classic import Kapur, Mitra
from abm.classic.result import ClassicResult
from abm.report import style

Line = tuple[str, str | None, Any, str]
"""A series, its label, its colour and its dashes."""

_SEXES: tuple[Line, ...] = (
    ("females", "Females", style.FEMALE, "-"),
    ("males", "Males", style.MALE, "--"),
    ("couples", "Couples", style.COUPLES, ":"),
    ("pregnant", "Pregnant", style.COUPLES, ":"),
)


def time_axis(result: ClassicResult, ax: Axes) -> Floats:
    times = next(iter(result._course.values()))
    ax.set_xlabel("Year" if isinstance(result, Kapur | Mitra) else "Step")
    ax.set_xlim(0, times[-1])
    ax.xaxis.set_major_locator(MaxNLocator(integer=bool(times[-1] >= 1), steps=[1, 2, 5, 10]))
    return times


def population(result: ClassicResult, ax: Axes, parts: Sequence[Line] = _SEXES) -> str:
    """The total with its parts or, if there are replicates, with those."""
    times, course, ensemble = time_axis(result, ax), result._course, result._ensemble
    total, highest = course["total"], course["total"].max()
    if ensemble is None:
        for series, label, colour, dashes in parts:
            if series in course:
                ax.plot(times, course[series], dashes, color=colour, lw=1.8, label=label)
        ax.plot(times, total, color=style.PROJECTION, lw=2, label="Total")
        title = "The deterministic trajectory"
    else:
        low, high = ensemble.quantiles.values()
        label = "Middle 90% of replicates"
        ax.fill_between(times, low, high, color=style.AGENTS, alpha=0.2, lw=0, label=label)
        ax.plot(times, ensemble.mean["total"], color=style.AGENTS, lw=2, label="Mean of replicates")
        ax.plot(times, total, "--", color=style.PROJECTION, lw=1.8, label="Deterministic")
        highest = max(highest, high.max())
        title = f"Population size in {ensemble.replicates:,} replicates, and without chance"
    style.population_axis(ax, total[0], highest)
    return title


def extinction(result: ClassicResult, ax: Axes) -> str:
    times, ensemble = time_axis(result, ax), result._ensemble
    if ensemble:
        band = ensemble.extinction_interval()
        ax.fill_between(times, *band, color=style.RISK, alpha=0.2, lw=0, label="95% interval")
        label = "Share of replicates"
        ax.plot(times, ensemble.extinct, color=style.RISK, lw=2, label=label, clip_on=False)
    if isinstance(result, Kapur):
        ax.plot(times, result._risk, "--", color=style.PROJECTION, lw=1.8, label="Exact")
    ax.set_ylim(0, min(1.0, max(ax.get_ylim()[1], 0.001)))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set_ylabel("Probability of being extinct by then")
    return "Risk of extinction"
