"""The object that grounds and solves."""

import os
import time
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, NoReturn, overload

import hunch

from ._messages import Messages
from ._missing import missing, refuse
from ._options import Settings
from ._search import Callbacks, Search, SolveResult
from ._session import Session
from .backend import Backend
from .configuration import Configuration
from .core import Logger
from .solving import Model, SolveHandle
from .statistics import StatisticsMap, of_solver
from .symbol import Function, Symbol, is_name
from .symbolic_atoms import SymbolicAtoms

BackendType = missing("clingo.BackendType", "output of ground programs here; the command has `--text`")

_NO_SEARCH: dict[str, Any] = {
    "result": 0.0,
    "exhausted": 0.0,
    "costs": [],
    "lower": [],
    "times": {"solve": 0.0, "sat": 0.0, "unsat": 0.0},
    "models": {"enumerated": 0.0, "optimal": 0.0},
}


def _block(name: str, parameters: Sequence[str], program: str) -> str:
    if name == "base" and not parameters:
        return program
    return f"#program {Function(name, map(Function, parameters))._text}. {program}"


def _part(name: str) -> str:
    """clingo takes any text as the name of a part."""
    return name if is_name(name) else "_hunch_part_" + name.encode().hex()


class Control:
    """Holds a program, grounds its parts and solves it.

    The arguments are options of clingo's command line, or of Hunch's. The logger gets at most `message_limit` warnings,
    which otherwise go to the standard error.
    """

    def __init__(self, arguments: Sequence[str] = (), logger: Logger | None = None, message_limit: int = 20) -> None:
        settings = Settings()
        settings.read(arguments)
        self._session = Session(settings, Messages(logger, message_limit, settings.muted))
        self._search: Search | None = None
        self._handle: Callable[[], SolveHandle | None] | None = None
        self._owes_interrupt = False
        self._calls = 0
        self._accumulated = StatisticsMap()
        self._cleans_up = True
        self._began = time.perf_counter(), time.process_time()

    @overload
    def add(self, name: str, parameters: Sequence[str], program: str) -> None: ...

    @overload
    def add(self, program: str) -> None: ...

    def add(self, *arguments: Any, **keywords: Any) -> None:
        """Adds statements to a part, or to `base` if only the program is given. They may `#include` files."""
        if len(arguments) + len(keywords) == 1:
            arguments = ("base", (), *arguments)
        self._add_block(*arguments, **keywords)

    def _add_block(self, name: str, parameters: Sequence[str], program: str, file: str = "<block>") -> None:
        session = self._session
        session.load(session.solver.add_text, _block(_part(name), parameters, program), file)
        if "#script" in program or "#include" in program:
            session.run_scripts()

    def load(self, path: str | os.PathLike[str]) -> None:
        """Adds the statements of a file, or of the standard input for `-`."""
        if path == "-":
            with open(0, encoding="utf-8", closefd=False) as piped:
                self._add_block("base", (), piped.read(), "-")
        else:
            self._session.load(self._session.solver.add_file, path)
            self._session.run_scripts()

    def load_aspif(self, files: Sequence[str]) -> None:
        """Adds ground programs in clingo's intermediate format. Unlike in clingo, this grounds `base`."""
        for file in files:
            self.load(file)
        self.ground()

    def ground(self, parts: Iterable[tuple[str, Sequence[Symbol]]] = (("base", ()),), context: object = None) -> None:
        """Adds parts with their arguments. Their rules see only the atoms that exist by now.

        The methods of the context compute `@name(...)`. Large rules are instantiated only as the search needs them, so
        those may be called later too.
        """
        session = self._between_searches()
        session.ground([Function(_part(name), values)._text for name, values in parts], context)
        session.instantiate()

    def _between_searches(self) -> Session:
        search = self._search
        if search is not None:
            if not search.is_over and (self._handle is None or self._handle() is not None):
                raise RuntimeError("this cannot be done while a search is running: close its handle first")
            search.is_over = True
            if search.last is not None:
                search.last._is_current = False
        return self._session

    @overload
    def solve(
        self,
        assumptions: Iterable[tuple[Symbol, bool] | int] = ...,
        on_model: Callable[[Model], bool | None] | None = ...,
        *callbacks: Callable[..., None] | None,
        yield_: Literal[False] = ...,
        async_: Literal[False] = ...,
        **named_callbacks: Callable[..., None] | None,
    ) -> SolveResult: ...

    @overload
    def solve(
        self,
        assumptions: Iterable[tuple[Symbol, bool] | int] = ...,
        on_model: Callable[[Model], bool | None] | None = ...,
        *callbacks: Callable[..., None] | None,
        yield_: Literal[True],
        async_: bool = ...,
        **named_callbacks: Callable[..., None] | None,
    ) -> SolveHandle: ...

    @overload
    def solve(
        self,
        assumptions: Iterable[tuple[Symbol, bool] | int] = ...,
        on_model: Callable[[Model], bool | None] | None = ...,
        *callbacks: Callable[..., None] | None,
        yield_: bool = ...,
        async_: Literal[True],
        **named_callbacks: Callable[..., None] | None,
    ) -> SolveHandle: ...

    def solve(  # type: ignore[misc]
        self,
        assumptions: Iterable[tuple[Symbol, bool] | int] = (),
        on_model: Callable[[Model], bool | None] | None = None,
        on_unsat: Callable[[Sequence[int]], None] | None = None,
        on_statistics: Callable[[StatisticsMap, StatisticsMap], None] | None = None,
        on_finish: Callable[[SolveResult], None] | None = None,
        on_core: Callable[[Sequence[int]], None] | None = None,
        on_last: Callable[[Model], None] | None = None,
        yield_: bool = False,
        async_: bool = False,
    ) -> SolveResult | SolveHandle:
        """Searches for models under the assumptions. With `yield_` or `async_` it gives a handle at once.

        `on_model` gets each model, and ends the search by returning False. `on_unsat` gets lower bounds on the costs.
        """
        session = self._between_searches()
        values = list(map(session.valued, [*(assumptions or ()), *session.backend_assumptions]))
        session.backend_assumptions.clear()
        callbacks = Callbacks(on_model, on_unsat, on_statistics, on_finish, on_core, on_last)
        search = self._search = self._new_search(values, callbacks)
        self._handle = None
        self._calls += 1
        if self._owes_interrupt:
            self._owes_interrupt = False
            search.is_interrupted = True
        if yield_ or async_:
            handle = SolveHandle(search, yield_, async_)
            self._handle = weakref.ref(handle)
            return handle
        while search.advance() is not None:
            pass
        return search.result

    def _new_search(self, assumptions: list[tuple[str, bool]], callbacks: Callbacks) -> Search:
        return Search(self._session, assumptions, callbacks, self._accumulated)

    def interrupt(self) -> None:
        """Stops the running search, or else the next one. Any thread may call this."""
        search = self._search
        if search is None or search.is_over:
            self._owes_interrupt = True
        else:
            search.interrupt()

    def assign_external(self, external: Symbol | int, truth: bool | None) -> None:
        """Makes an external true, false or (with None) free. Any other atom is left as it is."""
        session = self._between_searches()
        atom, is_positive = session.valued(external if isinstance(external, int) else (external, True))
        session.assign(atom, None if truth is None else bool(truth) == is_positive)

    def release_external(self, external: Symbol | int) -> None:
        """Makes an external false for good."""
        session = self._between_searches()
        session.release(session.valued(external if isinstance(external, int) else (external, True))[0])

    def backend(self) -> Backend:
        """Gives what adds ground statements, for use in a `with` block."""
        return Backend(self._between_searches())

    def add_project(self, atoms: Sequence[Symbol | int]) -> None:
        """Adds atoms to those that answer sets are projected on."""
        with self.backend() as backend:
            backend.add_project([atom if isinstance(atom, int) else backend.add_atom(atom) for atom in atoms])

    def cleanup(self) -> None:
        """Changes no answer in clingo, and has nothing to do here: a search keeps no atom that later parts need."""
        self._between_searches()

    def get_const(self, name: str) -> Symbol | None:
        """The value of a constant, if it has one."""
        pairs = self._session.checked(self._session.solver.texts, hunch.Listing.CONSTANTS)
        return {key.name: value for key, value in (Symbol(pair).arguments for pair in pairs)}.get(name)

    @property
    def configuration(self) -> Configuration:
        """The options."""
        return Configuration(self._session.settings)

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The atoms of the parts that have been grounded."""
        return SymbolicAtoms(self._session)

    @property
    def theory_atoms(self) -> Iterator[Any]:
        """There are none, since a program that has any is refused."""
        return iter(())

    @property
    def is_conflicting(self) -> bool:
        """Whether propagation alone shows that there is no model, whatever the externals are."""
        session = self._between_searches()
        session.begin_search([])
        is_refuted = session.checked(session.solver.step).kind is hunch.StepKind.EXHAUSTED
        return is_refuted and not session.listed(hunch.Listing.EXTERNALS)

    @property
    def statistics(self) -> dict[str, Any]:
        """The figures of the program, and of the latest search."""
        search, (wall, processor) = self._search, self._began
        summary = dict(search.summary() if search else _NO_SEARCH)
        summary["times"] = summary["times"] | {
            "total": time.perf_counter() - wall,
            "cpu": time.process_time() - processor,
        }
        summary |= {"call": float(max(self._calls - 1, 0)), "concurrency": float(len(self.configuration.solver))}
        own = {"user_step": search.own_statistics if search else {}, "user_accu": self._accumulated}
        return (
            of_solver(self._session.solver.statistics(), search.before if search else None) | {"summary": summary} | own
        )

    @property
    def enable_cleanup(self) -> bool:
        """Has no effect, as `cleanup` has none."""
        return self._cleans_up

    @enable_cleanup.setter
    def enable_cleanup(self, value: bool) -> None:
        self._cleans_up = value

    @property
    def enable_enumeration_assumption(self) -> bool:
        """Always true: no search leaves a trace in the answers of the next."""
        return True

    @enable_enumeration_assumption.setter
    def enable_enumeration_assumption(self, value: bool) -> None:
        if not value:
            refuse("Control.enable_enumeration_assumption = False", "nogoods that outlast their search")

    def register_propagator(self, propagator: object) -> NoReturn:
        """Hunch has no propagators in Python."""
        refuse("Control.register_propagator", "propagators in Python")

    def register_observer(self, observer: object, replace: bool = False) -> NoReturn:
        """Hunch has no observers."""
        refuse("Control.register_observer", "observers, since it does not make the whole ground program")

    def register_backend(self, *arguments: object, **keywords: object) -> NoReturn:
        """Hunch writes ground programs only in its command."""
        refuse("Control.register_backend", "output of ground programs here; the command has `--text`")

    def remove_minimize(self) -> NoReturn:
        """Hunch cannot take statements back here."""
        refuse("Control.remove_minimize", "way to take costs back; set `opt_mode` to `ignore`")

    def remove_project(self) -> NoReturn:
        """Hunch cannot take statements back here."""
        refuse("Control.remove_project", "way to take a projection back")

    def replace_project(self, atoms: object) -> NoReturn:
        """Hunch cannot take statements back here."""
        refuse("Control.replace_project", "way to take a projection back")
