"""The exceptions."""

from dataclasses import dataclass
from enum import Enum


@dataclass(frozen=True)
class Location:
    """A place in the text of a program. Lines and columns count from 1."""

    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class ErrorKind(Enum):
    """Why a call failed. hunch.h explains each as `HUNCH_ERROR_*`."""

    NULL = 1
    INVALID_ARGUMENT = 2
    INVALID_STATE = 3
    BUSY = 4
    BUFFER_TOO_SMALL = 5
    PANIC = 6
    POISONED = 7
    SYNTAX = 8
    UNSAFE = 9
    UNSUPPORTED = 10
    IO = 11
    OVERFLOW = 12
    SIZE_LIMIT = 13
    MEMORY_LIMIT = 14
    CALLBACK = 15
    TIME_LIMIT = 16
    CONFLICT_LIMIT = 17
    INTERRUPTED = 18


class Error(Exception):
    """A call failed. As a string it is the report for a person, with the source line if one is to blame."""

    def __init__(self, kind: ErrorKind, message: str, location: Location | None = None, report: str = "") -> None:
        super().__init__(kind, message, location, report)
        self.kind = kind
        self.message = message
        self.location = location
        self._report = report

    def __str__(self) -> str:
        return self._report.rstrip() if self.location and self._report else self.message


class ArgumentError(Error, ValueError):
    """An argument makes no sense. The call changed nothing."""


class Stopped(Error):
    """A time limit, a conflict limit or an interrupt stopped the call. Repeat it to go on."""
