"""The bundled scenarios."""

from difflib import get_close_matches
from importlib.resources import files

TEMPLATE = "template"


def names() -> list[str]:
    found = (entry.name for entry in files(__name__).iterdir())
    return sorted(name.removesuffix(".toml") for name in found if name.endswith(".toml"))


def text(name: str) -> str:
    return files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8")


def find(name: str) -> str | None:
    """The example that `name` means, in any letter case."""
    return name.lower() if name.lower() in names() else None


def suggestion(name: str) -> str:
    nearest = get_close_matches(name.lower().removesuffix(".toml"), names(), n=1)
    guess = f"Did you mean the example {nearest[0]}? " if nearest else ""
    return f"{guess}`abm examples` lists the bundled scenarios."
