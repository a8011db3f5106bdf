"""Harvests, releases and density dependence, and all the features together."""

import numpy as np
import pytest
from hypothesis import given, settings
from strategies import scenarios
from support import alike_sexes, assert_mean, assert_same_law, load, run_engine

import abm


def immortals(start=10, **tables):
    return alike_sexes(1, [1, 20], {1: start}, births={"young": 0}, **tables)


def both_readings(scenario, engine, steps):
    """Females, males and couples by census, where they are certain."""
    simulated = run_engine(scenario, engine, 3, steps=steps).counts
    projected = abm.project(scenario, steps=steps).trajectory
    assert (simulated == projected[["females", "males", "couples"]].to_numpy().T).all()
    return simulated[0].tolist()


@settings(max_examples=12)
@given(scenarios(events=True))
def test_the_engines_agree_with_every_feature_on(scenario):
    assert_same_law(run_engine(scenario, "mesa", 250), run_engine(scenario, "compiled", 20_000))


@settings(max_examples=12)
@given(scenarios(founders=10**7, events=True))
def test_a_large_population_follows_the_projection(scenario):
    plain = {"environment": None, "catastrophes": None, "run.max_agents": 10**9}
    mating = {"mating": {"female_rate": 0.5, "male_rate": 0.7, "fidelity": 0.8}}
    scenario = abm.load(scenario, overrides=plain | mating)
    projected = abm.project(scenario, steps=4).trajectory[["females", "males", "couples"]]
    simulated = run_engine(scenario, "compiled", 20).counts.mean(axis=0)
    # Four errors of a mean of 20 counts of about 10⁷, with room for the variance to grow tenfold.
    np.testing.assert_allclose(simulated, projected.to_numpy().T, atol=4 * np.sqrt(1e8 / 20))


@pytest.mark.parametrize("cycle", ["seasonal", "lagged"])
def test_weighted_agents_follow_the_projection(engine, cycle):
    scenario = alike_sexes(
        0.7,
        [1, 4],
        {0: 2000, 1: 2000},
        cycle=cycle,
        births={"young": 4},
        # So low that singles never run short, which would bias a small sample's couples.
        mating={"female_rate": 0.1, "male_rate": 0.1},
        density={"capacity": 20_000, "births_at_capacity": 0.2, "survival_at_capacity": 0.7},
        changes=[{"from_step": 1, "ramp": 2, "capacity": 0.6}, {"sex": "males", "survival": 0.9}],
        harvest=[{"number": 501, "sex": "males"}, {"share": 0.1, "ages": [2, 3]}],
        releases=[{"number": 303, "ages": [1, 2], "every": 2}],
        run={"max_agents": 1200},
    )
    projected = abm.project(scenario, steps=4).trajectory[["females", "males", "couples"]]
    assert_mean(run_engine(scenario, engine, 40).counts, projected.to_numpy().T)


def test_taking_a_partner_leaves_a_single(engine):
    scenario = immortals(harvest=[{"sex": "male", "number": 3, "from_step": 1, "every": 2}])
    females, males, couples = both_readings(scenario, engine, 4)
    assert (females, males, couples) == ([10] * 5, [10, 10, 7, 7, 4], [10, 10, 7, 7, 4])


def test_triggers_go_by_the_total_before_any_management(engine):
    scenario = immortals(
        harvest=[{"sex": "females", "number": 4, "above": 18}],
        releases=[{"sex": "females", "number": 1, "age": 1, "every": 1, "below": 18}],
    )
    assert both_readings(scenario, engine, 4)[0] == [10, 6, 7, 8, 8]


def test_a_harvest_takes_what_there_is_and_says_how_often(engine):
    scenario = immortals(harvest=[{"sex": "males", "number": 4}])
    result = abm.simulate(scenario, steps=4, replicates=5, engine=engine)
    assert result.to_dict()["management"] == {
        "mean_harvested": 10,
        "mean_released": 0,
        "harvests": 20,
        "shortfalls": 10,
        "replicates_with_shortfall": 5,
    }
    assert "50.0% of harvests" in repr(result)


def test_releases_restore_an_empty_site_but_not_its_record(engine):
    tables = {"harvest": {"share": 1, "step": 0}, "releases": {"number": 4, "age": 1, "step": 2}}
    scenario = immortals(**tables)
    assert both_readings(scenario, engine, 3)[2] == [10, 0, 0, 2]
    result = abm.simulate(scenario, steps=3, replicates=2, engine=engine)
    assert result.extinction_probability == 1
    assert any("restored by releases" in text for text in result.warnings)


def test_crowded_births_settle_where_they_just_replace():
    density = {"capacity": 1000, "births_at_capacity": 0.5, "shape": 2}
    scenario = alike_sexes(0.5, [1, 1], 10, births={"young": 5}, density=density)
    # 1.25 × (1 − 0.5 (N/K)²) = 1
    assert abm.project(scenario, steps=200).trajectory.total[200] == pytest.approx(1000 * 0.4**0.5)


def test_the_data_collector_balances():
    model = abm.TwoSexModel(
        load("male-harvest", releases={"number": 3, "age": 2, "every": 2}), rng=1
    )
    for _ in range(6):
        model.step()
    counts = model.datacollector.get_model_vars_dataframe()
    change = counts.births + counts.released - counts.deaths
    assert (counts.females + counts.males).diff()[1:].tolist() == change[1:].tolist()
    assert counts.released.sum() == 9
    assert 0 < counts.harvested.sum() < counts.deaths.sum()


def test_a_million_people_for_a_century_without_a_weight():
    million = {"females__start": 500_000, "males__start": 500_000, "run__max_agents": 10**7}
    result = abm.simulate(load("human-age-gap", **million), replicates=8, seed=1)
    assert result.to_dict()["weighted_replicates"] == 0
    last = result.by_step.iloc[-1]
    assert last.mean_total == pytest.approx(last.projected_total, abs=4 * last.sd_total / 8**0.5)
