"""The summary of `abm project`."""

from abm.report import wording
from abm.report.blocks import Block, Grid, Summary, Text
from abm.report.summaries.phrases import lambdas, milestones
from abm.report.wording import amount, percent


def blocks(summary: Summary) -> list[Block]:
    unit, trajectory = wording.unit(summary["step_years"]), summary["trajectory"]
    sexes = summary["females"], summary["males"]
    facts = lambdas(summary, "Growth rate (lambda)")
    facts.append(["Males among adults, when stable", percent(summary["adult_male_share"])])
    by_sex = [
        [f"Life expectancy at birth ({unit}s)", *(f"{s['life_expectancy']:.2f}" for s in sexes)],
        ["Adults paired, when stable", *(percent(sex["adults_paired"]) for sex in sexes)],
    ]
    by_step = [
        [f"{step:,}", *(amount(series[step]) for series in trajectory.values())]
        for step in milestones(summary["steps"])
    ]
    return [
        Grid([], facts),
        Grid(["", "Females", "Males"], by_sex),
        Grid([unit.title(), "Females", "Males", "Couples"], by_step),
        Text("These are expected values, without chance. For the risk of extinction, use abm run."),
    ]
