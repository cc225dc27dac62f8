"""Models."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from ctypes import c_int64, c_void_p
from functools import cached_property
from typing import Any

from ._errors import ArgumentError
from ._native import c, c_string, elements, make, unsigned
from ._terms import Term, as_atom, atom_handle, check_name, terms_of, texts_of, to_list, values_of


class _Unpickled:
    """The contents of a model that comes from a pickle. The library makes models only by solving."""

    def __init__(self, texts: list[str], costs: tuple[int, ...], is_optimal: bool) -> None:
        self.texts = texts
        self.costs = costs
        self.is_optimal = is_optimal

    @cached_property
    def terms(self) -> dict[Term, None]:
        """An ordered set."""
        return dict.fromkeys(map(Term.parse, self.texts))

    @cached_property
    def all(self) -> c_void_p:
        return to_list(term.value for term in self.terms)

    def of(self, name: str, arity: int) -> c_void_p:
        check_name(name)
        functions = (term for term in self.terms if not isinstance(term.value, int | str))
        return to_list(term.value for term in functions if term.name == name and len(term.arguments) == arity)


class Model(Collection[Term]):
    """The shown atoms of an answer set, or a set of consequences. It is immutable, and outlives its solver.

    Solvers make models. The atoms stay in the library until they are read. A model can be pickled.
    """

    __slots__ = ("_handle", "_lender", "_unpickled")

    def __init__(self, handle: c_void_p, lender: c_void_p | None = None) -> None:
        self._handle = handle
        # The record that a borrowed handle lives in.
        self._lender = lender
        # If this is set, the handle is NULL.
        self._unpickled: _Unpickled | None = None

    def __copy__(self) -> Model:
        return self

    def __deepcopy__(self, memo: object) -> Model:
        return self

    def __getstate__(self) -> tuple[list[str], tuple[int, ...], bool]:
        return self.texts(), self.costs, self.is_optimal

    def __setstate__(self, state: tuple[list[str], tuple[int, ...], bool]) -> None:
        self._handle = c_void_p()
        self._lender = None
        self._unpickled = _Unpickled(*state)

    def __iter__(self) -> Iterator[Term]:
        return iter(terms_of(self._all()))

    def __len__(self) -> int:
        return int(c.hunch_list_count(self._all()))

    def __bool__(self) -> bool:
        """Even an empty model is true, so that `if solver.solve():` asks whether there is one."""
        return True

    def __contains__(self, atom: object) -> bool:
        """Whether an atom, given as a `Term` or as its text, is shown."""
        if not isinstance(atom, Term | str):
            return False
        if self._unpickled:
            return as_atom(atom) in self._unpickled.terms
        return bool(c.hunch_model_contains(self._handle, atom_handle(atom)))

    def __str__(self) -> str:
        return " ".join(self.texts())

    def __repr__(self) -> str:
        return f"<hunch.Model {{{self}}}>"

    def atoms(self, name: str, arity: int) -> list[Term]:
        """The shown atoms of one predicate."""
        return terms_of(self._of(name, arity))

    def rows(self, name: str, arity: int) -> list[tuple[Any, ...]]:
        """The arguments of the shown atoms of one predicate, as Python values."""
        atoms = self._of(name, arity)
        count = c.hunch_list_count(atoms)
        if not count or not arity:
            return [()] * count
        integers = (c_int64 * (arity * count))()
        try:
            c.hunch_list_integers(atoms, arity, integers, len(integers))
        except ArgumentError:
            return [atom.arguments if name else atom for atom in values_of(atoms)]
        return list(zip(*(integers[column::arity] for column in range(arity)), strict=True))

    def texts(self) -> list[str]:
        """The shown atoms as they are written in a program. This is much faster than `str` on each."""
        return self._unpickled.texts.copy() if self._unpickled else texts_of(self._all())

    @property
    def costs(self) -> tuple[int, ...]:
        """The costs, from the highest priority to the lowest. There are none if the program does not optimise."""
        if self._unpickled:
            return self._unpickled.costs
        count = c.hunch_model_cost_count(self._handle)
        return tuple(elements(c_int64, c.hunch_model_costs(self._handle), count)) if count else ()

    @property
    def is_optimal(self) -> bool:
        """Whether the costs were proven to be the least possible when the solver gave out this model."""
        return self._unpickled.is_optimal if self._unpickled else bool(c.hunch_model_is_optimal(self._handle))

    def _all(self) -> c_void_p:
        return self._unpickled.all if self._unpickled else make(c.hunch_list_free, c.hunch_model_atoms, self._handle)

    def _of(self, name: str, arity: int) -> c_void_p:
        if self._unpickled:
            return self._unpickled.of(name, unsigned(arity))
        return make(c.hunch_list_free, c.hunch_model_atoms_of, self._handle, c_string(name), unsigned(arity))
