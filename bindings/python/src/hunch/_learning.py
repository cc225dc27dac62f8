"""Directives from examples."""

from collections.abc import Callable, Mapping
from ctypes import c_char_p
from dataclasses import dataclass

from ._callbacks import listener, with_callbacks
from ._loading import is_main_thread
from ._native import c, c_string, make
from ._program import Program
from ._resource import milliseconds
from ._solver import _options


@dataclass(frozen=True)
class Learning:
    """What has been learned. In the end the directives have comments, and there may be nothing but comments."""

    directives: str
    summary: str


def _read(address: int) -> Learning:
    record = c.hunch_learning.from_address(address)
    return Learning(record.directives.decode(), record.summary.decode())


def learn(
    program: Program,
    examples: Mapping[str, str],
    /,
    *,
    time_limit: float | None = 60,
    on_progress: Callable[[Learning], object] | None = None,
    **options: str | int,
) -> Learning:
    """Learns directives from small instances, given as texts by their names. Add them to the program for a large one.

    `program.interrupt()` ends it with the best so far. The options are those of a `Solver`.
    """
    names, texts = ((c_char_p * len(examples))(*map(c_string, each)) for each in (examples, examples.values()))
    on_main_thread = is_main_thread()
    # Python runs the handlers of waiting signals only when it is called.
    listen = on_progress or (id if on_main_thread else None)
    callback = listen and listener(c.hunch_learning_callback, _read, listen)
    arguments = (_options(**options), names, texts, len(examples), milliseconds(time_limit), callback, None)
    call = (program._interrupter, on_main_thread, c.hunch_program_learn, program._handle, *arguments)
    record = make(c.hunch_learning_free, with_callbacks, *call)
    return _read(record.value or 0)
