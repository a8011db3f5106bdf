"""How the engine's functions are compiled, and how the machine code is kept between runs."""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Nothing is allocated in compiled code, so it can do without reference counts, which are slow.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    return cast(F, register_jitable(**_OPTIONS)(function))


def merged(function: F) -> F:
    """For a large function with one caller. Compiled apart, all below it would compile twice."""
    return cast(F, numba.njit(inline="always", **_OPTIONS)(function))


def inlined(function: F) -> F:
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


class _QuickCache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Without first importing all of the compiler, which is half of a short run's time."""
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):  # Compile afresh over a damaged file.
            self.flush()
            return None


def entry_point(function: F) -> F:
    """Callable from Python, without the interpreter's lock, and cached wherever it can write."""
    jit = numba.njit(nogil=True, **_OPTIONS)
    dispatcher = jit(function)
    with suppress(RuntimeError):  # Neither the install nor the user's cache folder is writable.
        dispatcher._cache = _QuickCache(function)
    return cast(F, dispatcher)


def source_digest() -> str:
    """numba's cache watches only the entry point's own file, so that one closes over this."""
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    here = Path(__file__).parent
    for path in [*sorted(here.glob("*.py")), here.parent / "scenario" / "rules.py"]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


class _Announcer(event.Listener):
    said = False

    def on_start(self, _: object) -> None:
        if not self.said:
            self.said = True
            print("Compiling the engine. This is done once, and takes a moment.", file=sys.stderr)

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announcing_compilation() -> Iterator[None]:
    with event.install_listener("numba:compile", _Announcer()):
        yield
