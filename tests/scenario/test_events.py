"""The keys of the environment and of management."""

import json
import tomllib

import pytest
from support import load

import abm


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (
            "environment.survival_sd",
            0.45,
            r"0\.8 at age 1, for which the largest possible is 0\.399",
        ),
        ("environment.survival_sd", [0.5, 0.1], r"survival_sd\[0\].* is 0\.5.* possible is 0\.489"),
        ("environment.survival_sd", [0.1] * 14, "nobody outlives age 12"),
        ("environment.births_cv", 30, "For 30%, write 0.3"),
        ("environment.corelation", 0.3, "Did you mean correlation"),
        ("density", {"births_at_capacity": 0.5}, "density.capacity is not given"),
        ("catastrophes", [{"survival": 0.5}], r"catastrophes\[0\].probability .*is missing"),
        ("catastrophes", [{"probability": 0.1, "survival": 50}], "0.5 halves"),
        ("catastrophes", 3, r"Write \[\[catastrophes\]\]"),
        ("catastrophes", [3], r"Write \[\[catastrophes\]\]"),
        ("changes", [{"from_step": 3}], "changes nothing"),
        ("changes", [{"sex": "males", "births": 0.5}], "only survival can be"),
        ("changes", [{"from_step": 3, "to_step": 2, "births": 0.5}], "cannot be earlier"),
        ("harvest", [{"number": 2, "share": 0.1}], "exactly one of number"),
        ("harvest", [{"numbr": 2}], "Did you mean number"),
        ("harvest", [{"share": 10}], "write 0.1"),
        ("harvest", [{"number": 2, "age": 0}], "turned 1"),
        ("harvest", [{"number": 2, "ages": [13, 20]}], "would reach nobody"),
        ("harvest", [{"number": 2, "ages": 3}], "the first and the last age"),
        ("harvest", [{"number": 2, "ages": [3, 1]}], r"Write \[1, 3\]"),
        ("harvest", [{"number": 2, "step": 1, "every": 2}], "from_step in place of step"),
        ("harvest", [{"number": 2, "above": 50, "below": 20}], "no total can meet both"),
        ("releases", [{"number": 2, "step": 1}], "needs the age"),
        ("releases", [{"number": 2, "age": 1}], "does not say when"),
        ("releases", [{"number": 2, "age": 13, "step": 1}], "max_age is 12"),
    ],
)
def test_a_mistake_gets_its_place_and_remedy(key, value, message):
    with pytest.raises(abm.InputError, match=message):
        abm.load("template", overrides={key: value})


def test_the_largest_sd_that_is_offered_is_accepted():
    assert load("template", environment__survival_sd=0.399).rates.environment.is_random


def test_an_event_after_the_last_step_is_pointed_out():
    scenario = load("template", harvest={"number": 1, "step": 50})
    assert "has no effect" in scenario.warnings[0]
    assert not abm.project(scenario, steps=51).warnings


@pytest.mark.parametrize("key", ["harvest[0].share", "harvest.0.share", "harvest.Trophies.share"])
def test_one_of_several_tables_can_be_set(key):
    assert abm.load("male-harvest", overrides={key: 0.1}).to_dict()["harvest"][0]["share"] == 0.1


def test_every_feature_survives_saving():
    scenario = load("reintroduction", changes={"births": 0.9}, harvest={"share": 0.1, "above": 9})
    assert abm.load(tomllib.loads(scenario.to_toml())) == scenario


def test_check_shows_the_rates_and_the_events(command):
    text = " ".join(command("check", "reintroduction").stdout.split())
    assert "3 to 29 0.9 0.03 1 0" in text
    assert "Release: 6 individuals aged 1, every step from step 0 to step 4." in text
    summary = json.loads(command("check", "reintroduction", "--json").stdout)
    assert summary["males"]["survival"][:4] == [0.55, 0.75, 0.9, 0.9]
    assert command("check", "reintroduction", "--set", "males.max_age=2").returncode == 2
