"""The compiled engine against the Mesa agents, and against exact values."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats
from strategies import scenarios
from support import (
    alike_sexes,
    assert_mean,
    assert_same_law,
    assert_share,
    load,
    run_engine,
    shrike,
)

import abm
from abm.compiled import population, season


@settings(max_examples=20)
@given(scenarios())
def test_the_engines_agree_on_random_scenarios(scenario):
    assert_same_law(run_engine(scenario, "mesa", 250), run_engine(scenario, "compiled", 20_000))


def test_the_comparison_has_power(monkeypatch):
    scenario = load("slow-courtship", females__start={2: 6}, males__start={2: 6})
    monkeypatch.setattr(abm.Individual, "_already_courting", lambda *_: None)
    with pytest.raises(AssertionError):
        assert_same_law(run_engine(scenario, "mesa", 250), run_engine(scenario, "compiled", 20_000))


@given(scenarios(founders=14))
def test_whole_classes_follow_the_law_of_listed_couples(scenario):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(population, "_LISTED_PER_KIND", 0)
        counted = run_engine(scenario, "compiled", 8000, seed=2)
        patch.setattr(population, "_LISTED_PER_KIND", 1000)
        patch.setattr(season, "_SHUFFLED_PER_KIND", 1000)
        assert_same_law(counted, run_engine(scenario, "compiled", 8000, seed=3))


def _settled(offers, singles):
    """The chance of each outcome of settling, over every order of the offers."""
    scale = np.minimum(
        singles[0][:, None] / offers.sum(1, keepdims=True), singles[1] / offers.sum(0)
    )
    listed = [cell for cell in np.ndindex(2, 2) for _ in range(offers[cell])]
    orders, outcomes = set(itertools.permutations(listed)), Counter()
    for order in orders:
        quota, left = np.ceil(offers * np.minimum(scale, 1) - 1e-9), np.array(singles)
        for her, him in order:
            if quota[her, him] and left[0, her] and left[1, him]:
                quota[her, him] -= 1
                left[[0, 1], [her, him]] -= 1
        outcomes[tuple(left.ravel())] += 1 / len(orders)
    return outcomes


def test_settling_equals_taking_the_offers_in_random_order(engine):
    rates = np.array([[0.3, 0.1], [0.2, 0.15]])
    singles = np.array([1, 2]), np.array([2, 1])
    mating = {"female_rate": rates}
    scenario = alike_sexes(1, [1, 2], {1: 1, 2: 2}, mating=mating, births={"young": 1})
    scenario = abm.load(scenario, overrides={"males.start": {1: 2, 2: 1}, "mating.male_rate": 0.2})
    means = np.outer(*singles) / 3 * (rates + 0.2)
    expected = np.zeros(4)
    for cells in itertools.product(range(7), repeat=4):
        if sum(cells) <= 6:  # More offers have a chance of 4e-4.
            offers = np.reshape(cells, (2, 2))
            with np.errstate(divide="ignore"):
                for left, share in _settled(offers, singles).items():
                    expected += stats.poisson.pmf(offers, means).prod() * share * np.array(left)
    histories = run_engine(scenario, engine, {"mesa": 1500, "compiled": 200_000}[engine], steps=0)
    assert_mean(6 * histories.structure[:, :, 0, 1:].reshape(-1, 4), expected)


def test_the_exact_chain():
    risks = abm.simulate("annual", replicates=200_000, seed=1).extinction.probability
    for step, exact in (1, 0.023335), (5, 0.353871), (10, 0.571110), (20, 0.679515):
        assert_share(risks[step], exact, 200_000)


def test_the_plover_over_a_century():
    risks = abm.simulate("madagascar-plover", replicates=10_000, seed=1).extinction.probability
    for step, reference in (25, 0.051), (50, 0.167), (100, 0.299):
        assert_share(risks[step], reference, 10_000, reference_error=0.002)


def test_the_shrike_over_two_centuries():
    result = abm.simulate(shrike(), steps=200, replicates=4000, seed=1)
    assert_share(result.extinction_probability, 0.288923, 4000)


def test_a_million_agents_grow_at_the_dissertations_lambda():
    result = abm.converge("tennenbaum", sizes=[10**6], tolerance=0.001, engine="compiled", seed=1)
    assert result.verdict == "agrees"


@pytest.mark.bounds
@pytest.mark.parametrize("cycle", ["seasonal", "lagged"])
@pytest.mark.parametrize("mating", [{"rule": "minimum"}, {"female_rate": 2}])
def test_huge_broods_and_populations(cycle, mating):
    tables = {"births": {"young": 1e7, "male_share": 0.7}, "run": {"max_agents": 10**9}}
    scenario = alike_sexes(0.5, [1, 3], {0: 10**8, 1: 10**8}, cycle=cycle, mating=mating, **tables)
    totals = run_engine(scenario, "compiled", 5).totals
    assert totals[:, -1].min() > 1e19
    np.testing.assert_allclose(totals[:, 2 if cycle == "lagged" else 1], 5e14, rtol=0.001)


def test_endless_courtship_is_refused():
    scenario = load("template", mating__male_encounter_rate=1e9, mating__courtship_time=1e-9)
    with pytest.raises(abm.InputError, match="timed courtships"):
        abm.simulate(scenario)


def test_custom_agents_cannot_be_compiled():
    with pytest.raises(abm.InputError, match='engine="mesa"'):
        abm.simulate("annual", model=abm.TwoSexModel, engine="compiled")
