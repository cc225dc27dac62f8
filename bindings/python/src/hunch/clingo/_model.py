"""Models, and what can be done while the search stands at one."""

from collections.abc import Iterable, Sequence

import hunch

from ._session import Session, term_of
from .core import OrderedEnum
from .symbol import Symbol
from .symbolic_atoms import SymbolicAtoms

_KEPT = hunch.Listing.TRUE_ATOMS, hunch.Listing.TRUE_TERMS


class ModelType(OrderedEnum):
    """What a model is."""

    StableModel = 0
    BraveConsequences = 1
    CautiousConsequences = 2


class _Symbols(list[Symbol]):
    def __str__(self) -> str:
        return f"[{', '.join(map(str, self))}]"


class SolveControl:
    """Narrows the running search. What is added here holds until that ends."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def add_nogood(self, literals: Sequence[tuple[Symbol, bool] | int]) -> None:
        """Rules out the further models in which all of the literals hold."""
        self._forbid(map(self._session.valued, literals))

    def add_clause(self, literals: Sequence[tuple[Symbol, bool] | int]) -> None:
        """Rules out the further models in which none of the literals holds."""
        self._forbid((atom, not value) for atom, value in map(self._session.valued, literals))

    def _forbid(self, values: Iterable[tuple[str, bool]]) -> None:
        self._session.checked(self._session.solver.add_nogood, [(term_of(atom), value) for atom, value in values])

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """As in `Control`."""
        return SymbolicAtoms(self._session)


class Model:
    """An answer set, or a set of consequences.

    The shown symbols and the costs stay valid. All else has to be read before the search goes on.
    """

    def __init__(
        self, session: Session, shown: hunch.Model, kind: ModelType, number: int, cost: tuple[int, ...], proven: bool
    ) -> None:
        self._session = session
        self._shown = shown
        self._kind = kind
        self._number = number
        self._cost = cost
        self._proven = proven
        self._is_current = True
        self._round = session.rounds
        self._listed: dict[hunch.Listing, list[str]] = {}
        self._extension: list[str] = []

    def __str__(self) -> str:
        return " ".join(map(str, self.symbols(shown=True)))

    def __repr__(self) -> str:
        return f"<Model {{{self}}}>"

    def _true(self, listing: hunch.Listing) -> list[str]:
        session = self._session
        if listing in self._listed:
            return self._listed[listing]
        if self._is_current:
            return self._listed.setdefault(listing, session.checked(session.solver.texts, listing))
        if self._round == session.rounds and session.shows_just_all_atoms():
            return self._shown.texts() if listing is hunch.Listing.TRUE_ATOMS else []
        raise RuntimeError("the search has left this model, so only its shown symbols can be read")

    def _keep(self) -> None:
        """Reads all that could be asked for later."""
        for listing in _KEPT if self._kind is ModelType.StableModel else ():
            self._true(listing)

    def _holds(self, atom: str) -> bool:
        if self._kind is not ModelType.StableModel:
            return atom in self._shown
        if not self._is_current:
            return atom in self._true(hunch.Listing.TRUE_ATOMS)
        return self._session.checked(self._session.solver.value, term_of(atom)) is not hunch.Value.FALSE

    def _selection(self, atoms: bool, terms: bool, shown: bool) -> list[list[str]]:
        if self._kind is not ModelType.StableModel:
            lists = [self._shown.texts()] if shown or atoms else []
            possible = self._session.listed(hunch.Listing.POSSIBLE_TERMS) if terms or atoms else {}
            if atoms and not shown and possible:
                lists = [[text for text in lists[0] if text not in possible or self._session.exists(text)]]
            return [*lists, [text for text in self._shown.texts() if text in possible]] if terms else lists
        lists = [self._true(hunch.Listing.TRUE_ATOMS)] if atoms else []
        if shown and not atoms:
            lists.append(self._shown.texts())
        elif shown or terms:
            lists.append(self._true(hunch.Listing.TRUE_TERMS))
        return lists

    def _complement(self, atoms: bool, terms: bool, shown: bool) -> list[list[str]]:
        session, lists = self._session, []
        if atoms or shown:
            predicates = session.predicates(hunch.Listing.PREDICATES if atoms else hunch.Listing.SHOWN_PREDICATES)
            true = set(self._selection(True, False, False)[0])
            lists.append([atom for each in predicates for atom in session.possible(*each) if atom not in true])
        if terms or shown:
            true = set(self._selection(False, True, False)[0])
            lists.append([term for term in session.listed(hunch.Listing.POSSIBLE_TERMS) if term not in true])
        return lists

    def symbols(
        self,
        atoms: bool = False,
        terms: bool = False,
        shown: bool = False,
        theory: bool = False,
        complement: bool = False,
    ) -> Sequence[Symbol]:
        """The true atoms, the shown terms, all that is shown, or what `extend` has added; or else the false ones."""
        lists = (self._complement if complement else self._selection)(atoms, terms, shown)
        if self._extension and theory and not complement:
            lists.append(self._extension)
        texts = lists[0] if len(lists) == 1 else list({text: None for each in lists for text in each})
        return _Symbols(map(Symbol, self._session.visible(texts)))

    def contains(self, atom: Symbol) -> bool:
        """Whether an atom is true, be it shown or not."""
        return self._holds(self._session.valued((atom, True))[0])

    def is_true(self, literal: int) -> bool:
        """Whether a literal holds."""
        return self._holds(self._session.atom_of(literal)) == (literal > 0)

    def is_consequence(self, literal: int) -> bool | None:
        """Whether a literal is a consequence, or None if further models may still change that."""
        holds = self.is_true(literal)
        is_open = self._kind is (ModelType.CautiousConsequences if holds else ModelType.BraveConsequences)
        return None if is_open and self._is_current else holds

    def extend(self, symbols: Iterable[Symbol]) -> None:
        """Adds symbols to those of `symbols(theory=True)`, which the command prints too."""
        self._extension += [symbol._text for symbol in symbols]

    @property
    def context(self) -> SolveControl:
        """What narrows the search that has found this model."""
        return SolveControl(self._session)

    @property
    def cost(self) -> list[int]:
        """The costs, from the highest priority on."""
        return list(self._cost)

    @property
    def priority(self) -> list[int]:
        """The priority of each cost."""
        return list(self._session.checked(self._session.solver.priorities)) if self._cost else []

    @property
    def number(self) -> int:
        """Its place among the models, from 1. The optimal models of `optN` count from 1 again."""
        return self._number

    @property
    def optimality_proven(self) -> bool:
        """Whether the costs are known to be the least."""
        return self._proven

    @property
    def thread_id(self) -> int:
        """Always 0, since one search checks and reports all models."""
        return 0

    @property
    def type(self) -> ModelType:
        """Whether it is an answer set or a set of consequences."""
        return self._kind
