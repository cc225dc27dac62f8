"""One call of `Control.solve`: from model to model, with clingo's counting and callbacks."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import hunch

from ._model import Model, ModelType
from ._session import Session
from .statistics import StatisticsMap

_KINDS = {
    "auto": ModelType.StableModel,
    "brave": ModelType.BraveConsequences,
    "cautious": ModelType.CautiousConsequences,
}
_SATISFIABLE, _UNSATISFIABLE, _EXHAUSTED, _INTERRUPTED = 1, 2, 4, 8


class SolveResult:
    """How a search has ended."""

    def __init__(self, flags: int) -> None:
        self._flags = flags

    def __str__(self) -> str:
        return {True: "SAT", False: "UNSAT", None: "UNKNOWN"}[self.satisfiable]

    def __repr__(self) -> str:
        return f"SolveResult({self._flags})"

    @property
    def satisfiable(self) -> bool | None:
        """Whether there is a model, or None if that is unknown."""
        return None if self.unknown else bool(self._flags & _SATISFIABLE)

    @property
    def unsatisfiable(self) -> bool | None:
        """Whether there is no model, or None if that is unknown."""
        return None if self.unknown else bool(self._flags & _UNSATISFIABLE)

    @property
    def unknown(self) -> bool:
        """Whether the search has ended before it could tell."""
        return not self._flags & (_SATISFIABLE | _UNSATISFIABLE)

    @property
    def exhausted(self) -> bool:
        """Whether the search has shown that there is no further model."""
        return bool(self._flags & _EXHAUSTED)

    @property
    def interrupted(self) -> bool:
        """Whether the search was interrupted or cancelled."""
        return bool(self._flags & _INTERRUPTED)


@dataclass(slots=True)
class Callbacks:
    on_model: Callable[[Model], bool | None] | None
    on_unsat: Callable[[Sequence[int]], None] | None
    on_statistics: Callable[[StatisticsMap, StatisticsMap], None] | None
    on_finish: Callable[[SolveResult], None] | None
    on_core: Callable[[Sequence[int]], None] | None
    on_last: Callable[[Model], None] | None


class Search:
    def __init__(
        self, session: Session, assumptions: list[tuple[str, bool]], callbacks: Callbacks, accumulated: StatisticsMap
    ) -> None:
        session.begin_search(assumptions)
        self._session = session
        self._solver = session.solver
        self._callbacks = callbacks
        self.plan = session.settings.plan
        self._kind = _KINDS[self.plan.enum_mode]
        self.own_statistics = StatisticsMap()
        self._accumulated = accumulated
        self._read_before = self._solver._statistics_to_read() if session.has_searched else None
        session.has_searched = True
        self.models = 0
        self.optimal = 0
        self.last: Model | None = None
        self.core: list[int] = []
        self._lower_bounds: tuple[int, ...] = ()
        self._flags = 0
        self._is_enough = False
        self.is_interrupted = False
        self.is_over = False
        # Whether `last` may be asked for more than its shown symbols: always, or only if it has costs.
        self.keeps_models = callbacks.on_last is not None
        self.keeps_best = False
        self._began = self._first = self._latest = self._ended = time.perf_counter()

    @property
    def result(self) -> SolveResult:
        return SolveResult(self._flags)

    @property
    def before(self) -> hunch.Statistics | None:
        """The work of the solver's earlier searches."""
        return self._read_before() if self._read_before else None

    def interrupt(self) -> None:
        """Any thread may call this."""
        self.is_interrupted = True
        self._solver.interrupt()

    def advance(self) -> Model | None:
        """Goes to the next model, or ends the search. An exception ends it too, without a callback."""
        if self.is_over:
            return None
        try:
            shown = None if self._is_enough else self._find()
            if shown is not None:
                return self._report(shown)
            self._finish()
        except BaseException:
            self.is_over = True
            raise
        return None

    def _find(self) -> hunch.Model | None:
        if self.last is not None and not self.is_interrupted:
            if self.keeps_models or (self.keeps_best and self.last._cost):
                self.last._keep()
            self.last._is_current = False
        while not self.is_interrupted:
            try:
                shown = self._solver.solve() if self.plan.conflicts is None else self._solve_within(self.plan.conflicts)
            except hunch.Stopped as stop:
                if stop.kind is hunch.ErrorKind.CONFLICT_LIMIT:
                    return None
            except hunch.Error as error:
                self._session.messages.fail(error, error.message)
            else:
                if shown is None:
                    self._flags |= _EXHAUSTED if self.models else _EXHAUSTED | _UNSATISFIABLE
                return shown
        self._flags |= _INTERRUPTED
        return None

    def _solve_within(self, conflicts: int) -> hunch.Model | None:
        spent = self._solver.statistics().conflicts - (self.before.conflicts if self.before else 0)
        self._solver.set_conflict_limit(max(conflicts - spent, 1))
        try:
            return self._solver.solve()
        finally:
            self._solver.set_conflict_limit(None)

    def _report(self, shown: hunch.Model) -> Model:
        plan, cost = self.plan, shown.costs
        self._latest = time.perf_counter()
        if not self.models:
            self._first = self._latest
        optimises = bool(cost) and plan.opt_mode != "enum"
        lists_optima = optimises and plan.opt_mode == "optN"
        is_proven = lists_optima and shown.is_optimal
        self.models += 1
        self.optimal += is_proven
        self._flags = _SATISFIABLE
        wanted = plan.models if plan.models >= 0 else not optimises and self._kind is ModelType.StableModel
        self._is_enough = 0 < wanted <= (self.optimal if lists_optima else self.models)
        if optimises and plan.good_enough and cost[: len(plan.good_enough)] <= plan.good_enough:
            self._is_enough = True
        number = self.optimal if is_proven else self.models
        model = self.last = Model(self._session, shown, self._kind, number, cost, is_proven)
        if optimises:
            self._tell_bounds()
        if self._callbacks.on_model is not None:
            goes_on = self._callbacks.on_model(model)
            self._is_enough |= goes_on is not None and not goes_on
        return model

    def _tell_bounds(self) -> None:
        earlier, self._lower_bounds = self._lower_bounds, self._solver.lower_bounds()
        if self._callbacks.on_unsat is not None and self._lower_bounds > earlier and any(self._lower_bounds):
            self._callbacks.on_unsat(list(self._lower_bounds))

    def _finish(self) -> None:
        callbacks, last = self._callbacks, self.last
        self._ended = time.perf_counter()
        if self._flags & _UNSATISFIABLE:
            literal_of = self._session.literal_of
            self.core = [literal_of(str(atom)) * (1 if value else -1) for atom, value in self._solver.core()]
        if last is not None and last._cost and self.plan.opt_mode != "enum":
            self._tell_bounds()
            if self._flags & _EXHAUSTED:
                last._proven = True
                self.optimal = self.optimal or 1
        self.is_over = True
        if callbacks.on_statistics is not None:
            callbacks.on_statistics(self.own_statistics, self._accumulated)
        if callbacks.on_finish is not None:
            callbacks.on_finish(self.result)
        if callbacks.on_last is not None and last is not None and not self._flags & _INTERRUPTED:
            callbacks.on_last(last)
        if callbacks.on_core is not None and self._flags & _UNSATISFIABLE:
            callbacks.on_core(self.core)

    def summary(self) -> dict[str, Any]:
        """Its part of clingo's statistics."""
        is_exhausted = bool(self._flags & _EXHAUSTED)
        times = {"solve": self._ended - self._began, "sat": self._first - self._began}
        return {
            "result": float(self._flags & (_SATISFIABLE | _UNSATISFIABLE)),
            "exhausted": float(is_exhausted),
            "costs": list(map(float, self.last._cost if self.last else ())),
            "lower": list(map(float, self._lower_bounds)),
            "times": times | {"unsat": self._ended - self._latest if is_exhausted else 0.0},
            "models": {"enumerated": float(self.models), "optimal": float(self.optimal)},
        }
