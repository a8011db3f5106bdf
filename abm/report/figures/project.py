"""The figures of `abm project`."""

from matplotlib.axes import Axes

from abm.report import style
from abm.report.figures.shapes import as_shares, pyramid
from abm.report.findings import Figures, Findings


def figures(_: Findings) -> Figures:
    return {"trajectory": trajectory, "pyramid": stable_pyramid}


def trajectory(found: Findings, ax: Axes) -> str:
    counts = found.tables["trajectory"]
    lines = (
        ("females", style.FEMALE, "-"),
        ("males", style.MALE, "--"),
        ("couples", style.COUPLES, ":"),
    )
    for name, colour, dashes in lines:
        ax.plot(counts["step"], counts[name], dashes, color=colour, lw=2, label=name.title())
    style.time_axis(ax, found.summary)
    style.population_axis(ax, counts["total"][0], counts["total"].max())
    return "The deterministic projection"


def stable_pyramid(found: Findings, ax: Axes) -> str:
    pyramid(ax, found, found.tables["stable_structure"], "share", None)
    as_shares(ax)
    return "The stable structure"
