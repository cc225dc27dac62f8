"""Holds Hunch's optima, bounds and rankings to the costs that clingo gives for all answer sets."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from hunch import Model, Solver, Stopped

from .case import Answer, Call, Run
from .expect import MismatchError, answer_of, expect_among, expect_consequences, expect_same, listed, remaining
from .reference import Reference

T = TypeVar("T")
Literals = list[tuple[str, bool]]


def satisfies(answer: Answer, literals: Literals) -> bool:
    return all((atom in answer.atoms) == value for atom, value in literals)


def resumed(call: Callable[[], T]) -> T:
    """Repeats a call until the conflict limit lets it end."""
    while True:
        try:
            return call()
        except Stopped:
            pass


class Optimisation:
    """Follows a series of calls. Each question has a search of its own.

    The two grounders differ in which priorities they see never to cost anything, so costs are compared on clingo's.
    """

    def __init__(self, solver: Solver, run: Run, reference: Reference) -> None:
        self.solver = solver
        self.reference = reference
        self.mode, *bound = dict(run.settings).get("opt-mode", "opt").split(",")
        self.bound = tuple(map(int, bound))
        self.assumptions: Literals = []
        self.hints: Literals = []

    def on_hunchs_priorities(self, answer: Answer) -> tuple[int, ...]:
        costs = dict(zip(self.reference.priorities, answer.costs, strict=True))
        return tuple(costs.get(priority, 0) for priority in self.solver.priorities())

    def read(self, model: Model) -> Answer:
        costs = dict(zip(self.solver.priorities(), model.costs, strict=True))
        aligned = tuple(costs.pop(priority, 0) for priority in self.reference.priorities)
        if any(costs.values()):
            raise MismatchError("wrong priority", f"Hunch finds the costs {costs} for {model}")
        return Answer(answer_of(model).atoms, aligned)

    def allowed(self) -> list[Answer]:
        answers = [answer for answer in self.reference.answers if satisfies(answer, self.assumptions)]
        if not self.bound:
            return answers
        return [answer for answer in answers if self.on_hunchs_priorities(answer)[: len(self.bound)] <= self.bound]

    def some_answer(self, number: int) -> Answer:
        answers = self.reference.answers
        return answers[number % len(answers)] if answers else Answer(frozenset(), self.reference.priorities)

    def set_bound(self, number: int, length: int, change: int) -> None:
        """To the first costs of some answer set, of which the last is changed a little."""
        costs = self.on_hunchs_priorities(self.some_answer(number))[:length]
        self.bound = (*costs[:-1], costs[-1] + change) if costs else ()
        self.solver.set_cost_bound(self.bound)

    def make(self, call: Call) -> None:
        literals = [(atom, bool(value)) for atom, value in call.literals]
        if call.name == "assume":
            self.assumptions = literals
        elif call.name == "bound":
            self.set_bound(*call.numbers)
        elif call.name == "start":
            whole = [(atom, True) for number in call.numbers for atom in sorted(self.some_answer(number).atoms)]
            self.hints = literals + whole
        else:
            self.ask(call)
            self.solver.set_conflict_limit(None)
            self.hints = []

    def ask(self, call: Call) -> None:
        self.solver.assume(self.assumptions)
        if stale := self.solver.lower_bounds():
            raise MismatchError("stale lower bound", f"a new search has the bounds {stale}")
        allowed = self.allowed()
        optimum = min((answer.costs for answer in allowed), default=())
        optimal = [answer for answer in allowed if answer.costs == optimum]
        if self.hints:
            self.solver.start_from(self.hints)
        if call.name == "solve":
            self.check_enumeration(allowed, optimal)
        elif call.name == "improve":
            self.check_improvement(call.numbers[0], allowed, optimal)
        elif call.name == "best":
            self.check_ranking(call.numbers[0], allowed)
        else:
            self.solver.enum_mode = "brave" if call.name == "brave" else "cautious"
            last = [Answer(answer.atoms) for answer in remaining(self.solver)[-1:]]
            expect_consequences(call.name, last, allowed if self.mode == "enum" else optimal)
            self.solver.enum_mode = "auto"

    def check_lower_bounds(self, optimal: list[Answer], is_proven: bool = False) -> None:
        lower = self.solver.lower_bounds()
        least = self.on_hunchs_priorities(optimal[0])
        if any(bound > cost for bound, cost in zip(lower, least, strict=False)) or (is_proven and lower != least):
            raise MismatchError("wrong lower bound", f"Hunch has the bounds {lower}\nthe optimum is {least}")

    def checked(self, model: Model, allowed: Iterable[Answer], optimal: list[Answer]) -> Answer:
        answer = self.read(model)
        if answer not in allowed:
            expect_among([answer], list(allowed))
        is_proven = model.is_optimal and bool(model.costs)
        if is_proven and answer not in optimal:
            raise MismatchError("false proof", f"Hunch proves {answer}\nclingo finds {listed(optimal)}")
        self.check_lower_bounds(optimal, is_proven)
        return answer

    def check_enumeration(self, allowed: list[Answer], optimal: list[Answer]) -> None:
        known, found, proven, has_costs = set(allowed), list[Answer](), list[Answer](), False
        for model in self.solver:
            has_costs = bool(model.costs)
            (proven if model.is_optimal and has_costs else found).append(self.checked(model, known, optimal))
        if any(satisfies(answer, self.hints) for answer in allowed) and found and not satisfies(found[0], self.hints):
            raise MismatchError("start ignored", f"Hunch starts with {found[0]}\nfrom {self.hints}")
        if self.mode == "enum" or not has_costs:
            expect_same(found, allowed)
            return
        costs = [answer.costs for answer in found]
        if costs != sorted(set(costs), reverse=True):
            raise MismatchError("no improvement", f"Hunch finds the costs {costs}")
        if found[-1] not in optimal:
            raise MismatchError("optimum missed", f"Hunch ends with {found[-1]}\nclingo finds {listed(optimal)}")
        self.check_lower_bounds(optimal, is_proven=True)
        expect_same(proven, optimal if self.mode == "optN" else [])

    def check_improvement(self, conflicts: int, allowed: list[Answer], optimal: list[Answer]) -> None:
        """Each call has only so many conflicts, so the bounds are seen on the way."""
        self.solver.set_conflict_limit(conflicts)
        best = None
        while model := resumed(self.solver.improve):
            before, best = best, self.checked(model, allowed, optimal)
            if before and best.costs > before.costs:
                raise MismatchError("best model lost", f"Hunch gives {best} after {before}")
            if model.is_optimal or not model.costs or self.solver.is_exhausted:
                break
        if (best not in optimal) if best else allowed:
            raise MismatchError("optimum missed", f"Hunch ends with {best}\nclingo finds {listed(optimal)}")

    def check_ranking(self, most: int, allowed: list[Answer]) -> None:
        self.solver.set_conflict_limit(2 if most % 2 else None)
        models = resumed(lambda: self.solver.best_models(most))
        self.solver.set_conflict_limit(None)
        found = [self.read(model) for model in models]
        expect_among(found, allowed)
        expect_same(found, list(set(found)))
        costs, least = [answer.costs for answer in found], sorted(answer.costs for answer in allowed)[:most]
        if costs != least:
            raise MismatchError("wrong ranking", f"Hunch finds the costs {costs}\nclingo finds {least}")
        if any(
            model.is_optimal != (answer.costs == least[0])
            for model, answer in zip(models, found, strict=True)
            if model.costs
        ):
            raise MismatchError("false proof", f"Hunch marks {[model.is_optimal for model in models]} of {costs}")
