"""The names of clingo's module that have nothing behind them. They can be imported and subclassed, but not used."""

from typing import Any, NoReturn


def refuse(name: str, lack: str) -> NoReturn:
    raise NotImplementedError(f"`{name}` is not supported: Hunch has no {lack}")


class _Missing(type):
    _origin: tuple[str, str]

    def __call__(cls, *arguments: object, **keywords: object) -> NoReturn:
        refuse(*cls._origin)

    def __getattr__(cls, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        refuse(*cls._origin)


def missing(name: str, lack: str) -> Any:
    """Stands for a class, an enumeration or a function."""
    return _Missing(name.rpartition(".")[2], (), {"_origin": (name, lack), "__doc__": f"Hunch has no {lack}."})
