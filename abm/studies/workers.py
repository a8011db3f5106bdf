"""Where batches run. Results come back in the order given, wherever that is."""

import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import islice
from numbers import Integral
from typing import Any, TypeVar

from abm import interrupts, limits
from abm.errors import InputError
from abm.studies.cluster import Scheduler, open_cluster
from abm.studies.replicates import compile_engine

Batch = TypeVar("Batch")
T = TypeVar("T")
Progress = Callable[[float], None]
"""Called with the share of the work that is done."""

_WORTH_A_PROCESS_SECONDS = 4
_RESTARTS = 3


class Workers:
    def __init__(self, start: Callable[[], Executor], count: int) -> None:
        self._start, self._count = start, count
        self.executor = start()

    def in_order(self, work: Callable[[Batch], T], batches: Iterable[Batch]) -> Iterator[T]:
        """Only a few batches are under way at once, so that memory does not grow.

        If a worker dies, the batches under way run again, from the same streams.
        """
        waiting, room, restarts = iter(batches), 3 * self._count - 2, 0
        unfinished = deque(islice(waiting, room))
        running: deque[Future[T]] = deque()
        while unfinished:
            try:
                for batch in list(unfinished)[len(running) :]:
                    running.append(self.executor.submit(work, batch))
                result = running.popleft().result()
            except BrokenExecutor:
                if (restarts := restarts + 1) > _RESTARTS:
                    raise RuntimeError(
                        "Workers keep dying, perhaps for lack of memory, or because they cannot "
                        "import a model class of your own. Try fewer jobs; one needs no worker."
                    ) from None
                self.executor = self._start()
                running.clear()
                continue
            restarts = 0
            unfinished.popleft()
            unfinished.extend(islice(waiting, 1))
            yield result


class _InThisThread(Executor):
    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@contextmanager
def open_workers(
    engine: str, seconds: float, jobs: int | None, scheduler: Scheduler | None
) -> Iterator[Workers]:
    """`jobs` workers; by default one per core, if about `seconds` of work repay starting them."""
    _check_jobs(jobs, scheduler)
    if scheduler is not None:
        with open_cluster(scheduler) as (executor, count):
            yield Workers(lambda: executor, count)
        return
    # Unlike multiprocessing, loky needs no __main__ guard and carries a notebook's classes.
    import loky

    if engine == "compiled":
        with _threads(jobs or loky.cpu_count()) as workers:
            yield workers
    elif jobs == 1 or (jobs is None and seconds < _WORTH_A_PROCESS_SECONDS):
        yield Workers(_InThisThread, 1)
    else:
        count = jobs or min(loky.cpu_count(), int(seconds))
        start = partial(loky.ProcessPoolExecutor, count, initializer=_leave_ctrl_c_to_the_parent)
        workers = Workers(start, count)
        try:
            yield workers
        finally:
            workers.executor.shutdown(kill_workers=True)  # type: ignore[call-arg]


@contextmanager
def _threads(count: int) -> Iterator[Workers]:
    """Even one worker gets a thread of its own, which leaves this one free to see Ctrl-C."""
    compile_engine()
    stop = interrupts.new_flag()
    pool = ThreadPoolExecutor(count, initializer=interrupts.watch, initargs=(stop,))
    try:
        yield Workers(lambda: pool, count)
    finally:
        stop[0] = True
        pool.shutdown(cancel_futures=True)


def _check_jobs(jobs: object, scheduler: Scheduler | None) -> None:
    if jobs is None:
        return
    if (
        not isinstance(jobs, Integral)
        or isinstance(jobs, bool)
        or not 1 <= int(jobs) <= limits.JOBS
    ):
        raise InputError(
            f"jobs is {jobs!r}, but it must be a whole number between 1 and {limits.JOBS:,}. "
            "Leave it out to use every core."
        )
    if scheduler is not None:
        raise InputError("jobs is for this computer, and a scheduler brings its own. Give one.")


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
