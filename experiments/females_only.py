"""How much risk does a female-only model miss in a small population?"""

import numpy as np
import pandas as pd
from _experiment import SEED, Answer, draw_risk, new_figure, run
from matplotlib.axes import Axes

import abm
from abm.report import style

# A made-up bird. Its sexes are alike and the scarcer one always pairs, so both models have the
# same lambda, and only chance can part them. There is no capacity, since that would count males.
FIRST_YEAR_SURVIVAL, ADULT_SURVIVAL, MAX_AGE, DAUGHTERS = 0.4, 0.8, 12, 0.65
YEARS = 50
FOUNDING_FEMALES = (2, 3, 4, 6, 8, 11, 15, 20, 25, 30, 35)
ACCEPTED_RISK = 0.05

LIFE = {
    "survival": [FIRST_YEAR_SURVIVAL, ADULT_SURVIVAL],
    "max_age": MAX_AGE,
    "breeding_ages": [1, MAX_AGE],
    "start": {"1": 10},
}
TWO_SEXES = {
    "cycle": "seasonal",
    "females": LIFE,
    "males": LIFE,
    "mating": {"rule": "minimum"},
    "births": {"daughters": DAUGHTERS, "sons": DAUGHTERS},
    "run": {"steps": YEARS, "seed": SEED},
}
# The control: with males always to spare, the agents should give the female-only risk.
SPARE_MALES = TWO_SEXES | {
    "males": {"survival": 1, "max_age": 1, "breeding_ages": [1, 1], "start": {"1": 100}},
    "births": {"daughters": DAUGHTERS, "sons": 12},
}


def risk_for_one_female() -> float:
    """The exact chance that a yearling's line has ended after YEARS, if she needs no male.

    Each pass adds a year. Her line ends if her own future does, and that of every daughter.
    """
    ended = np.zeros(MAX_AGE)  # By her age, from 1.
    for _ in range(YEARS):
        her_own = np.append(1 - ADULT_SURVIVAL * (1 - ended[1:]), 1)
        ended = her_own * np.exp(-DAUGHTERS * FIRST_YEAR_SURVIVAL * (1 - ended[0]))
    return float(ended[0])


def risks(scenario: dict[str, object], founders_key: str, replicates: int) -> pd.DataFrame:
    points = abm.sweep(
        scenario, vary={founders_key: FOUNDING_FEMALES}, replicates=replicates
    ).points
    return points[["risk", "low", "high", "replicates", "lambda"]].assign(females=FOUNDING_FEMALES)


def describe(table: pd.DataFrame, control: pd.DataFrame) -> list[str]:
    worst = table.loc[(table["risk"] - table["females_only"]).idxmax()]
    matches = table["females_only"].between(control["low"], control["high"])
    sentences = [
        f"Lambda is {worst['lambda']:.4f} with two sexes, and {control['lambda'][0]:.4f} with "
        "males to spare.",
        f"The gap is widest at {worst['females']:.0f} founding females: a risk of "
        f"{worst['risk']:.1%} ({worst['low']:.1%} to {worst['high']:.1%}) with two sexes, and "
        f"{worst['females_only']:.1%} with females only.",
    ]
    for column, model in ("females_only", "With females only"), ("risk", "With two sexes"):
        # Risk falls about geometrically with the founders, so interpolate its logarithm.
        seen = table[table[column] > 0].sort_values(column)
        enough = np.interp(np.log(ACCEPTED_RISK), np.log(seen[column]), seen["females"])
        sentences.append(
            f"{model}, {np.ceil(enough):.0f} females keep it under {ACCEPTED_RISK:.0%}."
        )
    return [
        *sentences,
        f"Control: with males to spare, the agents' 95% interval holds the exact female-only risk "
        f"at {matches.sum()} of {len(matches)} sizes.",
    ]


def draw(ax: Axes, table: pd.DataFrame) -> None:
    draw_risk(ax, "females", table, 1, "Two sexes")
    ax.plot("females", "females_only", data=table, color=style.PROJECTION, label="Females only")
    ax.plot("females", "spare_males", "o", data=table, color=style.AGENTS, label="Males to spare")
    ax.set(xlabel="Founding females", ylabel=f"Risk of extinction within {YEARS} years")
    ax.set_xlim(left=0)
    style.finish(ax, "A made-up monogamous bird", "The risk that a female-only model misses")


def experiment(quick: bool) -> Answer:
    replicates = 300 if quick else 10_000
    table = risks(TWO_SEXES, "females.start.1+males.start.1", replicates)
    control = risks(SPARE_MALES, "females.start.1", replicates)
    table["females_only"] = risk_for_one_female() ** table["females"]
    table["spare_males"] = control["risk"]
    figure = new_figure()
    draw(figure.add_subplot(), table)
    return Answer(figure, table, describe(table, control))


if __name__ == "__main__":
    run("females_only", __doc__, experiment)
