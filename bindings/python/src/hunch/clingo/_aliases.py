"""Making `import clingo` give this package."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

_PACKAGE = __name__.rpartition(".")[0]


def _take_modules() -> dict[str, ModuleType]:
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] == "clingo"}


def install() -> None:
    """Makes `import clingo`, and the import of its submodules, give this package.

    Call it before importing a library that uses clingo. What has been imported earlier keeps what it has.
    """
    _take_modules()
    for name, module in list(sys.modules.items()):
        if name == _PACKAGE or name.startswith(_PACKAGE + "."):
            sys.modules["clingo" + name.removeprefix(_PACKAGE)] = module


@contextmanager
def installed() -> Iterator[None]:
    """The same for a while."""
    earlier = _take_modules()
    install()
    try:
        yield
    finally:
        _take_modules()
        sys.modules.update(earlier)
