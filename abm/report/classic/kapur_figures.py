"""The figures of Kapur's model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from abm.arrays import Floats
from abm.classic import Kapur
from abm.classic.kapur_groups import model
from abm.report import style
from abm.report.classic.course_figures import Line, extinction, population, time_axis
from abm.report.classic.kapur_summary import group_names

_MOST_LABELS = 5
_OTHER_STARTS = 12


def figures(result: Kapur) -> dict[str, Callable[[Any, Axes], str]]:
    return {
        "population": groups,
        "shares": shares,
        "extinction": extinction,
        **({"phase": phase_plane} if result._rates.three_groups else {}),
        **({"fit": fitted_counts} if result._fit else {}),
    }


def _lines(result: Kapur) -> list[Line]:
    count = len(result._start)
    names = group_names(count, result._rates.three_groups)
    colours: list[Any] = [style.COUPLES, style.FEMALE, style.MALE]
    if count > len(colours):
        colours = list(colormaps["viridis"](np.linspace(0, 0.9, count)))
    labelled = np.linspace(0, count - 1, _MOST_LABELS).round()
    return [
        (f"group_{at + 1}", names[at] if at in labelled else None, colours[at], "-")
        for at in range(count)
    ]


def _divide(top: Floats, bottom: Floats) -> Floats:
    """With a gap in the line where there is nobody to divide by."""
    return top / np.where(bottom > 1e-200, bottom, np.nan)


def groups(result: Kapur, ax: Axes) -> str:
    return population(result, ax, _lines(result))


def shares(result: Kapur, ax: Axes) -> str:
    times, course, stable = time_axis(result, ax), result._course, result.stable_structure
    for at, (series, label, colour, _) in enumerate(_lines(result)):
        ax.plot(times, _divide(course[series], course["total"]), color=colour, lw=2, label=label)
        if stable is not None:
            ax.axhline(stable[at], color=colour, lw=1, ls=":")
    ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set_ylabel("Share of the population")
    ending = ": there is no stable structure" if stable is None else ", and its stable one (dotted)"
    return f"Each group's share{ending}"


def phase_plane(result: Kapur, ax: Axes) -> str:
    """Figure 1 of the paper."""
    stable = result.stable_structure
    if stable is not None:
        point = stable[:2] / stable[1:]
        # Growth does not change a ratio, so it is taken out, and nothing overflows.
        still = result._rates._replace(death=result._rates.death + result.growth_rate)
        years = model.settling_time(result._eigenvalues) or result._course["year"][-1]
        for turn in np.linspace(0, 2 * np.pi, _OTHER_STARTS, endpoint=False):
            u, v = point * 2.5 ** np.array([np.cos(turn), np.sin(turn)])
            counts = model.trajectory(still, np.array([u, 1, 1 / v]), years, 400)
            label = None if turn else "From other starts"
            ax.plot(*_divide(counts[:2], counts[1:]), color="#aaaaaa", lw=0.8, label=label)
        ax.plot(*point, "*", color=style.RISK, ms=13, zorder=3, label="Stable structure")
    counts = model.trajectory(result._rates, result._start, result._course["year"][-1], 2000)
    u, v = _divide(counts[:2], counts[1:])
    label = "From the founders (dot)"
    ax.plot(u, v, "o-", color=style.AGENTS, lw=2, markevery=[0], label=label)
    # With no adults or no old at first, the path comes in from infinity.
    far = (np.inf, np.inf) if stable is None else 8 * point
    ax.set_xlim(0, min(ax.get_xlim()[1], far[0]))
    ax.set_ylim(0, min(ax.get_ylim()[1], far[1]))
    ax.set_xlabel("Children per adult, u")
    ax.set_ylabel("Adults per old individual, v")
    return "The phase plane"


def fitted_counts(result: Kapur, ax: Axes) -> str:
    counts = result._input.settings.counts
    years = np.linspace(counts.year[0], counts.year[-1], 101)
    fitted = model.trajectory(result._rates, result._start, years[-1] - years[0], len(years) - 1)
    for (_, label, colour, _), line, counted in zip(
        _lines(result), fitted, np.transpose(counts.individuals), strict=True
    ):
        ax.plot(years, line, color=colour, lw=1.8, label=label)
        ax.plot(counts.year, counted, "o", color=colour, ms=4)
    style.population_axis(ax, fitted[:, 0].min(), fitted.max())
    ax.set_xlabel("Year")
    return "The counts (dots) and the fitted solution"
