"""Terms, and their way to and from the library as packed arrays. Neither way recurses, so any depth is fine."""

from __future__ import annotations

import operator
import struct
from array import array
from collections.abc import Iterable
from ctypes import byref, c_char_p, c_size_t, c_uint64, c_void_p, cast, create_string_buffer, string_at
from functools import lru_cache, total_ordering
from itertools import accumulate, pairwise
from typing import Any, SupportsIndex, TypeAlias

from ._native import c, c_string, elements, make, read, sized

_INFIMUM, _INTEGER, _STRING, _FUNCTION, _SUPREMUM = range(1, 6)
_NODE = struct.Struct("=iIq")
_BOUNDS = {"#inf": _INFIMUM, "#sup": _SUPREMUM}


@total_ordering
class Term:
    """A ground atom or term, such as `Term("in", 3, "hall")`. It is immutable, and prints and sorts as in a program.

    Among its arguments an integer is an `int`, a string is a `str`, a tuple is a `tuple`, and all else is a `Term`.
    A constant is a term without arguments. A leading `-` in the name is classical negation.
    """

    __slots__ = ("_arguments", "_handle", "_name", "_plain", "_text")
    __match_args__ = ("name", "arguments")

    _name: str
    _arguments: tuple[Any, ...]
    # The value of an integer, a string or a tuple, and otherwise None.
    _plain: Any
    # These two are made when they are first needed. Equal terms have equal texts.
    _text: str | None
    _handle: c_void_p | None

    def __init__(self, name: str, /, *arguments: TermLike) -> None:
        check_name(name)
        self._name, self._arguments = name, tuple(map(canonical, arguments))
        self._plain = None if name else self._arguments
        self._text = self._handle = None

    @staticmethod
    def of(value: TermLike) -> Term:
        """The term that a Python value stands for."""
        return _wrap(canonical(value))

    @staticmethod
    def parse(text: str) -> Term:
        """Reads one term without variables or arithmetic, such as `in(3,"hall")`."""
        handle = _parse(text)
        term = from_native(handle)
        term._handle = handle
        return term

    @property
    def name(self) -> str:
        """The name, which is empty for an integer, a string and a tuple."""
        return self._name

    @property
    def arguments(self) -> tuple[Any, ...]:
        """The arguments of a function, or the elements of a tuple, as Python values."""
        return self._arguments

    @property
    def value(self) -> Any:
        """The `int`, `str` or `tuple` that this term is, or else the term itself."""
        return self if self._plain is None else self._plain

    def __str__(self) -> str:
        if self._text is None:
            handle = self._handle or to_native(self.value)
            capacity = read(c_size_t, c.hunch_term_format, handle, None, 0) + 1
            buffer = create_string_buffer(capacity)
            c.hunch_term_format(handle, buffer, capacity, None)
            self._text = buffer.raw[:-1].decode()
        return self._text

    def __repr__(self) -> str:
        return f"Term.parse({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, Term) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __lt__(self, other: Term) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        return bool(c.hunch_term_compare(atom_handle(self), atom_handle(other)) < 0)

    def __reduce__(self) -> tuple[Any, ...]:
        # Users keep pickles, so these name only what is public.
        if self._plain is not None:
            return Term.of, (self._plain,)
        return (Term.parse, (self._name,)) if self._name in _BOUNDS else (Term, (self._name, *self._arguments))


TermLike: TypeAlias = Term | SupportsIndex | str | tuple["TermLike", ...]
"""What can be given as a term. A `str` is a string."""

AtomLike: TypeAlias = Term | str
"""What can be given as an atom. No string is an atom, so a `str` is the atom's text."""


def _trusted(name: str, arguments: tuple[Any, ...], plain: Any = None, text: str | None = None) -> Term:
    term = object.__new__(Term)
    term._name, term._arguments, term._plain, term._text, term._handle = name, arguments, plain, text, None
    return term


INFIMUM = _trusted("#inf", (), text="#inf")
"""`#inf`, the least term."""

SUPREMUM = _trusted("#sup", (), text="#sup")
"""`#sup`, the greatest term."""


def _wrap(value: Any) -> Term:
    return value if isinstance(value, Term) else _trusted("", value if isinstance(value, tuple) else (), value)


@lru_cache(maxsize=1024)
def check_name(name: str) -> None:
    make(c.hunch_term_free, c.hunch_term_new_function, c_string(name), None, 0)


def canonical(value: TermLike) -> Any:
    """Checks a value, and gives it in the form that arguments have."""
    if isinstance(value, Term):
        return value.value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, tuple):
        return tuple(map(canonical, value))
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"a term is an int, a str, a tuple or a Term, not {type(value).__name__}")
    number = operator.index(value)
    if not -(1 << 63) <= number < 1 << 63:
        raise OverflowError(f"{number} does not fit in 64 bits")
    return number


def _parse(text: str) -> c_void_p:
    return make(c.hunch_term_free, c.hunch_term_parse, *sized(text))


def as_atom(atom: AtomLike) -> Term:
    if isinstance(atom, Term):
        return atom
    if isinstance(atom, str):
        return Term.parse(atom)
    raise TypeError(f"an atom is a Term or its text, not {type(atom).__name__}")


def atom_handle(atom: AtomLike) -> c_void_p:
    """A term keeps its handle, since a host names the same atoms in call after call."""
    if isinstance(atom, str):
        return _parse(atom)
    term = as_atom(atom)
    if term._handle is None:
        term._handle = to_native(term.value)
    return term._handle


def to_native(value: Any) -> c_void_p:
    terms = to_list([value])
    return make(c.hunch_term_free, c.hunch_term_copy, c.hunch_list_get(terms, 0))


def from_native(term: c_void_p) -> Term:
    return _wrap(values_of(make(c.hunch_list_free, c.hunch_list_new, byref(term), 1))[0])


def to_list(values: Iterable[Any]) -> c_void_p:
    """Makes a list of canonical values."""
    nodes = bytearray()
    texts: dict[str, int] = {}
    for root in values:
        todo = [root]
        while todo:
            value = todo.pop()
            if isinstance(value, int):
                nodes += _NODE.pack(_INTEGER, 0, value)
            elif isinstance(value, str):
                nodes += _NODE.pack(_STRING, 0, texts.setdefault(value, len(texts)))
            else:
                name, arguments = ("", value) if isinstance(value, tuple) else (value._name, value._arguments)
                if name in _BOUNDS:
                    nodes += _NODE.pack(_BOUNDS[name], 0, 0)
                else:
                    nodes += _NODE.pack(_FUNCTION, len(arguments), texts.setdefault(name, len(texts)))
                    todo += reversed(arguments)
    # Arrays of words have the alignment that the nodes need.
    words = array("q", nodes)
    table = [text.encode() + b"\0" for text in texts]
    offsets = array("Q", accumulate(map(len, table), initial=0))
    count = len(nodes) // _NODE.size
    packed = c.hunch_packed(words.buffer_info()[0], count, b"".join(table), offsets.buffer_info()[0], len(table))
    return make(c.hunch_list_free, c.hunch_list_unpack, byref(packed))


def values_of(terms: c_void_p | int) -> list[Any]:
    """Reads a list as canonical values."""
    packed = c.hunch_packed()
    c.hunch_list_pack(terms, byref(packed))
    table = c_char_p.from_buffer(packed, c.hunch_packed.text.offset)
    texts = _table(cast(table, c_void_p), packed.offsets, packed.text_count)
    stack: list[Any] = []
    for kind, arity, value in reversed(
        list(_NODE.iter_unpack(string_at(packed.nodes, packed.node_count * _NODE.size)))
    ):
        if kind == _INTEGER:
            stack.append(value)
        elif kind == _STRING:
            stack.append(texts[value])
        elif kind != _FUNCTION:
            stack.append(INFIMUM if kind == _INFIMUM else SUPREMUM)
        elif arity:
            name, arguments = texts[value], tuple(stack[: -arity - 1 : -1])
            stack[-arity:] = [_trusted(name, arguments) if name else arguments]
        else:
            name = texts[value]
            stack.append(_trusted(name, (), text=None if name == "-" else name) if name else ())
    stack.reverse()
    return stack


def texts_of(terms: c_void_p) -> list[str]:
    text, offsets = c_void_p(), c_void_p()
    c.hunch_list_format(terms, byref(text), byref(offsets))
    return _table(text, offsets.value, c.hunch_list_count(terms))


def terms_of(terms: c_void_p) -> list[Term]:
    """Reads a list with the texts, which would otherwise take calls for each term that is printed or hashed."""
    result = list(map(_wrap, values_of(terms)))
    for term, text in zip(result, texts_of(terms), strict=True):
        term._text = text
    return result


def _table(text: c_void_p, offsets: int | None, count: int) -> list[str]:
    if not count or not offsets:
        return []
    data = string_at(text, c_uint64.from_address(offsets + 8 * count).value)
    texts = data[:-1].decode().split("\0")
    if len(texts) == count:
        return texts
    # Some text holds a NUL of its own.
    return [data[start : end - 1].decode() for start, end in pairwise(elements(c_uint64, offsets, count + 1))]
