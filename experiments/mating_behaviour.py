"""What do the sex ratio, fidelity and courtship time do to lambda and to risk?"""

import numpy as np
import pandas as pd
from _experiment import SEED, Answer, draw_risk, new_figure, run
from matplotlib.figure import Figure

import abm
from abm.report import style

YEARS = 50
# By age, so that every point starts from the same animals.
FOUNDERS = {"1": 6, "2": 4, "3": 3, "5": 2}
# What behaviour costs depends on how easy mates are to find, so each key is tried both ways.
ENCOUNTER_RATES = (6, 1.5)
VARIED = {
    "births.male_share": ("Share of sons at birth", 0.3, 0.7),
    "mating.fidelity": ("Fidelity", 0.0, 1.0),
    "mating.courtship_time": ("Courtship time, in seasons", 0.0, 1.0),
}


def sweep(key: str, encounter_rate: float, values: int, replicates: int) -> pd.DataFrame:
    scenario = abm.load(
        "template",
        overrides={
            "females.start": FOUNDERS,
            "males.start": FOUNDERS,
            "mating.female_encounter_rate": encounter_rate,
            "mating.male_encounter_rate": encounter_rate,
        },
    )
    _, first, last = VARIED[key]
    vary = {key: np.linspace(first, last, values).round(6)}
    points = abm.sweep(scenario, vary=vary, steps=YEARS, replicates=replicates, seed=SEED).points
    kept = points[["lambda", "risk", "low", "high"]]
    return kept.assign(key=key, value=points[key], encounter_rate=encounter_rate)


def describe(key: str, encounter_rate: float, rows: pd.DataFrame) -> str:
    ends = [rows.iloc[0], rows.iloc[-1]]
    fastest = rows.loc[rows["lambda"].idxmax()]
    if fastest["lambda"] > max(end["lambda"] for end in ends) + 1e-6:
        ends.insert(1, fastest)
    found = "; ".join(
        f"at {row['value']:g}, lambda {row['lambda']:.3f} and risk {row['risk']:.1%}"
        for row in ends
    )
    return f"{key}, with {encounter_rate:g} encounters a season: {found}."


def draw(table: pd.DataFrame) -> Figure:
    figure = new_figure((8.4, 5.6))
    axes = figure.subplots(2, len(VARIED), sharex="col", sharey="row")
    for (growth_ax, risk_ax), (key, (label, _, _)) in zip(axes.T, VARIED.items(), strict=True):
        growth_ax.axhline(1, color=style.PROJECTION, linewidth=0.7)
        for index, rate in enumerate(ENCOUNTER_RATES):
            rows = table[(table["key"] == key) & (table["encounter_rate"] == rate)]
            colour, line = style.series(index)
            growth_ax.plot(rows["value"], rows["lambda"], color=colour, linestyle=line)
            draw_risk(risk_ax, "value", rows, index)
        risk_ax.set_xlabel(label)
    for ax in axes.flat:
        style.finish(ax, "", "")
        ax.set_title("", loc="left")  # The panels share one title and one legend.
    axes[0, 0].set_ylabel("The projection's λ")
    axes[1, 0].set_ylabel(f"Risk within {YEARS} years")
    labels = [f"{rate:g} encounters a season" for rate in ENCOUNTER_RATES]
    figure.legend(axes[1, 0].lines, labels, loc="outside lower center", ncols=2, frameon=False)
    figure.suptitle("Mating behaviour, growth and risk", x=0.08, ha="left", fontsize=11)
    return figure


def experiment(quick: bool) -> Answer:
    values, replicates = (3, 50) if quick else (21, 1000)
    sweeps = {
        (key, rate): sweep(key, rate, values, replicates)
        for key in VARIED
        for rate in ENCOUNTER_RATES
    }
    table = pd.concat(sweeps.values())
    return Answer(draw(table), table, [describe(*case, rows) for case, rows in sweeps.items()])


if __name__ == "__main__":
    run("mating_behaviour", __doc__, experiment)
