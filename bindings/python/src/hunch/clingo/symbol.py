"""Symbols.

A symbol is its text as Hunch prints it. So a whole model crosses from the library as one string, and only the symbols
whose parts are read get taken apart.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import hunch

from .core import Logger, OrderedEnum


class SymbolType(OrderedEnum):
    """The kinds of symbols."""

    Infimum = 0
    Number = 1
    String = 4
    Function = 5
    Supremum = 7


_INFIMUM, _NUMBER, _STRING, _FUNCTION, _SUPREMUM = SymbolType
# By the first character. A minus sign and `#` take a second look.
_TYPES = dict.fromkeys("abcdefghijklmnopqrstuvwxyz_'(", _FUNCTION) | dict.fromkeys("0123456789", _NUMBER)
_TYPES['"'] = _STRING

# clingo takes any text as a name. One that no program could write becomes the first argument of this function.
_ODD = "_hunch_name"
_NAME = re.compile(r"(?!not$)[_']*[a-z][A-Za-z0-9_']*")
_QUOTED = r'"[^"\\]*(?:\\.[^"\\]*)*"'
_PUNCTUATION = re.compile(rf"{_QUOTED}|[(),]")
_FLAT_TERM = re.compile(rf"{_QUOTED}|[^,]+")
_ODD_HEAD = re.compile(rf"{_QUOTED}|(?<![\w']){_ODD}\(({_QUOTED})([,)])")
_ESCAPE = re.compile(r"\\(.)")


def _unquote(text: str) -> str:
    if "\\" not in text:
        return text[1:-1]
    return _ESCAPE.sub(lambda escape: "\n" if escape[1] == "n" else escape[1], text[1:-1])


def _quote(string: str) -> str:
    return '"' + string.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _split(inner: str) -> list[str]:
    """The terms between the parentheses of a function."""
    if "(" not in inner:
        parts = _FLAT_TERM.findall(inner) if '"' in inner else inner.split(",")
    else:
        parts, start, depth = [], 0, 0
        for mark in _PUNCTUATION.finditer(inner):
            sign = mark[0]
            if sign == "(":
                depth += 1
            elif sign == ")":
                depth -= 1
            elif sign == "," and not depth:
                parts.append(inner[start : mark.start()])
                start = mark.end()
        parts.append(inner[start:])
    if not parts[-1]:
        parts.pop()
    return parts


def _type_of(text: str) -> SymbolType:
    kind = _TYPES.get(text[0])
    if kind is not None:
        return kind
    if text[0] == "-":
        return _TYPES[text[1]]
    return _INFIMUM if text == "#inf" else _SUPREMUM


def _parts(text: str) -> tuple[str, list[str]]:
    """The name and the arguments of a function."""
    name, _, rest = text.partition("(")
    name, arguments = name.removeprefix("-"), _split(rest[:-1])
    return (_unquote(arguments[0]), arguments[1:]) if name == _ODD else (name, arguments)


@lru_cache(maxsize=1 << 16)
def _rank(text: str) -> tuple[tuple[Any, ...], list[str]]:
    """What orders a symbol before its arguments do, and those. Sorting asks for each many times."""
    kind = _type_of(text)
    if kind is _NUMBER:
        return (1, int(text)), []
    if kind is _FUNCTION:
        name, arguments = _parts(text)
        return (4 if arguments else 2, text[0] == "-", len(arguments), name), arguments
    if kind is _STRING:
        return (3, _unquote(text)), []
    return (0 if kind is _INFIMUM else 5,), []


def _is_less(left: str, right: str) -> bool:
    while left != right:
        (left_rank, lefts), (right_rank, rights) = _rank(left), _rank(right)
        if left_rank != right_rank:
            return left_rank < right_rank
        for left, right in zip(lefts, rights, strict=True):  # noqa: PLR1704
            if left != right:
                break
    return False


def _restore_name(found: re.Match[str]) -> str:
    if found[1] is None:
        return found[0]
    return _unquote(found[1]) + ("(" if found[2] == "," else "")


class Symbol:
    """A ground term. It is immutable. Make one with `Number`, `String`, `Function`, `Tuple_` or `parse_term`."""

    __slots__ = ("_text",)

    def __init__(self, text: str) -> None:
        self._text = text

    def __str__(self) -> str:
        text = self._text
        return _ODD_HEAD.sub(_restore_name, text) if _ODD in text else text

    def __repr__(self) -> str:
        kind = self.type
        if kind is _FUNCTION:
            return f"Function({self.name!r}, {self.arguments!r}, {self.positive})"
        if kind is _STRING:
            return f"String({self.string!r})"
        return f"Number({self._text})" if kind is _NUMBER else kind.name

    def __reduce__(self) -> tuple[type[Symbol], tuple[str]]:
        return Symbol, (self._text,)

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return self._text == other._text if isinstance(other, Symbol) else NotImplemented

    def __lt__(self, other: Symbol) -> bool:
        return _is_less(self._text, other._text) if isinstance(other, Symbol) else NotImplemented

    def __gt__(self, other: Symbol) -> bool:
        return _is_less(other._text, self._text) if isinstance(other, Symbol) else NotImplemented

    def __le__(self, other: Symbol) -> bool:
        return not _is_less(other._text, self._text) if isinstance(other, Symbol) else NotImplemented

    def __ge__(self, other: Symbol) -> bool:
        return not _is_less(self._text, other._text) if isinstance(other, Symbol) else NotImplemented

    def _text_as(self, kind: SymbolType) -> str:
        text = self._text
        if _TYPES.get(text[0]) is not kind and _type_of(text) is not kind:
            raise RuntimeError(f"`{self}` is no {kind.name.lower()}")
        return text

    @property
    def type(self) -> SymbolType:
        """Which kind of symbol this is."""
        return _type_of(self._text)

    @property
    def number(self) -> int:
        """The value of a number."""
        return int(self._text_as(_NUMBER))

    @property
    def string(self) -> str:
        """The contents of a string."""
        return _unquote(self._text_as(_STRING))

    @property
    def name(self) -> str:
        """The name of a function, which is empty for a tuple."""
        name = self._text_as(_FUNCTION).partition("(")[0].removeprefix("-")
        return _parts(self._text)[0] if name == _ODD else name

    @property
    def arguments(self) -> list[Symbol]:
        """The arguments of a function."""
        return list(map(Symbol, _parts(self._text_as(_FUNCTION))[1]))

    @property
    def positive(self) -> bool:
        """Whether a function has no minus sign."""
        return self._text_as(_FUNCTION)[0] != "-"

    @property
    def negative(self) -> bool:
        """Whether a function has a minus sign."""
        return self._text_as(_FUNCTION)[0] == "-"

    def match(self, name: str, arity: int, positive: bool = True) -> bool:
        """Whether this is a function with this name, number of arguments and sign."""
        if self.type is not _FUNCTION or self.name != name or self.positive != positive:
            return False
        return len(_parts(self._text)[1]) == arity


Infimum = Symbol("#inf")
Supremum = Symbol("#sup")


def Number(number: int) -> Symbol:
    """An integer of up to 64 bits."""
    try:
        value = int(operator.index(number))
    except TypeError:
        raise TypeError("an integer is required") from None
    if not -(1 << 63) <= value < 1 << 63:
        raise OverflowError(f"{value} does not fit in 64 bits")
    return Symbol(str(value))


def String(string: str) -> Symbol:
    """A string."""
    return Symbol(_quote(string))


@lru_cache(maxsize=4096)
def is_name(name: str) -> bool:
    return name != _ODD and _NAME.fullmatch(name) is not None


def Function(name: str, arguments: Iterable[Symbol] = (), positive: bool = True) -> Symbol:
    """A function, a constant if it has no arguments, or a tuple if it has no name."""
    parts = [argument._text for argument in arguments]
    if name == "":
        text = f"({parts[0]},)" if len(parts) == 1 else f"({','.join(parts)})"
    elif not is_name(name):
        text = f"{_ODD}({','.join([_quote(name), *parts])})"
    else:
        text = f"{name}({','.join(parts)})" if parts else str.__str__(name)
    return Symbol(text if positive else "-" + text)


def Tuple_(arguments: Iterable[Symbol]) -> Symbol:
    """A tuple."""
    return Function("", arguments)


def parse_term(string: str, logger: Logger | None = None, message_limit: int = 20) -> Symbol:
    """Reads a term without variables, and evaluates its arithmetic."""
    try:
        return Symbol(str(hunch.Term.parse(string)))
    except hunch.Error:
        pass
    try:
        program = hunch.Program()
        program.set_constant_text("_hunch_value", string)
        (pair,) = hunch.Solver(program).texts(hunch.Listing.CONSTANTS)
    except hunch.Error as error:
        raise RuntimeError(f"parsing failed: {error.message}") from None
    return Symbol(pair).arguments[1]


def is_atom(symbol: Symbol) -> bool:
    return _type_of(symbol._text) is _FUNCTION and not symbol._text.startswith(("(", "-("))


def symbol_of(value: hunch.TermLike) -> Symbol:
    """From the values that a host function gets."""
    if isinstance(value, str):
        return Symbol(_quote(value))
    return Symbol(str(hunch.Term.of(value) if isinstance(value, tuple) else value))


def value_of(symbol: Symbol) -> hunch.TermLike:
    """To the values that a host function gives."""
    if not isinstance(symbol, Symbol):
        raise TypeError(f"expected a Symbol, not {type(symbol).__name__}")
    kind = symbol.type
    return symbol.number if kind is _NUMBER else symbol.string if kind is _STRING else hunch.Term.parse(symbol._text)
