"""The way back from the library into Python. No exception crosses it: one waits here until the call has returned."""

import sys
import threading
from collections.abc import Callable, Iterable
from ctypes import c_void_p
from typing import Any, TypeVar

from ._errors import Error
from ._native import c
from ._terms import Term, atom_handle, canonical, to_native, values_of

T = TypeVar("T")


class _Waiting(threading.local):
    exception: BaseException | None = None


_waiting = _Waiting()


def _hold(exception: BaseException | None, reply: int | None = None) -> None:
    if _waiting.exception is None:
        _waiting.exception = exception
    if reply:
        c.hunch_reply_fail(reply, repr(exception).replace("\0", " ").encode(errors="replace"))


def _callback(kind: Any, body: Callable[[int, int | None], object]) -> Any:
    def enter(_data: None, argument: int, reply: int | None = None) -> int:
        try:
            body(argument, reply)
        except BaseException as exception:  # noqa: BLE001
            _hold(exception, reply)
            return 1
        return 0

    return kind(enter)


def listener(kind: Any, read: Callable[[int], T], listen: Callable[[T], object]) -> Any:
    return _callback(kind, lambda record, _: listen(read(record)))


def host_function(function: Callable[..., Any]) -> Any:
    def apply(arguments: int, reply: int | None) -> None:
        result = function(*values_of(arguments))
        is_several = isinstance(result, Iterable) and not isinstance(result, str | bytes | tuple)
        for value in map(canonical, result if is_several else [result]):
            if isinstance(value, int):
                c.hunch_reply_add_integer(reply, value)
            else:
                c.hunch_reply_add(reply, atom_handle(value) if isinstance(value, Term) else to_native(value))

    return _callback(c.hunch_function_callback, apply)


def with_callbacks(interrupter: c_void_p, on_main_thread: bool, function: Callable[..., None], *arguments: Any) -> None:
    """Makes a call that may call back, and raises what a callback has raised.

    Python runs signal handlers on the main thread, as soon as it enters a function. So the exception of a Ctrl-C comes
    before the callback's `try`, and ctypes would print and drop it. It is taken from the hook that does the printing.
    """
    outer_hook, outer_exception = sys.unraisablehook, _waiting.exception

    def hook(dropped: Any) -> None:
        frame = dropped.exc_traceback and dropped.exc_traceback.tb_frame
        if frame and frame.f_globals is globals() and frame.f_code.co_name == "enter":
            _hold(dropped.exc_value, frame.f_locals["reply"])
            c.hunch_interrupter_interrupt(interrupter)
        else:
            outer_hook(dropped)

    try:
        _waiting.exception = None
        if on_main_thread:
            sys.unraisablehook = hook
        function(*arguments)
    except Error:
        if _waiting.exception is None:
            raise
    finally:
        if sys.unraisablehook is hook:
            sys.unraisablehook = outer_hook
        raised, _waiting.exception = _waiting.exception, outer_exception
        if raised is not None:
            c.hunch_interrupter_clear(interrupter)
    if raised is not None:
        try:
            raise raised
        finally:
            # Its traceback holds this frame, and the cycle would keep a closed solver in memory.
            del raised
