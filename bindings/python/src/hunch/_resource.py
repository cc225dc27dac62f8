"""What programs and solvers have in common: they are closed, limited and interrupted."""

import math
from ctypes import c_void_p
from typing import TypeVar

from ._errors import ArgumentError, Error, ErrorKind
from ._native import c, unsigned

_NO_LIMIT = (1 << 64) - 1
R = TypeVar("R", bound="Resource")


class Resource:
    """Closing only drops the reference to the handle. So no call can begin on a freed one, and none needs a lock."""

    def __init__(self, handle: c_void_p, interrupter: c_void_p) -> None:
        self._open_handle: c_void_p | None = handle
        self._interrupter = interrupter

    @property
    def _handle(self) -> c_void_p:
        handle = self._open_handle
        if handle is None:
            raise Error(ErrorKind.INVALID_STATE, f"the {type(self).__name__.lower()} is closed")
        return handle

    def interrupt(self) -> None:
        """Makes the running call raise `Stopped`, or else the next that loads, grounds or searches. Any thread may."""
        c.hunch_interrupter_interrupt(self._interrupter)

    def close(self) -> None:
        """Frees the memory. A call that is running is interrupted, and the memory goes when it returns."""
        self._open_handle = None
        self.interrupt()

    def __enter__(self: R) -> R:  # noqa: PYI019
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def limit(amount: int | None) -> int:
    return _NO_LIMIT if amount is None else unsigned(amount)


def milliseconds(seconds: float | None) -> int:
    if seconds is None:
        return _NO_LIMIT
    if not seconds >= 0:
        raise ArgumentError(ErrorKind.INVALID_ARGUMENT, f"{seconds} cannot be a time limit")
    return math.ceil(min(seconds * 1000, _NO_LIMIT))
