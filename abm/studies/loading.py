"""`abm.load`. It lives here because founders given as one number need the projection."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from abm.errors import InputError
from abm.scenario.cautions import cautions
from abm.scenario.problems import dotted, messages, show
from abm.scenario.rates import build_rates
from abm.scenario.reading import Source, open_source, validate
from abm.scenario.scenario import Scenario
from abm.scenario.settings import SEXES, Settings
from abm.scenario.uncertainty import as_override, check_entry, posterior_rows, telling_values
from abm.scenario.viability import why_barren, why_founders_fail
from abm.scenario.weighting import Weighting
from abm.studies.balance import balance_of
from abm.studies.founders import resolve_founders

_MOST_BAD_VARIANTS = 3

ScenarioLike = Scenario | str | os.PathLike[str] | Mapping[str, Any]


def load(source: ScenarioLike, *, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a bundled example's name, a path, a dict, or another scenario.

    `overrides` changes values by dotted key, as in `{"births.young": 2.5}`; None removes a key, and
    a key that ends in * multiplies its whole entry. Raises `InputError` with every
    mistake that it finds.
    """
    if not isinstance(overrides, Mapping | None):
        raise InputError(
            f'overrides is {show(overrides)}, but it must be a dict: {{"births.young": 2}}.'
        )
    if isinstance(source, Scenario):
        if not overrides:
            return source
        opened = _as_source(source)
    else:
        opened = open_source(source)
    settings, readings = validate(opened, overrides or {})
    _check_uncertainty(settings, opened)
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
        paths=tuple({*opened.paths, *(each.path.absolute() for each in readings)}),
        warnings=(*opened.notes, *filter(None, warnings)),
    )


def load_for_run(source: ScenarioLike, **run: object) -> Scenario:
    """The scenario, with those keys of `[run]` replaced that are not None."""
    overrides = {f"run.{key}": value for key, value in run.items() if value is not None}
    return load(source, overrides=overrides)


def _as_source(scenario: Scenario) -> Source:
    given = scenario.settings.as_given()
    return Source(
        given,
        scenario.origin,
        scenario.reading_notes,
        scenario.folder,
        scenario.readings,
        scenario.paths,
    )


def _check_uncertainty(settings: Settings, source: Source) -> None:
    if not settings.uncertainty:
        return
    document = settings.model_copy(update={"uncertainty": {}}).as_given()
    lines, rows = [], posterior_rows(settings)
    for key, doubt in settings.uncertainty.items():
        where = f"{source.origin}: uncertainty.{key}"
        try:
            found = messages(check_entry(document, key, doubt, rows), source.origin, ())
            lines += found
            for what, value in () if found else telling_values(document, key, doubt).items():
                where = f"{source.origin}: uncertainty.{key}, at {what}"
                validate(Source(document, ""), {key: as_override(key, value)})
        except InputError as error:
            cause = _bare(error)
            lines.append(
                f"{where.partition(', at ')[0] if 'known key' in cause else where}: {cause}"
            )
    if lines:
        raise InputError(*lines)


def _bare(error: InputError, origin: str = "") -> str:
    return error.problems[0].removeprefix(f"{origin}: ").replace(" (as set for this run)", "")


def without_uncertainty(scenario: Scenario) -> Scenario:
    if not scenario.settings.uncertainty:
        return scenario
    note = (
        "[uncertainty] was not used: only abm run --draws takes it in, and it often "
        "raises the risk."
    )
    noted = replace(scenario, reading_notes=(*scenario.reading_notes, note))
    return load(noted, overrides={"uncertainty": None, "run.draws": 0})


def with_fixed_founders(scenario: Scenario) -> Scenario:
    """The base of many variants: their founders stay as they are, whatever their stable ages."""
    starts = {
        f"{sex}.start": {age: int(number) for age, number in enumerate(counts) if number}
        for sex, counts in zip(SEXES, scenario.founders, strict=True)
    }
    return load(without_uncertainty(scenario), overrides=starts)


def check_variants(
    scenario: Scenario, variants: Iterable[Mapping[str, Any]], noun: str, remedy: str
) -> None:
    """Before a study runs any of them. Raises InputError for the first few that are not valid."""
    source = _as_source(scenario)
    lines: list[str] = []
    for number, variant in enumerate(variants, 1):
        try:
            validate(source, variant)
        except InputError as error:
            cause = _bare(error, source.origin)
            if not any(line.endswith(cause) for line in lines):
                lines.append(
                    f"{source.origin}: {noun.lower()} {number:,}, {show(dict(variant))}: {cause}"
                )
            if len(lines) == _MOST_BAD_VARIANTS:
                break
    if lines:
        raise InputError(*lines, remedy)
