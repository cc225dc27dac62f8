"""`#script (python)`. As in clingo, scripts run in the module `__main__`, once the process has enabled that."""

import sys
import textwrap
from collections.abc import Callable
from threading import Event
from typing import Any

from ._aliases import installed
from ._missing import missing
from .symbol import Symbol

_enabled = Event()

Script = missing("clingo.script.Script", "other script languages than Python")
register_script = missing("clingo.script.register_script", "other script languages than Python")


def enable_python() -> None:
    """Lets every `Control` run the Python scripts in its programs, and call their functions."""
    _enabled.set()


def namespace() -> dict[str, Any]:
    return vars(sys.modules["__main__"]) if _enabled.is_set() else {}


def find_function(name: str) -> Callable[..., Any] | None:
    function = namespace().get(name)
    return function if callable(function) else None


def run(script: list[Symbol]) -> None:
    """Takes the language, the code, the file and the line."""
    language, code, file = (part.string for part in script[:3])
    line = script[3].number
    if language != "python":
        raise RuntimeError(f"{file}:{line}:1: error: {language} support not available")
    if not _enabled.is_set():
        raise RuntimeError(f"{file}:{line}:1: error: python support not available: call `enable_python` first")
    # The empty lines let a traceback point into the program.
    compiled = compile("\n" * (line - 1) + textwrap.dedent(code), file, "exec", dont_inherit=True)
    with installed():
        exec(compiled, namespace())  # noqa: S102
