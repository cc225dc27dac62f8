"""Reads hunch.h into ctypes declarations, so that none is written twice and a new function needs none."""

import ctypes
import re
from typing import Any

_SCALARS: dict[str, Any] = {
    "void": None,
    "size_t": ctypes.c_size_t,
    "int32_t": ctypes.c_int32,
    "uint32_t": ctypes.c_uint32,
    "int64_t": ctypes.c_int64,
    "uint64_t": ctypes.c_uint64,
}
_DECLARATOR = re.compile(r"\s*([^,;]*[ *])(\w+)\s*[,;]")


class Header:
    """Every pointer is an address, except that a pointer to `char` is bytes."""

    def __init__(self, text: str) -> None:
        text = re.sub(r"/\*(?s:.*?)\*/|//.*|\bconst\b ?", "", text)
        self.constants = {name: int(value) for name, value in re.findall(r"#define HUNCH_(\w+) (\d+)\n", text)}
        self._aliases = {name: kind for kind, name in re.findall(r"typedef (\w+) (\w+);", text)}
        self._structs = {name: body for body, name in re.findall(r"typedef struct \{([^}]*)\} (\w+);", text)}
        prototypes = re.findall(r"(?m)^(\w+ \**)(hunch_\w+)\(([^)]*)\);", text)
        prototypes += re.findall(r"typedef (\w+) \(\*(\w+)\)\(([^)]*)\);", text)
        self._prototypes: dict[str, tuple[str, str]] = {name: (result, rest) for result, name, rest in prototypes}

    def declares(self, name: str) -> bool:
        return name in self._prototypes or name in self._structs

    def is_struct(self, name: str) -> bool:
        return name in self._structs

    def is_fallible(self, name: str) -> bool:
        return self._prototypes[name][1].endswith("hunch_error **error")

    def fields(self, name: str) -> list[tuple[str, Any]]:
        return [(field, self._type(kind)) for kind, field in _DECLARATOR.findall(self._structs[name])]

    def signature(self, name: str) -> list[Any]:
        """The type of the result, and then those of the parameters."""
        result, parameters = self._prototypes[name]
        return [self._type(result), *(self._type(kind) for kind, _ in _DECLARATOR.findall(parameters + ","))]

    def _type(self, declared: str) -> Any:
        kind = declared.replace(" ", "")
        if kind == "char*":
            return ctypes.c_char_p
        if kind.endswith(("*", "_callback")):
            return ctypes.c_void_p
        return _SCALARS[self._aliases.get(kind, kind)]
