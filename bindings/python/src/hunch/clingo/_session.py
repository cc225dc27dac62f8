"""The solver behind a `Control`, and what has to be known of its atoms."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeVar

import hunch

from . import script
from ._messages import Messages
from ._options import Plan, Settings
from .symbol import Symbol, is_atom, symbol_of, value_of

T = TypeVar("T")

# The predicate of the backend's atoms that have no symbol.
AUXILIARY = "_hunch_atom"
# No rule derives this one.
_FALSE = f"{AUXILIARY}(0)"


@lru_cache(maxsize=64)
def _empty_program(constants: tuple[tuple[str, str], ...]) -> hunch.Program:
    """Nothing changes it afterwards, so all controls can share it."""
    program = hunch.Program()
    program.allow_includes(True)
    for name, value in constants:
        program.set_constant_text(name, value)
    return program


# A term keeps its handle in the library.
term_of = lru_cache(maxsize=1 << 16)(hunch.Term.parse)


def results_of(returned: Any) -> list[Symbol]:
    """A function gives one symbol or several."""
    return list(returned) if isinstance(returned, Iterable) and not isinstance(returned, str) else [returned]


def _context_function(context: object, messages: Messages) -> Callable[..., list[hunch.TermLike]]:
    # The context may have changed by the time that a solver for other options asks again.
    known: dict[tuple[Any, ...], list[hunch.TermLike]] = {}

    def call(*values: Any) -> list[hunch.TermLike]:
        if values not in known:
            name = values[0]
            function = script.find_function(name) if context is None else getattr(context, name)
            if function is None:
                text = f"info: operation undefined: function '{name}' not found\n"
                messages.inform(hunch.WarningKind.UNDEFINED_OPERATION, text)
                return []
            known[values] = list(map(value_of, results_of(function(*map(symbol_of, values[1:])))))
        return known[values]

    return call


class Session:
    def __init__(self, settings: Settings, messages: Messages) -> None:
        self.settings = settings
        self.messages = messages
        # What the solver has been told of the options.
        self._plan = Plan(solver=settings.plan.solver)
        try:
            self.solver = self._new_solver(_empty_program(tuple(settings.constants)))
        except hunch.Error as error:
            messages.fail(error, "parsing failed")
        # Whether the solver's search is still at its start, and has no assumptions.
        self.is_fresh = True
        self._is_assuming = False
        self.has_searched = False
        self._has_context = False
        self._scripts_run = 0
        self.externals: dict[str, bool | None] = {}
        self._released: list[str] = []
        # The atom of each literal, and the way back. An atom gets its literal when somebody asks for that.
        self.atoms = [_FALSE]
        self.literals: dict[str, int] = {}
        self.has_auxiliary = False
        # The atoms that the backend has named but not defined. They are externals that no caller can see or set.
        self.placeholders: set[str] = set()
        self.rounds = 0
        self.backend_assumptions: list[int] = []
        # The listings since the program last changed.
        self._listed: dict[object, dict[str, None]] = {}

    def _new_solver(self, program: hunch.Program) -> hunch.Solver:
        solver = hunch.Solver(program, keep_scripts=True, keep_atoms=True, **dict(self.settings.plan.solver))
        solver.on_warning(self.messages.warn)
        return solver

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Makes a call that no interrupt is meant for. One that came too late for its search may still be waiting."""
        while True:
            try:
                return function(*arguments)
            except hunch.Error as error:
                if error.kind is not hunch.ErrorKind.INTERRUPTED:
                    raise

    def checked(self, function: Callable[..., T], *arguments: object) -> T:
        """The same, with clingo's kind of error."""
        try:
            return self.call(function, *arguments)
        except hunch.Error as error:
            self.messages.fail(error, "grounding stopped because of errors")

    def follow_options(self) -> None:
        plan, earlier = self.settings.plan, self._plan
        if plan is earlier:
            return
        if plan.solver != earlier.solver:
            self.solver = self.checked(self._new_solver, self.solver.to_program())
            self.is_fresh = True
            self._is_assuming = self.has_searched = False
            earlier = Plan()
            for atom, value in self.externals.items():
                self._if_external(self.solver.set_external, atom, value)
            for atom in self._released:
                self._if_external(self.solver.release_external, atom)
        if plan.enum_mode != earlier.enum_mode:
            self.solver.enum_mode = plan.enum_mode
        if plan.cost_bound != earlier.cost_bound:
            self.solver.set_cost_bound(plan.cost_bound)
        self._plan = plan

    def load(self, function: Callable[..., None], *arguments: object) -> None:
        try:
            self.call(function, *arguments)
        except hunch.Error as error:
            self.messages.fail(error, "parsing failed")

    def run_scripts(self) -> None:
        for text in self.solver.texts(hunch.Listing.SCRIPTS)[self._scripts_run :]:
            self._scripts_run += 1
            script.run(Symbol(text).arguments)

    def skip_scripts(self) -> None:
        self._scripts_run = len(self.solver.texts(hunch.Listing.SCRIPTS))

    def ground(self, parts: list[str], context: object = None) -> None:
        self.follow_options()
        self.rounds += 1
        self._listed.clear()
        if context is not None or self._has_context:
            self.solver.set_context(_context_function(context, self.messages))
            self._has_context = True
        try:
            self.call(self.solver.ground, parts)
        except hunch.Error as error:
            if error.kind is not hunch.ErrorKind.UNSUPPORTED or self._has_context:
                self.messages.fail(error, "grounding stopped because of errors")
            # Most programs call no function, and are spared a context.
            self._has_context = True
            self.ground(parts)
        self.is_fresh = not self._is_assuming

    def instantiate(self) -> None:
        """Does now what is not left to the search, if the caller could notice when that happens."""
        if self._has_context or self.messages.logger is not None:
            self.checked(self.solver.priorities)

    def begin_search(self, assumptions: list[tuple[str, bool]]) -> None:
        self.follow_options()
        if assumptions or not self.is_fresh:
            self.checked(self.solver.assume, [(term_of(atom), value) for atom, value in assumptions])
            self._is_assuming = bool(assumptions)
        self.is_fresh = False

    def assign(self, atom: str, value: bool | None) -> None:
        if self._if_external(self.solver.set_external, atom, value):
            self.externals[atom] = value

    def release(self, atom: str) -> None:
        if self._if_external(self.solver.release_external, atom):
            self._released.append(atom)
            self.externals.pop(atom, None)
            self._listed.pop(hunch.Listing.EXTERNALS, None)

    def _if_external(self, function: Callable[..., None], atom: str, *arguments: object) -> bool:
        def attempt() -> bool:
            with suppress(hunch.ArgumentError):
                function(term_of(atom), *arguments)
                return True
            return False

        return atom not in self.placeholders and self.checked(attempt)

    def literal_of(self, atom: str) -> int:
        literal = self.literals.setdefault(atom, len(self.atoms))
        if literal == len(self.atoms):
            self.atoms.append(atom)
        return literal

    def atom_of(self, literal: int) -> str:
        if abs(literal) >= len(self.atoms):
            # The caller counts on clingo's numbering, which follows the program.
            for predicate in self.predicates():
                for atom in self.possible(*predicate):
                    self.literal_of(atom)
        return self.atoms[abs(literal)] if abs(literal) < len(self.atoms) else _FALSE

    def valued(self, literal: tuple[Symbol, bool] | int) -> tuple[str, bool]:
        """The atom and the value of a literal in either form."""
        if isinstance(literal, int):
            return self.atom_of(literal), literal > 0
        symbol, value = literal
        return symbol._text if is_atom(symbol) else _FALSE, bool(value)

    def visible(self, atoms: list[str]) -> list[str]:
        return [atom for atom in atoms if not atom.startswith(AUXILIARY + "(")] if self.has_auxiliary else atoms

    def listed(self, listing: hunch.Listing) -> dict[str, None]:
        if listing not in self._listed:
            self._listed[listing] = dict.fromkeys(self.checked(self.solver.texts, listing))
        return self._listed[listing]

    def predicates(self, listing: hunch.Listing = hunch.Listing.PREDICATES) -> list[tuple[str, int]]:
        pairs = (Symbol(pair).arguments for pair in self.listed(listing))
        return [(name.string, arity.number) for name, arity in pairs if name.string != AUXILIARY]

    def shows_just_all_atoms(self) -> bool:
        is_all = self.listed(hunch.Listing.SHOWN_PREDICATES) == self.listed(hunch.Listing.PREDICATES)
        return is_all and not self.listed(hunch.Listing.POSSIBLE_TERMS)

    def possible(self, name: str, arity: int) -> dict[str, None]:
        if (name, arity) not in self._listed:
            self._listed[name, arity] = dict.fromkeys(self.checked(self.solver.possible_texts, name, arity))
        return self._listed[name, arity]

    def exists(self, atom: str) -> bool:
        name, _, rest = atom.partition("(")
        return atom in self.possible(name, len(Symbol(f"f({rest}" if rest else "f").arguments))
