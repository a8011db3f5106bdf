"""Does each kind of 95% interval hold a known truth 95% of the time?"""

import argparse
from collections.abc import Callable, Sequence
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from _exact_risks import Floats, annual_risks, barren_risk
from matplotlib.figure import Figure
from scipy import stats
from scipy.interpolate import CubicSpline

import abm
from abm.report import style

_UNCERTAIN_YOUNG = stats.lognorm(np.sqrt(np.log1p(0.1**2)), scale=6 / np.sqrt(1 + 0.1**2))


def annual(founders: int = 4, **changes: Any) -> abm.Scenario:
    sizes = {"females.start": {1: founders}, "males.start": {1: founders}}
    return abm.load("annual", overrides=sizes | changes)


def barren(founders: int) -> abm.Scenario:
    sex = {"survival": 0.8, "max_age": 30, "breeding_ages": [1, 1], "start": {1: founders}}
    rest = {"mating": {"rule": "minimum"}, "births": {"young": 0}}
    return abm.load({"cycle": "seasonal", "females": sex, "males": sex, **rest})


def holds(interval: Sequence[float], truth: float) -> bool:
    return interval[0] <= truth <= interval[1]


@cache
def exact(founders: int, steps: int, young: float = 6) -> float:
    return annual_risks(founders, steps, young)[-1]


def risk(seed: int) -> bool:
    result = abm.simulate(annual(12), replicates=300, seed=seed)
    return holds(result.extinction_interval, exact(12, 20))


def stochastic_lambda(seed: int) -> bool:
    years = {"births_cv": 0.3, "autocorrelation": 0.6}
    scenario = annual(10**7, environment=years, run={"max_agents": 10**9})
    result = abm.simulate(scenario, steps=10, replicates=20, seed=seed)
    return holds(result.stochastic_lambda.interval, 1.2 / np.sqrt(1 + 0.3**2))


def difference(seed: int) -> bool:
    result = abm.compare([annual(4), annual(6)], replicates=300, seed=seed)
    return holds(result.to_dict()["differences"][0]["interval"], exact(6, 20) - exact(4, 20))


def no_difference(seed: int) -> bool:
    """With the sexes swapped the risk is the same, but the replicates are not."""
    years = {"environment": {"births_cv": 0.3}}
    swapped = {"females.survival": 0.4, "males.survival": 0.5}
    swapped |= {"mating.female_rate": 0.9, "mating.male_rate": 0.7}
    result = abm.compare([annual(**years), annual(**years, **swapped)], replicates=300, seed=seed)
    return result.to_dict()["differences"][0]["verdict"] == "unclear"


def red_list_window(seed: int) -> bool:
    result = abm.assess(annual(), replicates=100, seed=seed)
    return holds(result.to_dict()["windows"][0]["interval"], exact(4, 10))


@cache
def _true_risks_of_draws() -> Floats:
    youngs = _UNCERTAIN_YOUNG.ppf((np.arange(2000) + 0.5) / 2000)
    knots = np.linspace(youngs[0], youngs[-1], 15)
    return CubicSpline(knots, [exact(4, 10, young) for young in knots])(youngs)


@cache
def _with_draws(seed: int) -> abm.Simulation:
    scenario = annual(uncertainty={"births.young": {"mean": 6, "se": 0.6}})
    return abm.simulate(scenario, steps=10, draws=100, replicates=30, seed=seed)


def mean_over_draws(seed: int) -> bool:
    return holds(_with_draws(seed).extinction_interval, _true_risks_of_draws().mean())


def range_of_draws(seed: int) -> float:
    """The share of the true risks that the range holds."""
    return np.mean(
        [holds(_with_draws(seed).extinction_uncertainty, r) for r in _true_risks_of_draws()]
    )


def viable_size(seed: int) -> bool:
    truth = next(n for n in count(2) if barren_risk(n - n // 2, n // 2, 0.8, 0.8, 15) <= 0.05)
    result = abm.mvp(barren(10), steps=15, replicates=2000, seed=seed)
    return holds(result.interval, truth)


def rare_risk(seed: int) -> bool:
    result = abm.simulate(annual(30), steps=8, rare=True, seed=seed)
    return holds(result.extinction_interval, exact(30, 8))


@cache
def _sensitivity(seed: int) -> tuple[dict[str, Any], Floats]:
    """What was found for the females' survival, and the true risk by [hers, his]."""
    ranges = {"females.survival": (0.7, 0.9), "males.survival": (0.75, 0.85)}
    options = {"points": 128, "replicates": 30, "steps": 10, "seed": seed}
    rows = abm.sensitivity(barren(10), risk=True, vary=ranges, **options).to_dict()["parameters"]
    hers, his = (low + (high - low) * (np.arange(400) + 0.5) / 400 for low, high in ranges.values())
    row = next(row for row in rows if row["key"] == "females.survival")
    return row, barren_risk(10, 10, hers[:, None], his, 10)


def share_of_variance(seed: int) -> bool:
    row, truth = _sensitivity(seed)
    return holds(row["share_interval"], truth.mean(axis=1).var() / truth.var())


def effect_on_risk(seed: int) -> bool:
    row, truth = _sensitivity(seed)
    return holds(row["change_interval"], truth[300:].mean() - truth[:100].mean())


KINDS: dict[Callable[[int], float], int] = {
    risk: 1000,
    stochastic_lambda: 1000,
    difference: 1000,
    no_difference: 1000,
    red_list_window: 500,
    mean_over_draws: 200,
    range_of_draws: 200,
    viable_size: 200,
    rare_risk: 100,
    share_of_variance: 200,
    effect_on_risk: 200,
}
"""Each with its number of seeds."""


def coverage(kind: Callable[[int], float], seeds: int) -> tuple[float, float]:
    """The share that hold the truth, and its standard error."""
    held = np.array([kind(seed) for seed in range(seeds)], float)
    return held.mean(), held.std(ddof=1) / np.sqrt(seeds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only two seeds of each kind")
    quick = parser.parse_args().quick
    figure = Figure(figsize=style.SIZE, layout="constrained")
    ax = figure.add_subplot()
    for kind, usual in KINDS.items():
        name, seeds = kind.__name__.replace("_", " "), 2 if quick else usual
        share, error = coverage(kind, seeds)
        print(f"{name:20}{share:7.1%} (standard error {error:.1%}, {seeds} seeds)", flush=True)
        ax.errorbar(100 * share, name, xerr=200 * error, fmt="o", color=style.AGENTS)
    ax.axvline(95, color=style.PROJECTION, ls="--")
    ax.invert_yaxis()
    ax.set_xlabel("Intervals that hold the truth (%), with two standard errors")
    style.finish(ax, "Each against an exact answer", "Coverage of the 95% intervals")
    folder = Path("results/experiments")
    folder.mkdir(parents=True, exist_ok=True)
    figure.savefig(folder / "interval_coverage.png", dpi=150)


if __name__ == "__main__":
    main()
