"""One look for every figure. The colours are Okabe and Ito's, safe for colour-blind readers."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from abm.report.blocks import Summary
from abm.report.wording import printable, unit

SIZE = (7.2, 4.6)
AGENTS = "#0072B2"
PROJECTION = "#222222"
RISK = "#D55E00"
FEMALE = "#E69F00"
MALE = "#0072B2"
COUPLES = "#009E73"

PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{abs(value):,.10g}")


def series(index: int) -> tuple[str, str]:
    """A colour and a line style. Together they stay distinct for 28 series."""
    colours = AGENTS, RISK, COUPLES, FEMALE, "#CC79A7", "#56B4E9", PROJECTION
    return colours[index % len(colours)], ("-", "--", "-.", ":")[index % 4]


def short(label: object, width: int = 32) -> str:
    # Matplotlib leaves a label that begins with _ out of the legend.
    text = printable(str(label)).lstrip("_")
    return text if len(text) <= width else text[: width - 3] + "..."


def finish(ax: Axes, name: str, subject: str) -> None:
    name = textwrap.shorten(printable(name), 75, placeholder="...")
    # Without parse_math=False, a name with two dollar signs would be read as a formula.
    ax.set_title(f"{subject}\n{name}", loc="left", fontsize=11, pad=10, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    ax.grid(color="#e8e8e8", linewidth=0.7)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(
            frameon=False, fontsize=9, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.14)
        )
    _keep_as_text(ax)


def _keep_as_text(ax: Axes) -> None:
    """Any label may hold a user's name, and two dollar signs would make a formula of it."""
    legend = ax.get_legend()
    labels = [*ax.texts, ax.xaxis.label, ax.yaxis.label, *(legend.get_texts() if legend else [])]
    for axis in ax.xaxis, ax.yaxis:
        if axis.get_scale() == "linear":  # A log scale writes its own powers as formulas.
            labels += [
                tick for tick in axis.get_ticklabels() if "mathdefault" not in tick.get_text()
            ]
    for label in labels:
        label.set_parse_math(False)


def time_axis(ax: Axes, summary: Summary) -> None:
    years = summary["step_years"]
    ax.set_xlabel("Year" if years == 1 else f"Step (of {years:g} years)")
    ax.set_xlim(0, summary["steps"])
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def population_axis(ax: Axes, start: float, highest: float) -> None:
    ax.set_ylabel("Individuals")
    if highest > 200 * max(start, 1):
        ax.set_ylabel("Individuals (log scale)")
        ax.set_yscale("log")
        ax.set_ylim(bottom=max(start / 20, 0.8))
    else:
        ax.set_ylim(bottom=0)
        ax.yaxis.set_major_formatter(PLAIN_NUMBERS)


def age_label(summary: Summary) -> str:
    return f"Age ({unit(summary['step_years'])}s)"
