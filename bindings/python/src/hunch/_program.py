"""Programs."""

from __future__ import annotations

import os
from array import array
from collections.abc import Callable, Iterable
from ctypes import c_int64, c_uint32, c_void_p
from itertools import chain
from typing import Any, NoReturn

from ._callbacks import host_function
from ._loading import interruptibly
from ._native import c, c_label, c_string, make, read, sized, unsigned
from ._resource import Resource, limit, milliseconds
from ._terms import AtomLike, Term, TermLike, as_atom, atom_handle, canonical, to_list, to_native


class Program(Resource):
    """Rules, facts, constants and directives, parsed once for any number of solvers.

    A call that fails leaves the program as it was.
    """

    def __init__(self, text: str = "") -> None:
        self._adopt(make(c.hunch_program_free, c.hunch_program_new), [])
        self._is_empty = True
        if text:
            self.add_text(text)

    def _adopt(self, handle: c_void_p, functions: list[object]) -> None:
        super().__init__(handle, make(c.hunch_interrupter_free, c.hunch_program_interrupter, handle))
        # The callbacks that the library may call. Copies and solvers keep them alive too.
        self._functions = functions
        self._is_empty = False

    def _load(self, function: Callable[..., None], *arguments: object) -> None:
        self._is_empty = False
        interruptibly(self._interrupter, function, self._handle, *arguments)

    def _compile(self, *arguments: object) -> None:
        """An empty program takes less time than the thread that would let Ctrl-C in."""
        if self._is_empty:
            c.hunch_solver_new(self._handle, *arguments)
        else:
            self._load(c.hunch_solver_new, *arguments)

    def copy(self) -> Program:
        """A copy with the same host functions, so that one encoding can be given different facts."""
        copy = object.__new__(Program)
        copy._adopt(make(c.hunch_program_free, c.hunch_program_copy, self._handle), self._functions.copy())
        return copy

    def __copy__(self) -> Program:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Program:
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a program cannot be pickled: pickle its text and its facts")

    def add_text(self, text: str, name: str = "<text>") -> None:
        """Adds statements. Locations give the name in place of a file."""
        self._load(c.hunch_program_add_text, c_label(name), *sized(text))

    def add_bytes(self, contents: bytes, name: str = "<bytes>") -> None:
        """Adds the contents of a file, which are UTF-8, or UTF-16 with a byte-order mark."""
        data = memoryview(contents).tobytes()
        self._load(c.hunch_program_add_bytes, c_label(name), data, len(data))

    def add_file(self, path: str | bytes | os.PathLike[str] | os.PathLike[bytes]) -> None:
        """Adds the statements in a file, unless it has been added or included before and has not changed since."""
        self._load(c.hunch_program_add_file, c_string(os.fsencode(path)))

    def add_fact(self, atom: AtomLike) -> None:
        """Adds a fact."""
        self._is_empty = False
        c.hunch_program_add_fact(self._handle, atom_handle(atom))

    def add_facts(self, atoms: Iterable[AtomLike]) -> None:
        """Adds facts: all of them, or none."""
        if isinstance(atoms, str):
            raise TypeError("add_facts takes a collection of atoms; add_text takes statements")
        self._load(c.hunch_program_add_facts, to_list(as_atom(atom).value for atom in atoms))

    def add_rows(self, name: str, rows: Iterable[Iterable[TermLike] | TermLike]) -> None:
        """Adds a fact for each row of arguments: `add_rows("in", [(1, "hall")])` gives `in(1,"hall").`

        A row that is an integer, a string or a `Term` is the only argument of its fact.
        """
        table: list[tuple[Any, ...]] = [
            tuple(row) if isinstance(row, Iterable) and not isinstance(row, str) else (row,) for row in rows
        ]
        if len(set(map(len, table))) == 1 and set(map(type, chain.from_iterable(table))) == {int}:
            integers = array("q", chain.from_iterable(table))
            block = (c_int64 * len(integers)).from_buffer(integers)
            self._load(c.hunch_program_add_integer_facts, c_string(name), len(table[0]), block, len(table))
        else:
            self.add_facts(Term(name, *row) for row in table)

    def set_constant(self, name: str, value: TermLike) -> None:
        """Sets a constant. This overrides `#const`."""
        c.hunch_program_set_constant(self._handle, c_string(name), to_native(canonical(value)))

    def set_constant_text(self, name: str, text: str) -> None:
        """Sets a constant to a term that is written as in a program, and may use arithmetic and other constants."""
        interruptibly(self._interrupter, c.hunch_program_set_constant_text, self._handle, c_string(name), *sized(text))

    def add_directive(self, text: str) -> int:
        """Adds one `#heuristic` statement, and gives its number."""
        return read(c_uint32, self._load, c.hunch_program_add_directive, *sized(text))

    def remove_directive(self, directive: int) -> None:
        """Removes a directive by its number. Solvers that were made before keep it."""
        c.hunch_program_remove_directive(self._handle, unsigned(directive, 32))

    def allow_includes(self, allowed: bool) -> None:
        """Allows or forbids `#include` in all later loads. At first files may include, and texts and bytes may not."""
        c.hunch_program_allow_includes(self._handle, bool(allowed))

    def define_function(self, name: str, function: Callable[..., TermLike | Iterable[TermLike]]) -> None:
        """Defines `@name(...)` for the solvers that are made from now on.

        The function gets Python values. It returns one, or any number of them in an iterable that is no tuple and no
        string. A solver remembers each result. An exception comes out of the solver's call, and ends that solver.
        """
        callback = host_function(function)
        self._functions.append(callback)
        c.hunch_program_define_function(self._handle, c_string(name), callback, None, None)

    def set_time_limit(self, seconds: float | None) -> None:
        """Limits the time of each later load, and of making each solver. None lifts the limit."""
        c.hunch_program_set_time_limit(self._handle, milliseconds(seconds))

    def set_memory_limit(self, size: int | None) -> None:
        """Limits the bytes that the program takes. None lifts the limit. A solver has the option `memory_limit`."""
        c.hunch_program_set_memory_limit(self._handle, limit(size))
