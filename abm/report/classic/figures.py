"""The figures of the classic models. Each draws on the axes, and returns its title."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from abm.classic import Kapur, Mitra, Park, Sowunmi
from abm.classic.mitra_births.model import log_renewal
from abm.report import style
from abm.report.classic import kapur_figures
from abm.report.classic.course_figures import extinction, population
from abm.studies.result import Result

_VERDICT_STYLES = {
    "stable": (style.COUPLES, "o"),
    "unstable": (style.RISK, "X"),
    "neutral": (style.PROJECTION, "s"),
}


def classic_figures(result: Result) -> dict[str, Callable[[Any, Axes], str]]:
    """A result's first figure is its main one."""
    if isinstance(result, Kapur):
        return kapur_figures.figures(result)
    assert isinstance(result, Park | Sowunmi | Mitra)
    risk = {"extinction": extinction} if result._ensemble else {}
    if isinstance(result, Park):
        return {"population": population, "values": reproductive_values, **risk}
    if isinstance(result, Sowunmi):
        return {"population": population_and_equilibria, "roots": roots, **risk}
    replicated = {"population": population, **risk} if risk else {}
    return {"growth": renewal_curves, "ages": stable_ages, **replicated}


def _say(ax: Axes, text: str) -> None:
    ax.text(0.5, 0.55, text, ha="center", transform=ax.transAxes)


def reproductive_values(result: Park, ax: Axes) -> str:
    classes = result.classes
    females = classes[classes["sex"] == "female"]
    males = classes[classes["sex"] == "male"].iloc[result._rates.age_gap :][: len(females)]
    for values, dashes, colour, label in (
        (females["couple_value"], "o-", style.FEMALE, "A couple, for female births"),
        (males["couple_value"], "s--", style.MALE, "A couple, for male births"),
        (females["leslie_value"], "^:", style.PROJECTION, "A female, in Leslie's model"),
    ):
        ax.plot(values.to_numpy(), dashes, color=colour, ms=5, label=label)
    if not result.leslie_lambda:
        _say(ax, "Nobody has daughters")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_ylim(bottom=0)
    ax.set_xlabel("The female's age class")
    ax.set_ylabel("Reproductive value")
    return "Reproductive values"


def population_and_equilibria(result: Sowunmi, ax: Axes) -> str:
    found = result.equilibria
    for total, verdict in zip(found["total"], found["verdict"], strict=True):
        colour, _ = _VERDICT_STYLES[verdict]
        label = f"{verdict.title()} equilibrium"
        ax.plot([0, result._course["step"][-1]], [total] * 2, "-.", color=colour, lw=1, label=label)
    return population(result, ax)


def roots(result: Sowunmi, ax: Axes) -> str:
    turn = np.linspace(0, 2 * np.pi, 200)
    ax.plot(np.cos(turn), np.sin(turn), color="#999999", lw=1, label="Unit circle")
    for each in result._equilibria:
        colour, marker = _VERDICT_STYLES[each.verdict]
        label = f"{each.verdict.title()}, at {each.state.counts()[-1].item():,.4g}"
        ax.plot(np.real(each.roots), np.imag(each.roots), marker, color=colour, label=label)
    if not result._equilibria:
        _say(ax, "No equilibrium")
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_xlabel("Real part")
    ax.set_ylabel("Imaginary part")
    return "Each equilibrium's roots: it is stable if all are inside the circle"


def renewal_curves(result: Mitra, ax: Axes) -> str:
    sexes = result._sexes
    ends = [sex.growth_rate() for sex in sexes]
    margin = max(abs(ends[0] - ends[1]) / 2, 0.001)
    rates = np.linspace(min(ends) - margin, max(ends) + margin, 60)

    def both(rate: float) -> float:
        return log_renewal(sexes, result._weight, rate)

    ax.axhline(1, color="#999999", lw=1)
    for curve, root, dashes, colour, name in (
        (sexes[0].log_renewal, ends[0], "--", style.FEMALE, "Females alone"),
        (both, result.growth_rate, "-", style.PROJECTION, "Both sexes"),
        (sexes[1].log_renewal, ends[1], ":", style.MALE, "Males alone"),
    ):
        heights = np.exp(np.minimum([curve(rate) for rate in rates], 100))
        ax.plot(rates, heights, dashes, color=colour, lw=2, label=f"{name}, {root:+.5f}")
        ax.plot(root, 1, "o", color=colour)
    ax.xaxis.set_major_locator(MaxNLocator(6))
    ax.set_xlabel("Growth rate r, a year")
    ax.set_ylabel("Births per newborn, discounted at r")
    return "The growth rate is where a newborn just replaces itself"


def stable_ages(result: Mitra, ax: Axes) -> str:
    life_table = result.life_table
    for sex, dashes, colour in ("female", "-", style.FEMALE), ("male", "--", style.MALE):
        rows = life_table[life_table["sex"] == sex]
        ax.plot(rows["age"], rows["stable_share"], dashes, color=colour, label=f"{sex.title()}s")
    if life_table["stable_share"].isna().all():
        _say(ax, "No stable ages")
    ax.set_xlim(0, life_table["age"][life_table["survivorship"] > 1e-3].max() + 1)
    ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set_xlabel("Age (years)")
    ax.set_ylabel("Share of that sex, per year of age")
    return "The stable ages at the two-sex growth rate"
