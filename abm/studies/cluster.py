"""A Dask cluster as an executor of batches."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, TypeVar, Union

import cloudpickle

from abm.errors import InputError, missing_extra
from abm.version import build

if TYPE_CHECKING:
    from distributed import Client

Scheduler = Union[str, "Client"]
T = TypeVar("T")

_CONNECT_SECONDS = 5
_FIRST_WORKER_SECONDS = 30


@contextmanager
def open_cluster(scheduler: Scheduler) -> Iterator[tuple[Executor, int]]:
    """The executor, and how many batches it can run at once. A client is left open."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("A scheduler", "cluster") from None
    with ExitStack() as stack:
        if isinstance(scheduler, Client):
            client = scheduler
        else:
            client = stack.enter_context(_connect(scheduler))
        _wait_for_a_worker(client)
        executor = client.get_executor(pure=False)
        stack.callback(executor.shutdown, wait=False)
        try:
            client.run(_checker())
            yield _Checking(executor), sum(client.nthreads().values())
        except ImportError as error:
            raise InputError(str(error)) from None


def _connect(address: object) -> "Client":
    from distributed import Client

    advice = "Give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786."
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"scheduler is {address!r}, but it must be an address. {advice}")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No scheduler answers at {address} ({error}). {advice}") from None


def _wait_for_a_worker(client: "Client") -> None:
    if client.nthreads():
        return
    print("The scheduler has no workers yet. Waiting for one.", file=sys.stderr)
    try:
        client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"No worker joined the scheduler within {_FIRST_WORKER_SECONDS} seconds. Start some "
            "with `dask worker ADDRESS`, and run again once they are up."
        ) from None


def _checker() -> Callable[..., Any]:
    """A closure travels by value, so it runs even where this package is missing or older."""
    ours = build()

    def check_then_run(task: bytes | None = None) -> Any:
        try:
            from abm.version import build as their_build

            theirs = their_build()
        except ImportError:
            theirs = "none"
        if theirs != ours:
            raise ImportError(
                f"This is two-sex-abm {ours}, but a worker has {theirs}, which could give other "
                "numbers. Install the same version everywhere, and restart the workers."
            )
        if task is None:
            return None
        function, arguments = cloudpickle.loads(task)
        return function(*arguments)

    return check_then_run


class _Checking(Executor):
    """Workers may join in mid-run, so each batch checks its own."""

    def __init__(self, executor: Executor) -> None:
        self._executor, self._check_then_run = executor, _checker()

    def submit(self, fn: Callable[..., T], /, *args: Any, **_: Any) -> "Future[T]":
        return self._executor.submit(self._check_then_run, cloudpickle.dumps((fn, args)))
