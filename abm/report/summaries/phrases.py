"""What several summaries say alike."""

from abm.report import wording
from abm.report.blocks import Summary


def left_out(summary: Summary) -> str:
    """Goes wherever a risk is shown to a person."""
    *others, last = summary["left_out"]
    if not others:
        return f"Left out: {last}, which usually raises the risk."
    listed = f"{', '.join(others)}{',' * (len(others) > 1)} and {last}"
    return f"Left out: {listed}. Each usually raises the risk."


def lambdas(summary: Summary, label: str) -> list[list[str]]:
    years = summary["step_years"]
    rows = [[label, wording.growth(summary["lambda"], years)]]
    if summary["long_run_lambda"] != summary["lambda"]:
        long_run = wording.growth(summary["long_run_lambda"], years)
        rows.append(["Long-run lambda, from these founders", long_run])
    return rows


def milestones(steps: int) -> list[int]:
    strides = (digit * 10**power for power in range(5) for digit in (1, 2, 2.5, 5))
    stride = next(int(size) for size in strides if size % 1 == 0 and steps <= 5 * size)
    return [*range(0, steps, stride), steps]


def provenance(summary: Summary) -> str:
    model = f" ({wording.printable(summary['model'])})" if summary["model"] else ""
    return f"{summary['engine']} engine{model}, seed {summary['seed']}."
