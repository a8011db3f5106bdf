from pathlib import Path

import abm


def test_the_citation_names_this_version():
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text("utf-8")
    assert f"version: {abm.__version__}" in citation.splitlines()
