"""From a file on disk to a TOML document, however the editor saved it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from abm import limits
from abm.datafiles.decoding import decode
from abm.errors import InputError

_STRING_OR_COMMENT = r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|#.*'
_ODD_SPACE = "[\u00a0\u2007\u2009\u202f\u3000\u200b\ufeff]"
# [2,5, 3,5] is valid TOML, and would silently be four numbers.
_DECIMAL_COMMAS = r"\[ *(?=[\d, ]*\d,\d)(?=[\d, ]*, )\d+(?:,\d+)?(?:, +\d+(?:,\d+)?)+ *\]"

_SYNTAX_ADVICE = (
    ("[\u201c\u201d\u2018\u2019]", 'Use straight quotes ("), not curly ones.'),
    (r"=\s*-?\d+,\d|\d,\d+\s*;", "Write decimals with a point, and no thousands separator."),
    (r"\d\s*%", "Write a percentage as a share: 0.85 for 85%."),
    (r"[=\[,]\s*-?\.\d", "Write a digit before the decimal point: 0.5."),
    (r"\\", "In quotes, write a backslash twice, or use single quotes."),
    (r"=\s*[A-Za-z]", 'Put text in quotes, as in cycle = "seasonal".'),
    (r"^[^=\[]*$", "Write key = value, or start a comment with #."),
)


def read_text(path: Path) -> tuple[str, bool]:
    """The file's text, and whether its encoding had to be assumed."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.SCENARIO_BYTES + 1)
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"{path}: cannot be read ({cause}). Give a scenario file.") from None
    if len(data) > limits.SCENARIO_BYTES:
        raise InputError(
            f"{path}: is larger than the limit of {limits.SCENARIO_BYTES // 10**6} MB for a "
            "scenario. Check that it is the right file."
        )
    text, assumed = decode(data)
    if "\0" in text or data.startswith(b"PK\x03\x04"):
        raise InputError(
            f"{path}: is not a text file. A scenario is plain text in TOML; `abm new` writes one."
        )
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), assumed


def parse_toml(text: str, origin: str) -> dict[str, Any]:
    # Text pasted from a web page or a PDF brings spaces that TOML does not accept.
    text = re.sub(f"({_STRING_OR_COMMENT})|{_ODD_SPACE}", lambda found: found[1] or " ", text)
    for found in re.finditer(f"{_STRING_OR_COMMENT}|({_DECIMAL_COMMAS})", text):
        if found[1]:
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"{origin}, line {line}: {found[1][:60]} could hold decimal commas or whole "
                "numbers. Write decimals with a point, and a space after every comma."
            )
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(str(error), text, origin)) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{origin}: has a number too long, or brackets nested too deeply, to be read. "
            "Check that it is a scenario file."
        ) from None


def _syntax_message(error: str, text: str, origin: str) -> str:
    cause = error.partition(" (at ")[0]
    position = re.search(r"at line (\d+), column (\d+)", error)
    lines = text.split("\n")
    number = int(position[1]) if position else text.rstrip().count("\n") + 1
    line = lines[number - 1].strip()
    if "overwrite" in cause or "twice" in cause or "Duplicate" in cause:
        advice = "Each key and each table may appear only once."
    else:
        fitting = (advice for pattern, advice in _SYNTAX_ADVICE if re.search(pattern, line[:500]))
        advice = next(fitting, "Check the commas, quotes and brackets here and on the line above.")
    return f"{origin}, line {number}: `{line[:80]}` is not valid TOML ({cause}). {advice}"
