"""Each classic model's findings, in words and small tables."""

from abm.report.blocks import Block, Grid, Summary, Text
from abm.report.classic.course import course, number, reasons, titled
from abm.report.classic.kapur_summary import kapur
from abm.report.wording import MISSING, amount, rate

_ONE_SEX_LEFT = "no females or no males are left"
_JURY = {
    25: "|z| < 1",
    26: "|y| < 1 - x - z",
    27: "|y| < |D|, with D = 1 - z^2",
    28: "|D x (1 + z) + y^2 z| < |D^2 - y^2|",
}
_VERDICTS = {
    "stable": "a small disturbance dies away",
    "unstable": "a small disturbance grows",
    "neutral": "a root lies on the unit circle, so the Jury conditions cannot decide",
}


def classic_blocks(summary: Summary) -> list[Block]:
    write = {"park": _park, "sowunmi": _sowunmi, "kapur": kapur, "mitra": _mitra}
    return write[summary["command"].removeprefix("classic ")](summary)


def _growth(value: float) -> str:
    return f"{rate(value)} ({value - 1:+.1%} a step)"


def _park(summary: Summary) -> list[Block]:
    leslie, values, gap = summary["leslie"], summary["reproductive_value"], summary["age_gap"]
    facts = [["Growth with couples (lambda)", _growth(summary["lambda"])]]
    if summary["long_run_lambda"] != summary["lambda"]:
        facts.append(["Long-run lambda, from these founders", _growth(summary["long_run_lambda"])])
    facts.append(["Growth if every female bred (Leslie)", _growth(leslie["lambda"])])
    rows = []
    for age, alone in enumerate(leslie["reproductive_value"] or []):
        couple = [MISSING] * 4
        if values and age < len(values["females"]):
            worth = [number(values[sex][age]) for sex in ("females", "males")]
            couple = [str(age + gap), summary["limiting_sex"][age], *worth]
        rows.append([str(age), *couple, number(alone)])
    header = ["Her class", "His class", "Scarcer sex", "Couple, f", "Couple, m", "Leslie"]
    key = (
        "The last three columns are reproductive values: of a couple, for female (3.17) and male "
        "births (3.18), and of a female in Leslie's model."
    )
    table: list[Block] = [Grid(header, rows), Text(key)]
    return [
        Grid([], facts),
        *reasons(summary, "reproductive_value", "leslie.reproductive_value"),
        *(table if rows else []),
        *course(summary, "step", _ONE_SEX_LEFT, titled("females", "males", "couples", "total")),
    ]


def _sowunmi(summary: Summary) -> list[Block]:
    facts = [
        ["Daughters of grade 1 per pregnancy", number(summary["daughters_per_pregnancy"])],
        ["Growth without half-saturation or ceiling", _growth(summary["lambda"])],
    ]
    return [
        Grid([], facts),
        *reasons(summary, "equilibria"),
        *(block for each in summary["equilibria"] or [] for block in _equilibrium(each)),
        *course(
            summary, "step", "no birth can follow", titled("females", "males", "pregnant", "total")
        ),
    ]


def _equilibrium(found: Summary) -> list[Block]:
    gammas = ", ".join(f"{axis} = {number(found[f'gamma_{axis}'])}" for axis in "xyz")
    rows = [
        [
            f"({each['equation']}) {_JURY[each['equation']]}",
            *(rate(each[side]) for side in ("left", "right")),
            "yes" if each["holds"] else "no",
        ]
        for each in found["jury"]
    ]
    return [
        Text(f"Equilibrium at {amount(found['total'])} individuals: {found['verdict']}", True),
        Text(
            f"With {amount(found['pregnant'])} pregnancies a step, {_VERDICTS[found['verdict']]}. "
            f"The gammas are {gammas}, and the largest root has modulus "
            f"{rate(found['largest_modulus'])}."
        ),
        Grid(["", "Left", "Right", "Holds"], rows),
    ]


def _mitra(summary: Summary) -> list[Block]:
    sexes, near = (summary["females"], summary["males"]), summary["approximations"]
    weights = (
        f"u(0) = {summary['male_weight']:g}",
        f"the stable u = {summary['stable_male_weight']:.4f}",
        "u = v",
    )
    rates = [["Two-sex r, exact (23)", f"{summary['growth_rate']:+.6f} a year"]]
    for (name, value), weight in zip(near.items(), weights, strict=True):
        rates.append([f"Approximate ({name[-2:]}), with {weight}", f"{value:+.6f}"])

    def per_thousand(sex: Summary) -> str:
        return MISSING if sex["birth_rate"] is None else f"{1000 * sex['birth_rate']:.2f}"

    by_sex = [
        ["Breeding ages", *("{} to {}".format(*sex["breeding_ages"]) for sex in sexes)],
        ["Adults of those ages", *(amount(sex["adults"]) for sex in sexes)],
        ["Births a year", *(amount(sex["births"]) for sex in sexes)],
        ["Life expectancy at birth", *(f"{sex['life_expectancy']:.2f}" for sex in sexes)],
        ["One-sex r (43)", *(f"{sex['growth_rate']:+.6f}" for sex in sexes)],
        ["Mean age of adults (46)", *(f"{sex['mean_age']:.2f}" for sex in sexes)],
        ["Intrinsic births per 1,000 (42, 41)", *map(per_thousand, sexes)],
    ]
    blocks = [
        Grid([], rates),
        Grid(["", "Females", "Males"], by_sex),
        *reasons(summary, "females.birth_rate", "males.birth_rate"),
        Text(
            "These rates take every breeding age as equally fertile, so they differ from "
            "intrinsic rates found from births by the mother's age."
        ),
    ]
    if summary["stochastic"]:
        blocks += course(summary, "year", _ONE_SEX_LEFT, titled("females", "males", "total"))
    return blocks
