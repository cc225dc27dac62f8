"""Ctrl-C for the calls on a program. They never call back, so Python could not run a signal handler until they end."""

import signal
from collections.abc import Callable
from ctypes import c_void_p
from functools import cache
from importlib.machinery import BuiltinImporter, ModuleSpec
from types import ModuleType
from typing import cast

from ._native import c

# On Windows, no signal ends the wait for a lock.
_POLL_SECONDS = 0.1
# Asking is slow, so the answer is kept. There is a second one only after a fork.
_main_threads: set[int] = set()


def is_main_thread() -> bool:
    """Whether signal handlers run on this thread. `threading` cannot tell once gevent has made it count greenlets."""
    identity = _system_threads().get_ident()
    if identity in _main_threads:
        return True
    try:
        # The thread is checked first, and then this handler is refused.
        signal.signal(signal.SIGINT, None)
    except ValueError:
        return False
    except TypeError:
        pass
    _main_threads.add(identity)
    return True


@cache
def _system_threads() -> ModuleType:
    """A copy of `_thread` that gevent has not patched. A greenlet would block the thread that has to hear signals."""
    spec = ModuleSpec("_thread", None)
    module = BuiltinImporter.create_module(spec)
    assert module is not None
    BuiltinImporter.exec_module(module)
    return module


def interruptibly(interrupter: c_void_p, function: Callable[..., None], *arguments: object) -> None:
    """Makes the call on a thread of its own if this one has to handle signals."""
    if not is_main_thread() or not callable(signal.getsignal(signal.SIGINT)):
        function(*arguments)
        return
    threads = _system_threads()
    # Whichever thread takes `claim` first settles whether the other one makes the call.
    claim, running = threads.allocate_lock(), threads.allocate_lock()
    running.acquire()
    # It gets one item when the call has ended.
    outcome: list[Exception | None] = []

    def work() -> None:
        if claim.acquire(blocking=False):
            failure = None
            try:
                function(*arguments)
            except Exception as raised:  # noqa: BLE001
                failure = raised
            finally:
                outcome.append(failure)
                del failure
                running.release()

    def wait() -> None:
        while not outcome:
            running.acquire(timeout=_POLL_SECONDS)

    try:
        try:
            threads.start_new_thread(work, ())
        except RuntimeError:
            # No thread is to be had, as under a tight limit or while Python exits.
            work()
        wait()
    except BaseException:
        if not claim.acquire(blocking=False):
            c.hunch_interrupter_interrupt(interrupter)
            wait()
            c.hunch_interrupter_clear(interrupter)
        raise
    if outcome[0] is not None:
        raise cast(Exception, outcome.pop())
