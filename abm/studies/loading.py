"""`abm.load`. It lives here because founders given as one number need the projection."""

import os
from collections.abc import Mapping
from typing import Any

from abm.scenario.cautions import cautions
from abm.scenario.problems import dotted
from abm.scenario.rates import build_rates
from abm.scenario.reading import Source, open_source, validate
from abm.scenario.scenario import Scenario
from abm.scenario.viability import why_barren, why_founders_fail
from abm.scenario.weighting import Weighting
from abm.studies.balance import balance_of
from abm.studies.founders import resolve_founders

ScenarioLike = Scenario | str | os.PathLike[str] | Mapping[str, Any]


def load(source: ScenarioLike, *, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a bundled example's name, a path, a dict, or another scenario.

    `overrides` changes values by dotted key, as in `{"births.young": 2.5}`; None removes a key.
    Raises `InputError` with every mistake that it finds.
    """
    if isinstance(source, Scenario):
        if not overrides:
            return source
        given = source.settings.as_given()
        opened = Source(given, source.origin, source.reading_notes, source.folder, source.readings)
    else:
        opened = open_source(source)
    settings, readings = validate(opened, overrides or {})
    rates = build_rates(settings)
    founders = resolve_founders(settings, rates)

    warnings = [why_barren(rates), why_founders_fail(rates, founders)]
    warnings += cautions(settings, rates, founders)
    warnings += (f"{dotted(each.place)}: {note}" for each in readings for note in each.notes)
    spread = isinstance(settings.females.start, int) or isinstance(settings.males.start, int)
    if spread and balance_of(rates) is None:
        warnings.append(
            "There is no stable age structure, so founders given as one number were spread over "
            "the ages by survival alone."
        )
    return Scenario(
        settings=settings,
        origin=opened.origin,
        rates=rates,
        founders=founders,
        weighting=Weighting(settings.run.max_agents),
        reading_notes=opened.notes,
        folder=opened.folder,
        readings=readings,
        warnings=(*opened.notes, *filter(None, warnings)),
    )


def load_for_run(source: ScenarioLike, **run: object) -> Scenario:
    """The scenario, with those keys of `[run]` replaced that are not None."""
    overrides = {f"run.{key}": value for key, value in run.items() if value is not None}
    return load(source, overrides=overrides)
