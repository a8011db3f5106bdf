import tomllib

import numpy as np
import pytest
from scipy import stats
from support import alike_sexes, load, shrike

import abm
from abm import examples
from abm.dashboard.dials import adjusted, dials_for
from abm.dashboard.scaling import scaled_broods


def dials(scenario):
    return {dial.label: dial for group in dials_for(scenario).values() for dial in group}


def move(scenario, moved):
    assert moved.keys() <= dials(scenario).keys()
    return adjusted(scenario, dials_for(scenario), moved)


def without_name(scenario):
    return {**scenario.to_dict(), "name": None}


@pytest.mark.parametrize("name", examples.names())
def test_every_slider_of_every_example_changes_it(name):
    # With its founders by age, or each slider would wait for the stable ages to be found.
    scenario = abm.load(tomllib.loads(abm.load(name).to_toml()))
    assert all(dials_for(scenario).values())
    assert move(scenario, {label: dial.home for label, dial in dials(scenario).items()}) is scenario
    for label, dial in dials(scenario).items():
        index = dial.stops.index(dial.home)
        neighbour = dial.stops[index - 1 if index else 1]
        assert dial.reading(neighbour) != dial.reading(dial.home), label
        assert without_name(move(scenario, {label: neighbour})) != without_name(scenario), label


def test_young_and_adults_share_one_list():
    moved = {"Young females, age 0": 0.3, "Adult females, ages 1 to 29": 0.8}
    changed = move(load("madagascar-plover"), moved)
    assert changed.to_dict()["females"]["survival"] == [0.3, 0.8]
    assert changed.to_dict()["males"]["survival"] == [0.154, 0.869]
    assert changed.name.endswith("colony (adjusted)")


def test_a_multiplied_probability_stops_at_one_and_says_so():
    scenario, label = load("both-short"), "Adult males, ages 1 to 2"
    assert move(scenario, {label: 1.2}).to_dict()["males"]["survival"] == [0.6, 1, 0.84]
    assert dials(scenario)[label].reading(1.2) == "×1.2: 0.84 to 1 (capped)"
    assert "capped" not in dials(scenario)[label].reading(1.1)


def test_matrices_and_durations_keep_their_shape():
    scenario = load("tennenbaum")
    changed = move(scenario, {"Daughters per couple": 0.5, "Female pairing rate": 2}).to_dict()
    assert changed["births"]["daughters"] == {"by_duration": [[[10, 20], [20, 30]], 25]}
    assert changed["births"]["sons"] == scenario.to_dict()["births"]["sons"]
    assert changed["mating"]["female_rate"] == [[1, 0.288], [0.6, 0.64]]


def test_a_bell_is_lowered_not_shifted():
    bell = {"by_duration": [{"by_age_gap": {"mean": 1, "sd": 2}}, 0.8]}
    scenario = load("fickle", mating__fidelity=bell)
    halved = move(scenario, {"Fidelity": 0.5})
    np.testing.assert_allclose(halved.rates.fidelity, scenario.rates.fidelity / 2)


def test_a_value_of_zero_can_be_raised():
    assert move(load("snowy-plover-published"), {"Fidelity": 0.4}).rates.fidelity.min() == 0.4


def test_each_mating_rule_gets_only_sliders_that_act():
    def mating(scenario):
        return {dial.label for dial in dials_for(scenario)["Mating"]}

    assert mating(shrike()) == {"Fidelity"}
    assert mating(load("annual")) & mating(load("template")) == {
        "Fidelity",
        "Singles at which encounters halve",
    }


@pytest.mark.parametrize("factor", [0, 0.37, 1, 1.01, 1.5, 2])
def test_brood_sizes_get_the_mean_that_the_slider_shows(factor):
    scenario = alike_sexes(0.6, [1, 3], 10, births={"brood_sizes": [0.2, 0.1, 0.3, 0.4]})
    assert move(scenario, {"Brood sizes": factor}).rates.young.max() == pytest.approx(1.9 * factor)


def test_smaller_broods_lose_each_young_by_chance_and_larger_ones_keep_their_failures():
    binomial = stats.binom.pmf(range(4), 3, 0.4)
    assert scaled_broods(np.array([0, 0, 0, 1.0]), 0.4) == pytest.approx(binomial)
    assert scaled_broods(np.array([0.2, 0, 0.8]), 1.25) == pytest.approx([0.2, 0, 0.4, 0.4])


def test_founders_are_as_many_as_the_slider_shows():
    scenario = load("madagascar-plover")
    assert dials(scenario)["Founders"].reading(0.5) == "6 females, 6 males"
    assert [counts.sum() for counts in move(scenario, {"Founders": 0.5}).founders] == [6, 6]
    assert [counts.sum() for counts in move(load("template"), {"Founders": 2}).founders] == [20, 20]


def test_sliders_that_contradict_the_scenario_are_refused():
    with pytest.raises(abm.InputError, match="the mean brood reaches 3"):
        move(load("template", births__max_brood=2), {"Young per couple": 3})
