"""Comparisons, viable sizes and criterion E."""

import tomllib
from functools import partial

import numpy as np
import pytest
from _exact_risks import annual_risks
from support import alike_sexes, assert_share, load

import abm


def test_a_known_difference_is_found(engine):
    variants = {"more": {"females.start": 12, "males.start": 12}}
    options = {"steps": 5, "replicates": 200, "seed": 1, "engine": engine}
    row = abm.compare("annual", variants=variants, **options).differences.iloc[0]
    assert (row.scenario, row.against, row.verdict) == ("more", "as given", "lower")
    assert row.difference == pytest.approx(
        annual_risks(12, 5)[-1] - 0.353871, abs=4 * 0.5 / 200**0.5
    )


def test_scenarios_meet_the_same_years():
    """Extinct if and only if a catastrophe strikes, whatever else differs."""
    doomed = load(
        "annual",
        females__start=500,
        males__start=500,
        catastrophes={"probability": 0.03, "survival": 0},
    )
    other = {"births.young": 7, "environment.births_cv": 0.1}
    result = abm.compare(doomed, variants={"other": other}, seed=1)
    assert_share(result.risks.risk[0], 1 - 0.97**20, 1000)
    assert result.differences.difference[0] == 0
    assert result.differences.high[0] < 0.003


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["annual"], "takes 2 to 20"),
        (["annual", "--variant", "a: births.young=2", "--variant", "a: births.young=3"], "twice"),
        (["annual", "--variant", "a: run.seed=2"], "shared by all"),
        (["annual", "--variant", "a: births.young=2, run.steps=3"], "write ;"),
        (["annual", "allee"], "20 in annual, 50 in allee"),
        (["annual", "--variant", "a: births.yong=2"], "annual, a: births.yong"),
        (["annual", "--variant", "a: 2"], "NAME: KEY=VALUE"),
        (["annual", "annual", "--name", "x", "--name", "x"], "its own name"),
    ],
)
def test_bad_comparisons(command, arguments, message):
    done = command("compare", *arguments)
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr


def test_the_viable_size_of_the_annual():
    result = abm.mvp("annual", risk=0.05, steps=20, replicates=30_000, seed=1)
    assert result.interval[0] <= 26 <= result.interval[1] <= 28
    assert result.interval[0] <= result.size <= result.interval[1]


def test_the_founders_keep_their_mix():
    scenario = load("template", females__start={1: 1, 3: 2}, males__start={2: 6})
    found = abm.mvp(scenario, risk=0.2, steps=20, replicates=300, seed=1).to_dict()
    counts = [*found["founders"]["females"].values(), *found["founders"]["males"].values()]
    np.testing.assert_allclose(counts, np.array([1, 2, 6]) * found["size"] / 9, atol=1)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [({"density__capacity": 10}, "capacity of 10"), ({"births__young": 2}, "declines")],
)
def test_when_no_size_is_enough(changes, reason):
    result = abm.mvp(load("annual", **changes), seed=1)
    assert (result.size, result.interval) == (None, None)
    assert result.to_dict()["lowest_risk"]["risk"] > 0.05
    assert reason in " ".join(repr(result).split())


def test_the_windows_of_the_annual():
    result = abm.assess("annual", replicates=4000, seed=1)
    assert (result.criterion_e, result.windows.years.tolist()) == ("CR", [10, 20, 100])
    assert_share(result.windows.risk[0], 0.571110, 4000)
    assert "not a listing" in " ".join(repr(result).split())


@pytest.mark.parametrize(
    ("cycle", "step_years", "years"),
    [
        ("seasonal", 1, [24, 40, 100]),
        ("lagged", 0.5, [13.5, 22.5, 100]),
        ("seasonal", 3, [72, 100, 100]),
    ],
)
def test_windows_follow_the_generation_length(cycle, step_years, years):
    tables = {"births": {"young": 2}, "step_years": step_years}
    scenario = alike_sexes(1, [8, 8], {7: 3}, cycle=cycle, **tables)
    assert abm.assess(scenario, replicates=5).windows.years.tolist() == pytest.approx(years)


def test_an_interval_that_straddles_a_threshold_is_pointed_out():
    result = abm.assess("annual", replicates=3, seed=1)
    windows = result.windows
    assert windows.straddles.tolist() == windows.eval("low < threshold <= high").tolist()
    assert "straddles the threshold for CR" in " ".join(repr(result).split())


def test_a_variant_keeps_the_founders():
    result = abm.compare("template", variants={"more": {"births.young": 6}}, replicates=2)
    starts = [tomllib.loads(text)["males"]["start"] for text in result._input_files().values()]
    assert starts[0] == starts[1]


def test_a_target_that_the_replicates_cannot_resolve_is_refused():
    with pytest.raises(abm.InputError, match="at least 5,000"):
        abm.mvp("annual", risk=np.float64(0.001), replicates=40)


@pytest.mark.parametrize(
    "study",
    [
        partial(abm.assess, replicates=5),
        partial(abm.mvp, risk=np.float64(0.5), replicates=10),
        partial(abm.compare, variants={"same": {}}, replicates=5),
        partial(abm.sweep, vary={"births.young": [5]}, replicates=5),
    ],
)
def test_a_study_says_that_it_leaves_uncertainty_unused(study):
    result = study(load("annual", uncertainty={"births.young": {"se": 1}}))
    assert "[uncertainty] was not used" in result.warnings[0]


def test_sizes_between_too_few_and_too_crowded_are_found():
    density = {"capacity": 80, "births_at_capacity": 0}
    scenario = alike_sexes(0.5, [1, 1], {1: 5}, births={"young": 4.6}, density=density)
    found = abm.mvp(scenario, risk=0.012, steps=4, replicates=20_000, seed=1)
    assert 32 < found.size < 64
