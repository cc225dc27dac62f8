"""The library: finding it, calling it, and freeing what it gives.

`c.hunch_x` is whatever hunch.h declares by that name: a function, a struct or the type of a callback. A fallible
function is called without its last argument, and raises. ctypes releases the interpreter's lock for every call.
"""

import ctypes
import operator
import os
import sys
from collections.abc import Callable
from ctypes import byref, c_void_p
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

from ._errors import ArgumentError, Error, ErrorKind, Location, Stopped
from ._header import Header

LIBRARY_FILE = {"win32": "hunch.dll", "darwin": "libhunch.dylib"}.get(sys.platform, "libhunch.so")


def _find(name: str, folder_in_checkout: str) -> Path:
    """A wheel has the file in the package. An editable installation uses the one in the checkout."""
    package = Path(__file__).resolve().parent
    if (package / name).exists() or package.parent.name != "src":
        return package / name
    return package.parents[3] / folder_in_checkout / Path(name).name


def command_path() -> Path:
    """The native `hunch` command."""
    return _find("bin/hunch.exe" if sys.platform == "win32" else "bin/hunch", "target/release")


@cache
def header() -> Header:
    return Header(_find("hunch.h", "include").read_text(encoding="utf-8"))


@cache
def _library() -> ctypes.CDLL:
    path = os.environ.get("HUNCH_LIBRARY") or str(_find(LIBRARY_FILE, "target/release"))
    library = ctypes.CDLL(path)
    major, minor = divmod(library.hunch_version_number() // 1000, 1000)
    needed = header().constants["VERSION_MAJOR"], header().constants["VERSION_MINOR"]
    # A later library may give kinds for which the enums have no member.
    if (major, minor) != needed:
        raise OSError(f"this package needs Hunch {needed[0]}.{needed[1]}, but {path} is {major}.{minor}")
    return library


class _Declarations:
    def __getattr__(self, name: str) -> Any:
        if not header().declares(name):
            raise AttributeError(f"hunch.h does not declare {name}")
        return vars(self).setdefault(name, _declare(name))


c = _Declarations()


def _declare(name: str) -> Any:
    if header().is_struct(name):
        return type(name, (ctypes.Structure,), {"_fields_": header().fields(name)})
    result, *parameters = header().signature(name)
    if name.endswith("_callback"):
        return ctypes.CFUNCTYPE(result, *parameters)
    function = _library()[name]
    function.restype, function.argtypes = result, parameters
    if not header().is_fallible(name):
        return function
    owned = owner(c.hunch_error_free)

    def checked(*arguments: object) -> None:
        error = c_void_p()
        if function(*arguments, byref(error)):
            raise _exception(owned(error.value))

    return checked


_OWNERS: dict[int, type[c_void_p]] = {}


def _refuse_copy(_: object) -> NoReturn:
    raise TypeError("a handle of Hunch cannot be copied or pickled, since it would be freed twice")


def owner(free: Any) -> type[c_void_p]:
    """The type of pointers that are freed with their last reference, which a running call also holds.

    Its finaliser is the C function itself. One written in Python would swallow a Ctrl-C that arrives while it runs.
    """
    if id(free) not in _OWNERS:
        as_method = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)(("PyInstanceMethod_New", ctypes.pythonapi))
        _OWNERS[id(free)] = type("Owned", (c_void_p,), {"__del__": as_method(free), "__reduce__": _refuse_copy})
    return _OWNERS[id(free)]


def make(free: Any, function: Callable[..., None], *arguments: object) -> c_void_p:
    """Calls a function whose result is owned. What is borrowed from the result needs a reference to it."""
    result = owner(free)()
    function(*arguments, byref(result))
    return result


def read(kind: Any, function: Callable[..., None], *arguments: object) -> int:
    """Calls a function whose result is an integer of this ctypes type."""
    result = kind()
    function(*arguments, byref(result))
    return int(result.value)


def elements(kind: Any, address: int | None, count: int) -> list[Any]:
    """Copies an array of this ctypes type."""
    return ctypes.cast(address or 0, ctypes.POINTER(kind))[:count] if count else []


def _exception(error: c_void_p) -> Error:
    status = c.hunch_error_status(error)
    kind = ErrorKind(status)
    failure = ArgumentError if kind is ErrorKind.INVALID_ARGUMENT else Error
    place = c.hunch_error_location(error)
    return (Stopped if c.hunch_status_is_resumable(status) else failure)(
        kind,
        c.hunch_error_message(error).decode(),
        location(place) if place else None,
        c.hunch_error_report(error).decode(),
    )


def location(address: int) -> Location:
    record = c.hunch_location.from_address(address)
    return Location(record.file.decode(), record.line, record.column)


def sized(text: str) -> tuple[bytes, int]:
    """The two arguments for a text that may hold NUL."""
    data = str.encode(text)
    return data, len(data)


def c_label(name: str) -> bytes:
    """What locations call a text. That is often a path, which need not be Unicode."""
    return c_string(str.encode(name, errors="replace"))


def c_string(text: str | bytes) -> bytes:
    data = text if isinstance(text, bytes) else str.encode(text)
    if b"\0" in data:
        raise ArgumentError(ErrorKind.INVALID_ARGUMENT, f"{text!r} holds a NUL")
    return data


def unsigned(number: int, bits: int = 64) -> int:
    """ctypes would wrap a number that does not fit."""
    number = operator.index(number)
    if not 0 <= number < 1 << bits:
        raise ArgumentError(ErrorKind.INVALID_ARGUMENT, f"{number} is negative or too large")
    return number


def version() -> str:
    """The version of the library, such as `0.1.0`."""
    return str(c.hunch_version().decode())
