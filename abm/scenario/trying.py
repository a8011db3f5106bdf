"""Trying values in a valid scenario before any is run: uncertain ones, or a study's variants."""

from collections.abc import Iterable, Mapping
from typing import Any

from abm.errors import InputError
from abm.scenario.problems import messages, show
from abm.scenario.reading import Source, validate
from abm.scenario.scenario import Scenario
from abm.scenario.settings import Settings
from abm.scenario.uncertainty import as_override, check_entry, posterior_rows, telling_values

_MOST_BAD_VARIANTS = 3


def check_variants(
    scenario: Scenario, variants: Iterable[Mapping[str, Any]], noun: str, remedy: str
) -> None:
    """Before a study runs any of them. Raises InputError for the first few that are not valid."""
    source = scenario.as_source()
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


def check_uncertainty(settings: Settings, source: Source) -> None:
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
