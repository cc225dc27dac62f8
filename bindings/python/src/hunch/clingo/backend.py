"""Ground statements over numbered atoms. They are written out as one text when the `with` block ends."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from ._missing import missing, refuse
from ._session import AUXILIARY, Session
from .core import OrderedEnum, TruthValue
from .symbol import Symbol, is_atom

TheorySequenceType = missing("clingo.TheorySequenceType", "theory atoms")


class Observer:
    """The base of what `Control.register_observer` would take."""


class HeuristicType(OrderedEnum):
    """The modifiers of `#heuristic`."""

    Level = 0
    Sign = 1
    Factor = 2
    Init = 3
    True_ = 4
    False_ = 5


class Backend:
    """Adds ground statements. A literal is the number of an atom, or its negative for `not`."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._clear()

    def _clear(self) -> None:
        self._statements: list[str] = []
        self._named: set[int] = set()
        self._defined: set[int] = set()
        self._externals: dict[str, TruthValue] = {}

    def __enter__(self) -> Backend:  # noqa: PYI034
        return self

    def __exit__(self, *exception: object) -> None:
        session, statements, externals = self._session, self._statements, self._externals
        undefined = [session.atoms[atom] for atom in sorted(self._named - self._defined)]
        # Later rules have to see such an atom, and may define it.
        placeholders = [atom for atom in undefined if not session.exists(atom)]
        self._clear()
        if not statements and not placeholders:
            return
        part = f"_hunch_backend_{session.rounds}"
        text = "\n".join([f"#program {part}.", *statements, *(f"#external {atom}." for atom in placeholders)])
        session.load(session.solver.add_text, text, "<backend>")
        session.ground([part])
        session.placeholders.update(placeholders)
        session.placeholders.difference_update(externals)
        for atom, value in externals.items():
            if value is TruthValue.Release:
                session.release(atom)
            elif atom in session.externals:
                session.assign(atom, None if value is TruthValue.Free else value is TruthValue.True_)

    def add_atom(self, symbol: Symbol | None = None) -> int:
        """Gives the number of an atom, or of a new one that has no symbol and is never shown."""
        session = self._session
        if symbol is None:
            session.has_auxiliary = True
            atom = session.literal_of(f"{AUXILIARY}({len(session.atoms)})")
        elif is_atom(symbol):
            atom = session.literal_of(symbol._text)
        else:
            raise RuntimeError(f"`{symbol}` is not an atom")
        self._named.add(atom)
        return atom

    def _atom(self, atom: int) -> str:
        if not 0 < atom < len(self._session.atoms):
            raise RuntimeError(f"{atom} is not the number of an atom: `add_atom` and `SymbolicAtom.literal` give those")
        return self._session.atoms[atom]

    def _literal(self, literal: int) -> str:
        return self._atom(literal) if literal > 0 else "not " + self._atom(-literal)

    def _body(self, literals: Iterable[int]) -> str:
        return ",".join(map(self._literal, literals)) or "#true"

    def _rule(self, head: Sequence[int], body: str | None, choice: bool) -> None:
        atoms = ";".join(map(self._atom, head))
        self._defined.update(head)
        atoms = f"{{{atoms}}}" if choice else atoms or "#false"
        self._statements.append(f"{atoms}." if body is None else f"{atoms} :- {body}.")

    def add_rule(self, head: Sequence[int], body: Sequence[int] = (), choice: bool = False) -> None:
        """Adds a rule whose head is a disjunction or a choice."""
        self._rule(head, self._body(body) if body else None, choice)

    def add_weight_rule(
        self, head: Sequence[int], lower: int, body: Sequence[tuple[int, int]], choice: bool = False
    ) -> None:
        """Adds a rule whose body holds if the weights of its true literals add up to `lower` at least."""
        terms = (f"{weight:d},{place}:{self._literal(literal)}" for place, (literal, weight) in enumerate(body))
        self._rule(head, f"#sum{{{';'.join(terms)}}} >= {lower:d}", choice)

    def add_external(self, atom: int, value: TruthValue = TruthValue.False_) -> None:
        """Declares an atom external, with a value."""
        name = {TruthValue.Free: "free", TruthValue.True_: "true"}.get(value, "false")
        self._statements.append(f"#external {self._atom(atom)}. [{name}]")
        self._externals[self._atom(atom)] = value
        self._defined.add(atom)

    def add_minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        """Adds the weights of the true literals to the costs of a priority."""
        for body, weight in [*((self._literal(literal), weight) for literal, weight in literals), ("#true", 0)]:
            key = f"{AUXILIARY},{self._session.rounds},{len(self._statements)}"
            self._statements.append(f":~ {body}. [{weight:d}@{priority:d},{key}]")

    def add_project(self, atoms: Sequence[int]) -> None:
        """Adds atoms to those that answer sets are projected on."""
        self._statements += [f"#project {self._atom(atom)}." for atom in atoms]

    def add_assume(self, literals: Sequence[int]) -> None:
        """Adds assumptions to the next search."""
        self._session.backend_assumptions += literals

    def add_heuristic(
        self, atom: int, type_: HeuristicType, bias: int, priority: int, condition: Sequence[int]
    ) -> None:
        """Adds a `#heuristic` statement with a modifier."""
        bracket = f"[{bias:d}@{priority:d},{type_.name.lower().removesuffix('_')}]"
        self._statements.append(f"#heuristic {self._atom(atom)} : {self._body(condition)}. {bracket}")

    def add_acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        """Adds an `#edge` statement."""
        self._statements.append(f"#edge (({AUXILIARY},{node_u:d}),({AUXILIARY},{node_v:d})) : {self._body(condition)}.")

    def _add_theory(self, *arguments: Any, **keywords: Any) -> NoReturn:
        refuse("Backend.add_theory_...", "theory atoms")

    add_theory_atom = add_theory_atom_with_guard = add_theory_element = _add_theory
    add_theory_term_function = add_theory_term_number = add_theory_term_sequence = _add_theory
    add_theory_term_string = add_theory_term_symbol = _add_theory
