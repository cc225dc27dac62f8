"""The atoms of the ground program. Reading those of a predicate grounds it in full, and no other."""

from collections.abc import Collection, Iterator

import hunch

from ._session import Session
from .symbol import Symbol, is_atom, is_name


class SymbolicAtom:
    """An atom that the rules could derive."""

    __slots__ = ("_session", "_text")

    def __init__(self, session: Session, text: str) -> None:
        self._session = session
        self._text = text

    @property
    def symbol(self) -> Symbol:
        """The atom itself."""
        return Symbol(self._text)

    @property
    def literal(self) -> int:
        """The number that stands for it in assumptions, nogoods and the backend."""
        return self._session.literal_of(self._text)

    @property
    def is_fact(self) -> bool:
        """Whether grounding has found it to be true."""
        return self._text in self._session.listed(hunch.Listing.FACTS)

    @property
    def is_external(self) -> bool:
        """Whether `Control.assign_external` can set it."""
        session = self._session
        return self._text in session.listed(hunch.Listing.EXTERNALS) and self._text not in session.placeholders

    def match(self, name: str, arity: int, positive: bool = True) -> bool:
        """Whether it has this name, number of arguments and sign."""
        return self.symbol.match(name, arity, positive)


class SymbolicAtoms(Collection[SymbolicAtom]):
    """All atoms that the rules could derive."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def __iter__(self) -> Iterator[SymbolicAtom]:
        session = self._session
        return (SymbolicAtom(session, atom) for each in session.predicates() for atom in session.possible(*each))

    def __len__(self) -> int:
        return sum(len(self._session.possible(*predicate)) for predicate in self._session.predicates())

    def __contains__(self, symbol: object) -> bool:
        return isinstance(symbol, Symbol) and is_atom(symbol) and self._session.exists(symbol._text)

    def __getitem__(self, symbol: Symbol) -> SymbolicAtom | None:
        return SymbolicAtom(self._session, symbol._text) if symbol in self else None

    def by_signature(self, name: str, arity: int, positive: bool = True) -> Iterator[SymbolicAtom]:
        """The atoms of one predicate."""
        session = self._session
        atoms = session.possible(name if positive else "-" + name, arity) if is_name(name) else {}
        return (SymbolicAtom(session, atom) for atom in atoms)

    @property
    def signatures(self) -> list[tuple[str, int, bool]]:
        """The name, the number of arguments and the sign of each predicate."""
        return [(name.removeprefix("-"), arity, name[0] != "-") for name, arity in self._session.predicates()]
