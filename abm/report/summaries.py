"""Each result in a biologist's words, as blocks that a terminal or a notebook can lay out."""

from typing import Any, NamedTuple

from abm.report import wording
from abm.report.wording import amount, percent, percent_range, rate, rate_range
from abm.studies.result import Result

Summary = dict[str, Any]


class Text(NamedTuple):
    text: str
    strong: bool = False


class Grid(NamedTuple):
    header: list[str]
    """Empty for a list of labelled values."""
    rows: list[list[str]]


Block = Text | Grid

_LEFT_OUT = (
    "Left out: inbreeding, good and bad years, and uncertainty in the parameters. "
    "Each usually raises the risk."
)


def blocks(result: Result) -> list[Block]:
    summary = result.to_dict()
    write = {"project": _projection, "run": _simulation, "converge": _convergence}
    title = Text(wording.printable(summary["name"]), strong=True)
    if summary["command"].startswith("classic"):
        from abm.report.classic.summaries import classic_blocks  # It is built from these blocks.

        return [title, *classic_blocks(summary)]
    return [title, *write[summary["command"]](summary)]


def _lambdas(summary: Summary, label: str) -> list[list[str]]:
    years = summary["step_years"]
    rows = [[label, wording.growth(summary["lambda"], years)]]
    if summary["long_run_lambda"] != summary["lambda"]:
        long_run = wording.growth(summary["long_run_lambda"], years)
        rows.append(["Long-run lambda, from these founders", long_run])
    return rows


def _milestones(steps: int) -> list[int]:
    strides = (digit * 10**power for power in range(5) for digit in (1, 2, 2.5, 5))
    stride = next(int(size) for size in strides if size % 1 == 0 and steps <= 5 * size)
    return [*range(0, steps, stride), steps]


def _projection(summary: Summary) -> list[Block]:
    unit, trajectory = wording.unit(summary["step_years"]), summary["trajectory"]
    sexes = summary["females"], summary["males"]
    facts = _lambdas(summary, "Growth rate (lambda)")
    facts.append(["Males among adults, when stable", percent(summary["adult_male_share"])])
    by_sex = [
        [f"Life expectancy at birth ({unit}s)", *(f"{s['life_expectancy']:.2f}" for s in sexes)],
        ["Adults paired, when stable", *(percent(sex["adults_paired"]) for sex in sexes)],
    ]
    by_step = [
        [f"{step:,}", *(amount(series[step]) for series in trajectory.values())]
        for step in _milestones(summary["steps"])
    ]
    return [
        Grid([], facts),
        Grid(["", "Females", "Males"], by_sex),
        Grid([unit.title(), "Females", "Males", "Couples"], by_step),
        Text("These are expected values, without chance. For the risk of extinction, use abm run."),
    ]


def _simulation(summary: Summary) -> list[Block]:
    years, extinction = summary["step_years"], summary["extinction"]
    span, unit = wording.duration(summary["steps"], years), wording.unit(years)
    totals = [f + m for f, m, _ in zip(*summary["projection"].values(), strict=True)]
    quantiles, stochastic = summary["quantiles"], summary["stochastic_lambda"]
    by_step = [
        [
            f"{step:,}",
            percent(extinction["by_step"][step]),
            amount(summary["mean"]["total"][step]),
            f"{amount(quantiles['0.05'][step])} to {amount(quantiles['0.95'][step])}",
            amount(totals[step]),
        ]
        for step in _milestones(summary["steps"])
    ]
    median, measured = extinction["median_step"], rate(stochastic["estimate"])
    if stochastic["interval"]:
        measured += f" (95% interval {rate_range(stochastic['interval'])})"
    facts = [
        *_lambdas(summary, "Projection's growth (lambda)"),
        ["Replicates' growth (stochastic)", measured],
        [
            "Median time to extinction",
            f"over {span}" if median is None else wording.duration(median, years),
        ],
        ["Expected lowest population", amount(summary["expected_minimum"])],
    ]
    floor = extinction["quasi_extinction"]
    too_few = f", or fewer than {floor:,g} individuals" if floor else ""
    return [
        Text(
            f"Risk of extinction within {span}: {percent(extinction['probability'])} "
            f"(95% interval {percent_range(extinction['interval'])})",
            strong=True,
        ),
        Text(_outlook(summary, totals)),
        Grid([unit.title(), "Extinct", "Mean size", "Middle 90%", "Projection"], by_step),
        Grid([], facts),
        Text(
            f"Extinct means no females or no males{too_few}. {_LEFT_OUT}\n"
            f"{wording.counted(summary['replicates'], 'replicate')}, {_provenance(summary)}"
        ),
    ]


def _outlook(summary: Summary, totals: list[float]) -> str:
    projection, floor = summary["projection"], summary["extinction"]["quasi_extinction"] or 0
    scarcer = map(min, projection["females"], projection["males"])
    lost = [step for step, few in enumerate(scarcer) if few < 1 or totals[step] < floor]
    course = f"it goes from {amount(totals[0])} to {amount(totals[-1])} individuals"
    if lost and lost[-1] == summary["steps"]:
        return f"The deterministic projection loses the population too: {course}."
    middle = len(totals) // 2
    holding = max(totals[(middle + len(totals)) // 2 :]) >= 0.99 * max(totals[middle:])
    if summary["long_run_lambda"] >= 1 and holding and not lost:
        return f"The deterministic projection calls the population safe: {course}."
    return f"In the deterministic projection, {course}."


def _provenance(summary: Summary) -> str:
    model = f" ({wording.printable(summary['model'])})" if summary["model"] else ""
    return f"{summary['engine']} engine{model}, seed {summary['seed']}."


def _convergence(summary: Summary) -> list[Block]:
    target, largest = summary["long_run_lambda"], summary["sizes"][-1]
    rows = [
        [
            f"{row['size']:,}",
            rate(row["estimate"]),
            rate_range(row["interval"]),
            f"{row['estimate'] / target - 1:+.2%}" if row["estimate"] and target else "",
            percent(row["share_paired"]),
            percent(row["age_structure_distance"]),
        ]
        for row in summary["sizes"]
    ]
    rows.append(
        ["Projection", rate(target), "", "", percent(summary["projected_share_paired"]), ""]
    )
    band = f"{summary['tolerance'] * 100:g}% of the projection's {rate(target)}"
    reason = {
        "agrees": f"the agents' growth rate is within {band}.",
        "differs": f"the agents' growth rate is not within {band}.",
        "undecided": f"the agents' growth rate may or may not be within {band}. More replicates "
        "or a larger size would tell.",
    }[summary["verdict"]]
    if largest["interval"] is None:
        reason = "too few replicates lasted through the burn-in to give an interval."
    lost = [
        f"{row['extinct']:,} of {row['replicates']:,} at size {row['size']:,}"
        for row in summary["sizes"]
        if row["extinct"]
    ]
    return [
        Text(f"Verdict: {summary['verdict']}", strong=True),
        Text(f"At {largest['size']:,} individuals, {reason}"),
        Grid(["Size", "Lambda", "95% interval", "Off by", "Paired", "Ages off by"], rows),
        Text(
            "Small populations usually grow more slowly, through chance and uneven sexes. "
            '"Ages off by" is the share of individuals in another class of sex and age than '
            "projected. Capacity and half_saturation are switched off."
            + (f" Replicates that died out count until then: {'; '.join(lost)}." if lost else "")
            + f"\n{wording.counted(largest['replicates'], 'replicate')} at the largest size, "
            f"{wording.counted(summary['steps'], 'step')} after a burn-in of "
            f"{summary['burn_in']:,}, {_provenance(summary)}"
        ),
    ]
