"""Every study saves a folder that opens again, and whose report's command repeats it."""

import html
import json
import re
import shlex

import pytest

import abm

UNCERTAIN = ["--set", "uncertainty.births.young={se=0.5}"]
STUDIES = {
    "compare": ["compare", "annual", "--variant", "=1+1 $x^$ <b>: births.young*=1.1"],
    "elasticities": ["sensitivity", "fickle"],
    "risk": ["sensitivity", "annual", "--risk", "--points", 128, "--replicates", 10],
    "sweep": [
        "sweep",
        "annual",
        "--vary",
        "cycle=seasonal,lagged",
        "--vary",
        "births.max_brood=9,none",
    ],
    "mvp": ["mvp", "template", "--replicates", 100, "--risk", 0.3],
    "assess": ["assess", "annual", "--replicates", 50],
    "rare": ["run", "annual", "--rare", "--steps", 3],
    "draws": ["run", "annual", *UNCERTAIN, "--draws", 5, "--replicates", 20],
}


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_is_saved_and_repeated(study, command, tmp_path, monkeypatch):
    done = command(*STUDIES[study], "--json", "--jobs", 2, "--out", "out")
    assert done.returncode == 0, done.stderr
    first, saved = json.loads(done.stdout), abm.open_results(tmp_path / "out")
    assert saved.to_dict() == first
    assert saved.plot().get_xlabel()

    monkeypatch.chdir(tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "<b>" not in page
    line = html.unescape(re.search(r">abm ([^<]+)<", page)[1])
    again = json.loads(command(*shlex.split(line), "--json", "--jobs", 1).stdout)
    assert again == first
