"""Text whose columns are set apart by spaces."""

import re
from collections import Counter

from abm.datafiles.ages import parse_age
from abm.datafiles.numbers import is_number

_WORD = re.compile(r'"[^"]*"|\S+(?: [%‰](?!\S))?', re.ASCII)
_PHRASE = re.compile(r"\S+(?: \S+)*", re.ASCII)
# Pasted text has no-break spaces between columns, but also between a number's thousands.
_ODD_SPACE = re.compile(r"(?<![0-9])[^\S\t ]|[^\S\t ](?![0-9]{3}(?![0-9]))")
_SAMPLE = 400

Span = tuple[int, int]


def split_aligned(lines: list[str]) -> list[list[str]]:
    lines = [_ODD_SPACE.sub(" ", line).expandtabs() for line in lines]
    data = [line for line in lines[:_SAMPLE] if _is_data(line)]
    if not data:
        return [[line.strip()] for line in lines]
    pattern = _PHRASE if _has_wide_gaps(data) else _WORD
    width = Counter(len(pattern.findall(line)) for line in data).most_common(1)[0][0]
    columns = _column_spans([line for line in data if len(pattern.findall(line)) == width], pattern)
    return [_split(line, pattern, width, columns) for line in lines]


def _is_data(line: str) -> bool:
    words = _WORD.findall(line)
    return bool(words) and 3 * sum(is_number(word.strip('"')) for word in words) >= len(words)


def _has_wide_gaps(lines: list[str]) -> bool:
    """Whether single spaces lie only inside cells, as in "100 000" or "New Zealand"."""
    split = [_PHRASE.findall(line) for line in lines]
    if 2 * sum(len(cells) > 1 for cells in split) <= len(split):
        return False
    return not any(
        sum(map(is_number, cell.split(" "))) > 1 and not is_number(cell) and not parse_age(cell)
        for cells in split
        for cell in cells
    )


def _column_spans(lines: list[str], pattern: re.Pattern[str]) -> list[Span]:
    """Where each column lies, or nothing if they do not line up."""
    by_column = zip(*([cell.span() for cell in pattern.finditer(x)] for x in lines), strict=True)
    spans = [(min(s for s, _ in cells), max(e for _, e in cells)) for cells in by_column]
    in_line = all(spans[i][1] < spans[i + 1][0] for i in range(len(spans) - 1))
    return spans if in_line else []


def _split(line: str, pattern: re.Pattern[str], width: int, columns: list[Span]) -> list[str]:
    for attempt in (pattern, _PHRASE, _WORD):
        cells = attempt.findall(line)
        if len(cells) == width:
            return [cell.strip('"') for cell in cells]
    words = [word.strip('"') for word in _WORD.findall(line)]
    extra = len(words) - width
    if extra > 0 and parse_age(age := " ".join(words[: extra + 1])) and not is_number(age):
        return [age, *words[extra + 1 :]]
    phrases = list(_PHRASE.finditer(line))
    is_sentence = any(phrase[0].count(" ") > 5 for phrase in phrases)
    if (
        columns
        and len(phrases) > 1
        and not is_sentence
        and (placed := _by_position(phrases, columns))
    ):
        return placed
    is_short_header = extra == -1 and len(words) > 1
    return words if _is_data(line) or is_short_header else [line.strip()]


def _by_position(phrases: list[re.Match[str]], columns: list[Span]) -> list[str] | None:
    """Each phrase in its nearest column, so that an empty cell does not shift the others."""
    cells = [""] * len(columns)
    for phrase in phrases:
        gaps = [max(start - phrase.end(), phrase.start() - end) for start, end in columns]
        nearest = gaps.index(min(gaps))
        if cells[nearest]:
            return None
        cells[nearest] = phrase[0].strip('"')
    return cells
