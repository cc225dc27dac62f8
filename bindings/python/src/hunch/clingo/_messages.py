"""Warnings and errors, in the form that clingo's logger gets them."""

import sys
from typing import NoReturn

import hunch

from .core import Logger, MessageCode

_CODES = {
    hunch.WarningKind.UNDEFINED_ATOM: MessageCode.AtomUndefined,
    hunch.WarningKind.UNDEFINED_OPERATION: MessageCode.OperationUndefined,
}


class Messages:
    def __init__(self, logger: Logger | None, limit: int, muted: set[hunch.WarningKind | None]) -> None:
        self.logger = logger
        self._limit = limit
        self._muted = muted
        # A change to the options makes a new solver, which would say it all again.
        self._given: set[str] = set()

    def warn(self, warning: hunch.ProgramWarning) -> None:
        # Without a location it is about an atom that the caller has named, which clingo takes in silence.
        if warning.location is not None:
            self.inform(warning.kind, f"{warning.location}: info: {warning.message}\n")

    def inform(self, kind: hunch.WarningKind, text: str) -> None:
        if kind not in self._muted and len(self._given) < self._limit and text not in self._given:
            self._given.add(text)
            self._log(_CODES.get(kind, MessageCode.Other), text)

    def fail(self, error: hunch.Error, summary: str) -> NoReturn:
        self._log(MessageCode.RuntimeError, f"{error.location or '<cmd>'}: error: {error.message}\n")
        raise RuntimeError(summary) from error

    def _log(self, code: MessageCode, text: str) -> None:
        if self.logger is None:
            print(text, file=sys.stderr)
        else:
            self.logger(code, text)
