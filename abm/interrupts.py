"""How Ctrl-C reaches compiled code, which cannot see signals, in another thread."""

import threading

import numpy as np

from abm.arrays import Flags

_this_thread = threading.local()


def new_flag() -> Flags:
    return np.zeros(1, bool)


def watch(flag: Flags) -> None:
    """Work in this thread is to be abandoned once `flag` is set."""
    _this_thread.flag = flag


def stop_flag() -> Flags:
    return getattr(_this_thread, "flag", new_flag())
