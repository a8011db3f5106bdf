"""Small parts of the page. Text goes in as text, never as HTML or Markdown."""

import logging
from typing import Any

import solara

from abm.dashboard.pictures import Picture
from abm.errors import InputError
from abm.report.wording import printable


def text(words: str, tag: str = "p", css: str = "") -> Any:
    return solara.v.Html(tag=tag, children=[printable(words)], class_=css)


def box(css: str, tag: str = "div") -> Any:
    return solara.v.Html(tag=tag, class_=css)


def notice(words: str, kind: str = "note") -> Any:
    """`kind` is "note", "warning" or "problem"."""
    role = "alert" if kind == "problem" else "status"
    return solara.v.Html(
        tag="p", children=[printable(words)], class_=f"notice is-{kind}", attributes={"role": role}
    )


def show(picture: Picture, caption: str = "") -> None:
    with box("", "figure"):
        text(picture.title, "h3")
        solara.v.Html(tag="img", attributes={"src": picture.url, "alt": picture.title})
        if caption:
            text(caption, "figcaption")


def in_words(error: Exception) -> str:
    """A thread has nobody to raise to, so even a fault of ours becomes a line on the page."""
    if isinstance(error, InputError):
        return " ".join(error.problems)
    logging.getLogger(__name__).error("The dashboard failed", exc_info=error)
    return f"abm failed: {type(error).__name__}: {error} (the terminal has the details)"
