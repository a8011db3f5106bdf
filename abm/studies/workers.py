"""Where batches run. Results come back in the order given, wherever that is."""

import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from itertools import islice
from numbers import Integral
from typing import Any, TypeVar

from abm import limits
from abm.errors import InputError

T = TypeVar("T")
Progress = Callable[[float], None]
"""Called with the share of the work that is done."""

_WORTH_A_PROCESS_SECONDS = 4


class Workers:
    def __init__(self, executor: Executor, count: int) -> None:
        self._executor, self._count = executor, count

    def in_order(self, work: Callable[[range], T], batches: Iterable[range]) -> Iterator[T]:
        """Only a few batches are under way at once, so that memory does not grow."""
        waiting = iter(batches)
        submit = self._executor.submit
        running = deque(submit(work, batch) for batch in islice(waiting, 3 * self._count - 2))
        while running:
            yield running.popleft().result()
            running.extend(submit(work, batch) for batch in islice(waiting, 1))


class _InThisProcess(Executor):
    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@contextmanager
def open_workers(jobs: int | None, seconds: float) -> Iterator[Workers]:
    """`jobs` workers; by default one per core, if about `seconds` of work repay starting them."""
    valid = isinstance(jobs, Integral) and not isinstance(jobs, bool) and 1 <= jobs <= limits.JOBS
    if jobs is not None and not valid:
        raise InputError(
            f"jobs is {jobs!r}, but it must be a whole number between 1 and {limits.JOBS:,}. "
            "Leave it out to use every core."
        )
    if jobs == 1 or (jobs is None and seconds < _WORTH_A_PROCESS_SECONDS):
        yield Workers(_InThisProcess(), 1)
        return
    # Unlike multiprocessing, loky needs no __main__ guard and carries a notebook's classes.
    import loky

    count = jobs or max(1, min(loky.cpu_count(), int(seconds)))
    pool = loky.ProcessPoolExecutor(count, initializer=_leave_ctrl_c_to_the_parent)
    try:
        yield Workers(pool, count)
    finally:
        pool.shutdown(kill_workers=True)


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
