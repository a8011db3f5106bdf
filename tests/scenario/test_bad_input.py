"""Each mistake is named with its place, its value, the rule and the remedy."""

import pytest

import abm
from abm import examples

GOOD = examples.text("annual")

MISTAKES = [
    ("survival = 0.4", "survival = [86.9]", ["males.survival[0] is 86.9", "write 0.869"]),
    ("survival = 0.4", "survival = nan", ["males.survival is nan", "finite"]),
    ("survival = 0.4", "survival = true", ["males.survival is true", "number"]),
    ("survival = 0.4", 'survival = "0.4"', ["males.survival", "without quotes"]),
    ("survival = 0.4", "survival = []", ["males.survival", "at least one"]),
    ("survival = 0.4", "survival = [0.4, 0.4, 0.4]", ["3 values", "max_age is 1"]),
    ("survival = 0.4", "survivl = 0.4", ["males.survivl", "Did you mean survival?"]),
    ("survival = 0.4", "survival = 0,4", ["line 14", "decimals with a point"]),
    ("survival = 0.4", "survival = 40%", ["line 14", "percentage as a share"]),
    ("survival = 0.4", "survival = [0,4, 0,8]", ["line 14", "decimal commas"]),
    ("max_age = 1", "max_age = 1000000000", ["females.max_age", "between 1 and 1,000"]),
    ("max_age = 1", "max_age = 1.5", ["females.max_age is 1.5", "whole number"]),
    ("ages = [1, 1]", "ages = [0, 1]", ["females.breeding_ages[0] is 0"]),
    ("ages = [1, 1]", "ages = [1, 3]", ["breeding_ages is [1, 3]", "raise max_age"]),
    ("ages = [1, 1]", "ages = 1", ["females.breeding_ages is 1", "first and the last"]),
    ("{ 1 = 4 }", "{ 7 = 4 }", ["females.start", "aged 7"]),
    ("{ 1 = 4 }", "{ adult = 4 }", ["females.start", "must be an age"]),
    ("{ 1 = 4 }", "{ 1 = -4 }", ["females.start.1 is -4"]),
    ("{ 1 = 4 }", "[4, 4]", ["females.start is [4, 4]", "counts by age"]),
    ('cycle = "seasonal"', "", ["cycle is missing", '"lagged"']),
    ('cycle = "seasonal"', 'cycle = "yearly"', ['cycle is "yearly"', '"seasonal"']),
    ('cycle = "seasonal"', "cycle = seasonal", ["line 5", "in quotes"]),
    ("format = 1", "format = 2", ["format is 2", "newer two-sex-abm"]),
    ("male_rate = 0.9", "courtship_time = 0.1", ["mixes the rate form (female_rate)"]),
    ("male_rate = 0.9", 'rule = "minimum"', ["mating.female_rate", "would do nothing"]),
    ("male_rate = 0.9", "age_gap = 1", ["mating.age_gap", 'only with rule = "minimum"']),
    ("male_rate = 0.9", "male_rate = [[1, 2]]", ["mating.male_rate[0] has 2 value(s)"]),
    ("male_rate = 0.9", "male_rate = [1]", ["mating.male_rate", "by_female_age"]),
    ("male_rate = 0.9", "male_rate = { by_duration = [1] }", ["Only fidelity and births"]),
    ("male_rate = 0.9", "male_rate = { by_male_age = [1, 2] }", ["first breeding age"]),
    ("male_rate = 0.9", "male_rate = { by_age_gap = { mean = 1 } }", ["sd is missing"]),
    ("male_rate = 0.9", "fidelity = { by_male_age = [90] }", ["by_male_age[0] is 90", "0.9"]),
    ("young = 6", "young = { by_duration = [{ by_male_age = [-1] }] }", ["[0] is -1"]),
    ("male_rate = 0.9", "capacity = 9", ["mating.capacity", "under [density]"]),
    ("young = 6", "daughters = 3", ["births.sons is missing"]),
    ("young = 6", "young = 6\nsons = 3", ["exactly one of"]),
    ("young = 6", "young = 6\nyoung = 3", ["only once"]),
    ("young = 6", "young = 6\nmax_brood = 4", ["births.max_brood is 4", "reaches 6"]),
    ("young = 6", "brood_sizes = [0.5, 0.4]", ["add up to 1, not 0.9"]),
    ("steps = 20", "steps = 1e9", ["run.steps", "20,000"]),
    ("steps = 20", "replicates = 0", ["run.replicates is 0"]),
]


def message(tmp_path, text):
    path = tmp_path / "mine.toml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(abm.InputError) as refusal:
        abm.load(path)
    assert all("mine.toml" in line for line in refusal.value.problems)
    return str(refusal.value)


@pytest.mark.parametrize(("right", "wrong", "phrases"), MISTAKES, ids=[m[1] for m in MISTAKES])
def test_a_mistake(tmp_path, right, wrong, phrases):
    said = message(tmp_path, GOOD.replace(right, wrong, 1))
    assert [phrase for phrase in phrases if phrase not in said] == [], said


def test_all_mistakes_are_reported_at_once(tmp_path):
    text = GOOD.replace("0.5", "5").replace("young", "yung").replace("{ 1 = 4 }", "{ 3 = 4 }", 1)
    said = message(tmp_path, text)
    assert all(place in said for place in ("females.survival", "births.yung", "females.start"))


def _places(value, place=""):
    if place:
        yield place
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _places(item, f"{place}.{key}".lstrip("."))
    elif isinstance(value, list):
        yield from _places(value[0], f"{place}[0]")


@pytest.mark.parametrize("name", examples.names())
def test_nonsense_anywhere_is_refused(name):
    document = abm.load(name).to_dict()
    for place in _places(document):
        for nonsense in float("nan"), [[[]]], {"x": {}}, [{"y": "z"}], -1e99, True:
            with pytest.raises(abm.InputError):
                abm.load(document, overrides={place: nonsense})


def test_too_many_kinds_of_couple_are_refused():
    ages = {"max_age": 900, "breeding_ages": [1, 900]}
    changes = {f"{sex}.{key}": value for sex in ("females", "males") for key, value in ages.items()}
    with pytest.raises(abm.InputError, match="limit is 250,000"):
        abm.load("annual", overrides=changes)


def test_a_file_that_is_no_scenario(tmp_path):
    assert "not a text file" in message(tmp_path, "PK\x03\x04 a workbook")
    assert "limit of 30 MB" in message(tmp_path, "#" * 30_000_001)
    assert "females is missing" in message(tmp_path, "")


def test_a_missing_file_gets_the_nearest_name(tmp_path):
    (tmp_path / "mine.toml.txt").write_text(GOOD)
    with pytest.raises(abm.InputError, match=r"Did you mean .*mine\.toml\.txt"):
        abm.load(tmp_path / "mine.toml")
    with pytest.raises(abm.InputError, match="madagascar-plover"):
        abm.load("madagascar-plovers")
