"""The figures of each kind of result."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator, PercentFormatter
from pandas import DataFrame

from abm.errors import InputError
from abm.report import style
from abm.report.wording import percent, percent_range
from abm.studies.convergence import Convergence
from abm.studies.deterministic import Projection
from abm.studies.result import Result
from abm.studies.simulation import Simulation

_EXAMPLE_LINES = 8


def trajectory(result: Projection, ax: Axes) -> str:
    counts = result.trajectory
    lines = (
        ("females", style.FEMALE, "-"),
        ("males", style.MALE, "--"),
        ("couples", style.COUPLES, ":"),
    )
    for name, colour, dashes in lines:
        ax.plot(counts["step"], counts[name], dashes, color=colour, lw=2, label=name.title())
    style.time_axis(ax, result)
    style.population_axis(ax, counts["total"][0], counts["total"].max())
    return "The deterministic projection"


def population(result: Simulation, ax: Axes) -> str:
    by_step = result.by_step
    steps = by_step["step"]
    for low, high, share, alpha in ("0.05", "0.95", "90%", 0.15), ("0.25", "0.75", "50%", 0.25):
        band = by_step[f"total_q{low}"], by_step[f"total_q{high}"]
        label = f"Middle {share} of replicates"
        ax.fill_between(steps, *band, color=style.AGENTS, alpha=alpha, lw=0, label=label)
    examples = result.trajectories["total"].to_numpy().reshape(-1, len(steps))[:_EXAMPLE_LINES]
    lines = ax.plot(steps, examples.T, color=style.AGENTS, alpha=0.4, lw=0.6)
    lines[0].set_label("Single replicates")
    ax.plot(steps, by_step["mean_total"], color=style.AGENTS, lw=2.2, label="Mean of replicates")
    projected = by_step["projected_total"]
    ax.plot(steps, projected, "--", color=style.PROJECTION, lw=1.8, label="Projection")
    style.time_axis(ax, result)
    style.population_axis(ax, projected[0], max(projected.max(), by_step["total_q0.95"].max()))
    return f"Population size in {result.replicates:,} replicates, against the projection"


def _risk_curve(ax: Axes, risks: DataFrame, x: str, y: str) -> None:
    ax.fill_between(
        risks[x],
        risks["low"],
        risks["high"],
        color=style.RISK,
        alpha=0.2,
        lw=0,
        label="95% interval",
    )
    ax.plot(risks[x], risks[y], color=style.RISK, lw=2, label="Share of replicates", clip_on=False)
    ax.set_ylim(0, min(1.0, 1.15 * risks["high"].max()))
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def extinction(result: Simulation, ax: Axes) -> str:
    _risk_curve(ax, result.extinction, "step", "probability")
    style.time_axis(ax, result)
    ax.set_ylabel("Probability of being extinct by then")
    risk, interval = result.extinction_probability, result.extinction_interval
    return f"Risk of extinction: {percent(risk)} ({percent_range(interval)})"


def thresholds(result: Simulation, ax: Axes) -> str:
    _risk_curve(ax, result.thresholds, "threshold", "risk")
    ax.set_xlim(left=0)
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    ax.xaxis.set_major_formatter(style.PLAIN_NUMBERS)
    ax.set_xlabel("Threshold (individuals)")
    ax.set_ylabel("Probability of ever falling below it")
    return "Risk of decline"


def convergence(result: Convergence, ax: Axes) -> str:
    sizes, target, tolerance = result.sizes, result.long_run_lambda, result.tolerance
    band = target * (1 - tolerance), target * (1 + tolerance)
    ax.axhspan(*band, color="#999999", alpha=0.25, lw=0, label=f"Within {100 * tolerance:g}%")
    ax.axhline(target, color=style.PROJECTION, ls="--", label=f"Projection, {target:.4f}")
    errors = [sizes["estimate"] - sizes["low"], sizes["high"] - sizes["estimate"]]
    label = "Agents, with 95% interval"
    ax.errorbar(
        sizes["size"],
        sizes["estimate"],
        errors,
        fmt="o",
        color=style.AGENTS,
        capsize=4,
        label=label,
    )
    ax.set_xlim(sizes["size"].min() / 2, sizes["size"].max() * 2)
    ax.set_xscale("log")
    ax.set_xticks(sizes["size"], [f"{size:,}" for size in sizes["size"]])
    ax.xaxis.set_minor_locator(NullLocator())
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.set_xlabel("Population size (individuals, log scale)")
    ax.set_ylabel("Growth per step, λ")
    return f"The agents' growth against the projection's: {result.verdict}"


def _pyramid(ax: Axes, result: Result, structure: DataFrame, bars: str, marks: str | None) -> None:
    for sex, side, colour in ("female", -1, style.FEMALE), ("male", 1, style.MALE):
        rows = structure[structure["sex"] == sex]
        by_age = rows.pivot(index="age", columns="status", values=bars).fillna(0) * side
        paired, single = by_age["paired"], by_age["single"]
        ax.barh(by_age.index, paired, 0.85, color=colour, label=f"Paired {sex}s")
        ax.barh(by_age.index, single, 0.85, paired, color=colour, alpha=0.4, label=f"Single {sex}s")
        if marks:
            expected = rows.groupby("age")[marks].sum() * side
            label = "Projection" if side == 1 else None
            ax.plot(expected, expected.index, ".", color=style.PROJECTION, label=label)
    reach = float(np.abs(ax.get_xlim()).max())
    ax.set_xlim(-reach, reach)
    ax.axvline(0, color="white", lw=1)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_ylabel(style.age_label(result))
    if structure[bars].isna().all():
        ax.text(0.5, 0.5, "No population to show", ha="center", transform=ax.transAxes)


def _as_shares(ax: Axes) -> None:
    ax.xaxis.set_major_formatter(lambda share, _: f"{abs(share) * 100:.4g}%")
    ax.set_xlabel("Share of the population")


def stable_pyramid(result: Projection, ax: Axes) -> str:
    _pyramid(ax, result, result.stable_structure, "share", None)
    _as_shares(ax)
    return "The stable structure"


def final_pyramid(result: Simulation, ax: Axes) -> str:
    _pyramid(ax, result, result.structure, "simulated", "projected")
    ax.xaxis.set_major_formatter(lambda number, _: f"{abs(number):,.6g}")
    ax.xaxis.set_major_locator(MaxNLocator(7, symmetric=True))
    ax.set_xlabel("Individuals")
    return "Ages at the last census: mean of the replicates not extinct"


def converged_pyramid(result: Convergence, ax: Axes) -> str:
    _pyramid(ax, result, result.structure, "simulated", "projected")
    _as_shares(ax)
    return "The agents' ages at the largest size, against the projection"


# Each draws on the axes, and returns its title. A result's first figure is its main one.
_FIGURES: dict[type[Result], dict[str, Callable[[Any, Axes], str]]] = {
    Projection: {"trajectory": trajectory, "pyramid": stable_pyramid},
    Simulation: {
        "population": population,
        "extinction": extinction,
        "thresholds": thresholds,
        "pyramid": final_pyramid,
    },
    Convergence: {"convergence": convergence, "pyramid": converged_pyramid},
}


def _figures(result: Result) -> dict[str, Callable[[Any, Axes], str]]:
    if type(result) in _FIGURES:
        return _FIGURES[type(result)]
    from abm.report.classic.figures import classic_figures  # Brings in SciPy's solvers.

    return classic_figures(result)


def kinds(result: Result) -> list[str]:
    return list(_figures(result))


def draw(result: Result, kind: str | None, ax: Axes | None) -> Axes:
    known = kinds(result)
    if kind is not None and kind not in known:
        raise InputError(
            f"kind is {kind!r}, but this result's figures are {', '.join(known)}. "
            "To draw on axes of your own, write plot(ax=...)."
        )
    if ax is None:
        import matplotlib.pyplot as plt  # Picks a window system, which saving files does not need.

        _, ax = plt.subplots(figsize=style.SIZE, layout="constrained")
    style.finish(ax, result, _figures(result)[kind or known[0]](result, ax))
    return ax
