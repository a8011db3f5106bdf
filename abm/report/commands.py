"""Finding a command's own module in `summaries` or `figures`."""

import re
from importlib import import_module
from importlib.util import find_spec
from typing import Any


def hook(package: str, command: str, name: str) -> Any:
    """`name` from the command's module, or None. "classic park" has the module `classic_park`."""
    # A saved folder names its command, so this must not reach beyond the package.
    module = f"abm.report.{package}.{re.sub('[^a-z0-9]+', '_', command)}"
    return getattr(import_module(module), name, None) if find_spec(module) else None
