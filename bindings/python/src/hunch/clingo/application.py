"""Applications on top of clingo's command, which Hunch does not run."""

from ._missing import missing

_LACK = "commands that are written in Python; use `Control`"


class Application:
    """The base of what `clingo_main` would take."""


class Flag:
    """A switch of an application."""

    def __init__(self, value: bool = False) -> None:
        self.flag = value

    def __bool__(self) -> bool:
        return self.flag


ApplicationOptions = missing("clingo.ApplicationOptions", _LACK)
clingo_main = missing("clingo.clingo_main", _LACK)
