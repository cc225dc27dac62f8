"""Ctrl-C for the calls on a program. They never call back, so Python could not run a signal handler until they end."""

import signal
import threading
from collections.abc import Callable
from ctypes import c_void_p

from ._native import c

# On Windows, no signal ends the wait for a lock.
_POLL_SECONDS = 0.1


def is_main_thread() -> bool:
    return threading.get_ident() == threading.main_thread().ident


def interruptibly(interrupter: c_void_p, function: Callable[..., None], *arguments: object) -> None:
    """Makes the call on a thread of its own if this one has to handle signals."""
    if not is_main_thread() or not callable(signal.getsignal(signal.SIGINT)):
        function(*arguments)
        return
    failures: list[Exception] = []
    # Whichever thread takes `claim` first settles whether the other one makes the call.
    claim, done = threading.Lock(), threading.Event()

    def work() -> None:
        if claim.acquire(blocking=False):
            try:
                function(*arguments)
            except Exception as failure:  # noqa: BLE001
                failures.append(failure)
            finally:
                done.set()

    try:
        try:
            threading.Thread(target=work, name="hunch-load").start()
        except RuntimeError:
            # No thread is to be had, as under a tight limit or while Python exits.
            work()
        while not done.wait(_POLL_SECONDS):
            pass
    except BaseException:
        if not claim.acquire(blocking=False):
            c.hunch_interrupter_interrupt(interrupter)
            done.wait()
            c.hunch_interrupter_clear(interrupter)
        raise
    if failures:
        raise failures.pop()
