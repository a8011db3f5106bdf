"""From bytes to text, however the program saved it."""

import codecs

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding had to be assumed."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace"), False
    if data.count(0) > len(data) // 4:
        big_endian = data[::2].count(0) > data[1::2].count(0)
        return data.decode("utf-16-be" if big_endian else "utf-16-le", errors="replace"), False
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        # Keys and numbers are ASCII, so the wrong code page can only misspell a name.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace"), True
