"""Searches that the caller drives, or that run beside it."""

from __future__ import annotations

import threading
from collections.abc import Iterator

from ._model import Model, ModelType, SolveControl
from ._search import Search, SolveResult

__all__ = ["Model", "ModelType", "SolveControl", "SolveHandle", "SolveResult"]


class SolveHandle:
    """A search that has begun. Under `yield_` it waits at each model, and under `async_` it runs on a thread.

    Use it in a `with` block, whose end cancels it.
    """

    def __init__(self, search: Search, yields: bool, is_async: bool) -> None:
        self._search = search
        self._yields = yields
        self._is_async = is_async
        self._model: Model | None = None
        # Whether the caller knows that the search waits. Only then does `resume` give up a model.
        self._is_seen = False
        self._failure: BaseException | None = None
        self._ready = threading.Event()
        self._thread: threading.Thread | None = None
        search.keeps_best = True
        search.keeps_models |= not yields
        self._start()

    def _start(self) -> None:
        self._model = None
        self._is_seen = False
        self._ready.clear()
        if self._is_async:
            self._thread = threading.Thread(target=self._run_aside, name="hunch-search", daemon=True)
            self._thread.start()

    def _run(self) -> None:
        try:
            while (model := self._search.advance()) is not None and not self._yields:
                pass
            self._model = model
        finally:
            if not self._is_async:
                self._ready.set()

    def _run_aside(self) -> None:
        try:
            self._run()
        except BaseException as failure:  # noqa: BLE001
            self._failure = failure
        self._ready.set()

    def wait(self, timeout: float | None = None) -> bool:
        """Waits for the next model under `yield_`, or for the end. Tells whether that has come within the seconds."""
        if self._is_async:
            self._is_seen = self._ready.wait(None if timeout is None or timeout < 0 else timeout)
        elif not self._is_seen and timeout != 0:
            self._is_seen = True
            self._run()
        return self._is_seen

    def _settle(self) -> None:
        self.wait()
        failure, self._failure = self._failure, None
        if failure is not None:
            raise RuntimeError(str(failure)) from failure

    def resume(self) -> None:
        """Lets the search go on from the model that it waits at."""
        if self._is_seen and not self._search.is_over:
            self._start()

    def model(self) -> Model | None:
        """Waits for the next model, if there is one."""
        self._settle()
        return self._model

    def get(self) -> SolveResult:
        """Waits as `wait` does, and gives the result so far."""
        self._settle()
        return self._search.result

    def last(self) -> Model | None:
        """The last model, once the search has ended."""
        self._settle()
        return self._search.last if self._search.is_over else None

    def core(self) -> list[int]:
        """If there is no model: the literals of assumptions that together rule all out."""
        self._settle()
        return self._search.core

    def cancel(self) -> None:
        """Ends the search, and waits until it has stopped."""
        if self._search.is_over and self._ready.is_set():
            return
        if self._is_async and not self._ready.is_set():
            self._search.interrupt()
            if threading.current_thread() is self._thread:
                return
            self._ready.wait()
        self._search.is_interrupted = self._is_seen = True
        self._model = self._search.advance()
        self._ready.set()

    def __iter__(self) -> Iterator[Model]:
        while True:
            self.resume()
            model = self.model()
            if model is None:
                return
            yield model

    def __enter__(self) -> SolveHandle:  # noqa: PYI034
        return self

    def __exit__(self, *exception: object) -> None:
        self.cancel()
        if exception[:1] in ((), (None,)):
            self._settle()
