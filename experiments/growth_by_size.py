"""How fast does the agents' lambda approach the projection's as the population grows?"""

import numpy as np
import pandas as pd
from _experiment import SEED, Answer, new_figure, run
from matplotlib.axes import Axes

import abm
from abm.report import style

EXAMPLES = ("tennenbaum", "both-short", "slow-courtship", "madagascar-plover")
SIZES = (30, 100, 300, 1000, 3000)
# The burn-in lasts until the founders' ages move lambda by under a twentieth of this. At the usual
# 1%, what is left of them would be as large as the shortfalls that are to be measured.
TOLERANCE = 0.001


def shortfalls(example: str, replicates: int) -> pd.DataFrame:
    """How far the agents' lambda is below the projection's, in per cent, with its interval."""
    check = abm.converge(
        example,
        sizes=SIZES,
        tolerance=TOLERANCE,
        replicates=replicates,
        engine="compiled",
        seed=SEED,
    )
    sizes = check.sizes
    short = 100 * (1 - sizes[["estimate", "high", "low"]] / check.long_run_lambda)
    short.columns = ["shortfall", "low", "high"]
    return short.assign(example=example, size=sizes["size"])


def clearly_short(rows: pd.DataFrame) -> pd.DataFrame:
    """Only these have a logarithm that can be trusted."""
    return rows[rows["low"] > 0]


def describe(example: str, rows: pd.DataFrame) -> str:
    measured = ", ".join(f"{row.shortfall:.2f}% at {row.size:,}" for row in rows.itertuples())
    clear = clearly_short(rows)
    if len(clear) < 3:
        return f"{example}: short by {measured}; too few differ from 0 to give a rate."
    power = np.polyfit(np.log(clear["size"]), np.log(clear["shortfall"]), 1)[0]
    return f"{example}: short by {measured}; about as size^{power:.2f}."


def draw(ax: Axes, table: pd.DataFrame) -> None:
    for index, (example, rows) in enumerate(clearly_short(table).groupby("example", sort=False)):
        colour, line = style.series(index)
        errors = rows["shortfall"] - rows["low"], rows["high"] - rows["shortfall"]
        look = {"color": colour, "linestyle": line, "marker": "o", "markersize": 4}
        ax.errorbar(rows["size"], rows["shortfall"], errors, label=example, **look)
    ax.set(xscale="log", xlabel="Individuals (log scale)")
    ax.set(yscale="log", ylabel="Shortfall in λ, % (log scale)")
    ax.set_xticks(SIZES)
    ax.xaxis.set_major_formatter(style.PLAIN_NUMBERS)
    ax.yaxis.set_major_formatter(style.PLAIN_NUMBERS)
    style.finish(ax, "With 95% intervals", "How far the agents' λ is below the projection's")


def experiment(quick: bool) -> Answer:
    examples, replicates = (EXAMPLES[:2], 8) if quick else (EXAMPLES, 300)
    table = pd.concat([shortfalls(example, replicates) for example in examples])
    sentences = [describe(name, table[table["example"] == name]) for name in examples]
    if hidden := len(table) - len(clearly_short(table)):
        sentences.append(f"Not drawn or fitted: {hidden} point(s) not clearly above 0.")
    figure = new_figure()
    draw(figure.add_subplot(), table)
    return Answer(figure, table, sentences)


if __name__ == "__main__":
    run("growth_by_size", __doc__, experiment)
