"""Runs the scripts of a program for the `hunch` command, whose src/bin/hunch/python.rs is the other end."""

import io
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterable
from dataclasses import replace
from typing import BinaryIO

from . import script
from ._aliases import install
from ._search import Callbacks, Search, SolveResult
from ._session import results_of
from .control import Control
from .solving import Model
from .symbol import Function, Number, String, Symbol, is_name


class _Channel(io.TextIOBase):
    """Takes the place of the standard output."""

    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe = pipe
        self._lock = threading.Lock()

    def send(self, name: str, *arguments: Symbol, items: Iterable[Symbol] = ()) -> None:
        messages = [*(Function("item", [item]) for item in items), Function(name, arguments)]
        with self._lock:
            self._pipe.write("".join(message._text + "\n" for message in messages).encode(errors="replace"))
            self._pipe.flush()

    def write(self, text: str) -> int:
        self.send("print", String(text))
        return len(text)


class _Reporting(Control):
    """Tells the command of each search and each model."""

    def __init__(self, arguments: list[str], channel: _Channel) -> None:
        super().__init__(arguments)
        self._channel = channel

    def _new_search(self, assumptions: list[tuple[str, bool]], callbacks: Callbacks) -> Search:
        plan, send = self._session.settings.plan, self._channel.send

        def on_model(model: Model) -> bool | None:
            goes_on = callbacks.on_model and callbacks.on_model(model)
            send(
                "model",
                *map(Number, [model.optimality_proven, *model.cost]),
                items=model.symbols(shown=True, theory=True),
            )
            return goes_on

        def on_finish(result: SolveResult) -> None:
            if result.exhausted:
                send("exhausted")
            if callbacks.on_finish:
                callbacks.on_finish(result)

        send("solving", String(plan.opt_mode), String(plan.enum_mode))
        return super()._new_search(assumptions, replace(callbacks, on_model=on_model, on_finish=on_finish))


def _main(options: Symbol, sources: Symbol, channel: _Channel) -> None:
    control = _Reporting([option.string for option in options.arguments], channel)
    # The scripts of these sources have run.
    session = control._session
    for source in sources.arguments:
        texts = [argument.string for argument in source.arguments]
        if source.name == "file":
            session.load(session.solver.add_file, texts[0])
        else:
            session.load(session.solver.add_text, texts[1], texts[0])
    session.skip_scripts()
    script.namespace()["main"](control)


def _answer(request: Symbol, channel: _Channel) -> list[Symbol]:
    arguments = request.arguments
    if request.name == "run":
        script.run(arguments)
        return [Function(name) for name in script.namespace() if is_name(name) and script.find_function(name)]
    if request.name == "call":
        results = results_of(script.namespace()[arguments[0].string](*arguments[1:]))
        if not all(isinstance(result, Symbol) for result in results):
            raise TypeError(f"`{arguments[0].string}` must return a Symbol, or several")
        return results
    _main(arguments[0], arguments[1], channel)
    return []


def _describe(error: BaseException) -> str:
    """With the frames of the scripts alone."""
    package = os.path.dirname(os.path.dirname(__file__))
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(package)]
    last = "".join(traceback.format_exception_only(error)).rstrip()
    if not frames:
        return last if ": error: " in last else f"error: in a Python script:\n{last}"
    return f"error: in a Python script:\n{''.join(traceback.format_list(frames))}{last}"


def serve() -> None:
    """Answers requests until the command closes the standard input."""
    # The command hears Ctrl-C, and ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Neither the scripts nor their child processes may use the pipes.
    requests, channel = os.fdopen(os.dup(0), "rb"), _Channel(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = channel
    # As in clingo, a script can import the modules in the working directory.
    sys.path.append("")
    install()
    script.enable_python()
    for name in ("sys", "serve"):
        script.namespace().pop(name, None)
    for line in requests:
        try:
            channel.send("done", items=_answer(Symbol(line.decode().removesuffix("\n")), channel))
        except BaseException as error:  # noqa: BLE001
            channel.send("failed", String(_describe(error)))
    sys.stdout = sys.stderr
