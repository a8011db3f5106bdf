"""Ages as tables label them: 7, "7 Jahre", "5-9", "under 1", "110+"."""

import re
from functools import lru_cache
from typing import NamedTuple

from abm.datafiles.words import YEARS, folded

_FILLER = re.compile(
    rf"(?<![a-z])({'|'.join(sorted(YEARS))}|ages?|aged|old|of|de|da|von|alter|edad|revolus?"
    r"|-?jahrige)"
    r"(?![a-z])|[()\[\]_*]"
)
_MORE = "over|older|above|up|more|plus|mehr|alter|aelter|mas|mais|piu|oltre|ouder|meer|\\+"
_BELOW = "<|under|less than|below|moins d'?|unter|menos|menor(?:es)?|meno di|jonger dan|lt"
_NUMBER = r"([0-9]{1,4})(?:[.,]0+)?"
# The Human Fertility Database writes its first age as 12-.
_SINGLE = re.compile(f"{_NUMBER}-?")
_OPEN = re.compile(
    rf"{_NUMBER} ?(?:\+|(?:and|or|&|ou|et|und|oder|u\.|y|o|e|en)? ?(?:{_MORE})|und)"
    rf"|(?:>=|≥|ge|ab) ?{_NUMBER}"
)
_RANGE = re.compile(rf"{_NUMBER} ?(?:[-–\u2014−]+|to|a|bis|tot|t/m) ?(unter|under|<)? ?{_NUMBER}")
_UNDER = re.compile(rf"(?:{_BELOW}) ?{_NUMBER}")


class AgeLabel(NamedTuple):
    first: int
    last: int | None = None
    """The end of a range, as printed. Some tables include it, and some do not."""
    is_open: bool = False
    stops_short: bool = False
    """The label itself says that `last` is not included."""


@lru_cache(maxsize=4096)
def parse_age(text: str) -> AgeLabel | None:
    if len(text) > 60:
        return None
    # A raised digit is a footnote mark, which folding would join to the age.
    plain = folded(re.sub("[¹²³⁰-⁹]", "", text))
    if re.fullmatch(r"[0-9]([.,][0-9]+)?e\+0*[0-3]", plain):
        plain = f"{float(plain.replace(',', '.')):g}"
    plain = " ".join(_FILLER.sub(" ", plain).split())
    if found := _SINGLE.fullmatch(plain):
        return AgeLabel(int(found[1]))
    if found := _OPEN.fullmatch(plain):
        return AgeLabel(int(found[1] or found[2]), is_open=True)
    if found := _RANGE.fullmatch(plain):
        return AgeLabel(int(found[1]), int(found[3]), stops_short=bool(found[2]))
    if found := _UNDER.fullmatch(plain):
        return AgeLabel(0, int(found[1]), stops_short=True)
    return None
