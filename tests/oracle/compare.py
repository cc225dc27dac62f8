"""Holds Hunch's answers to clingo's."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise, product

import hunch
from hunch import Program, Solver

from .case import Agreed, Answer, Call, Case, Disagreed, Run, Skipped, Verdict
from .expect import MismatchError, answer_of, expect_among, expect_consequences, expect_same, listed, remaining
from .optima import Optimisation
from .reference import NoReferenceError, Reference, TooManyError, consult

IN_CLINGO = -1


def narrowings(answers: list[Answer], levels: int) -> Iterator[list[Answer]]:
    """Every way to get down to this many levels by dropping some on which all costs are 0."""
    present = range(len(answers[0].costs))
    zero = [level for level in present if not any(answer.costs[level] for answer in answers)]
    for dropped in combinations(zero, max(len(present) - levels, 0)):
        kept = [level for level in present if level not in dropped]
        yield [answer._replace(costs=tuple(answer.costs[level] for level in kept)) for answer in answers]


def on_common_levels(found: list[Answer], expected: list[Answer]) -> tuple[list[Answer], list[Answer]]:
    """A level that can never cost anything shows as 0, unless the grounder notices. The two notice different ones."""
    for levels in range(min(len(found[0].costs), len(expected[0].costs)), -1, -1) if found and expected else ():
        for ours, theirs in product(narrowings(found, levels), narrowings(expected, levels)):
            if {Answer(atoms, costs) for atoms, costs, _ in ours} <= set(theirs):
                return ours, theirs
    return found, expected


def on_levels(answers: list[Answer], own: Sequence[int], levels: list[int]) -> list[Answer]:
    """The answers with a cost for each of the levels. They have those of their own priorities."""
    costs = (dict(zip(own, answer.costs, strict=True)) for answer in answers)
    aligned = (tuple(each.get(level, 0) for level in levels) for each in costs)
    return [answer._replace(costs=each) for answer, each in zip(answers, aligned, strict=True)]


def check_optimisation(case: Case, solver: Solver, reference: Reference) -> None:
    found = remaining(solver)
    has_costs = bool(found and found[0].costs)
    levels = sorted({*solver.priorities(), *reference.priorities}, reverse=True)
    found = on_levels(found, solver.priorities(), levels)
    expected = on_levels(reference.answers, reference.priorities, levels)
    if not has_costs:
        expect_same([Answer(answer.atoms, answer.costs) for answer in found], expected)
        return
    expect_among([Answer(atoms, costs) for atoms, costs, _ in found], expected)
    optimum = min(answer.costs for answer in expected)
    improving = [answer.costs for answer in found if not answer.optimal]
    if any(later > earlier or later == earlier != () for earlier, later in pairwise(improving)):
        raise MismatchError("no improvement", f"Hunch finds the costs {improving}")
    if found[-1].costs != optimum:
        raise MismatchError("optimum missed", f"Hunch ends with {found[-1]}\nthe optimum is {list(optimum)}")
    if case.mode == "optN":
        optimal = [Answer(atoms, costs) for atoms, costs, proven in found if proven]
        expect_same(optimal, [answer for answer in expected if answer.costs == optimum])


def check_projection(case: Case, solver: Solver, reference: Reference) -> None:
    """Any answer set may stand for its class, so under `#project` only their number is fixed."""
    found = remaining(solver)
    expect_among(found, reference.answers)
    if "#project" not in case.text(with_directives=False):
        expect_same(found, reference.in_mode)
    elif len(found) != len(reference.in_mode):
        raise MismatchError("projection", f"Hunch finds {listed(found)}\nclingo finds {listed(reference.in_mode)}")


def numbers_like(atom: str, answers: list[Answer]) -> list[int]:
    """The integers that atoms end with which are otherwise like this one."""
    pattern = re.compile(re.escape(atom.rpartition(",")[0]) + r",(-?\d+)\)")
    matches = (pattern.fullmatch(shown) for answer in answers for shown in answer.atoms)
    return [int(match[1]) for match in matches if match]


class Conversation:
    """Follows a series of calls, and knows which answer sets are still to come."""

    def __init__(self, solver: Solver, reference: Reference) -> None:
        self.solver = solver
        self.reference = reference
        self.externals: dict[str, bool | None] = dict.fromkeys(reference.externals, False)
        self.assumptions: list[tuple[str, bool]] = []
        self.seen: list[Answer] = []
        self.directives: list[int] = []

    def answers_under(self, assumptions: list[tuple[str, bool]]) -> list[Answer]:
        literals = [*assumptions, *self.externals.items()]
        true, false = ({atom for atom, value in literals if value == wanted} for wanted in (True, False))
        return [
            answer
            for answer, named in zip(self.reference.answers, self.reference.named, strict=True)
            if true <= named and false.isdisjoint(named)
        ]

    def check_cores(self) -> None:
        for minimal in (False, True):
            blamed = self.solver.minimal_core() if minimal else self.solver.core()
            core = [(str(atom), value) for atom, value in blamed]
            if answers := self.answers_under(core):
                raise MismatchError("wrong core", f"{core} allows {listed(answers)}")
            if minimal and not all(self.answers_under(core[:i] + core[i + 1 :]) for i in range(len(core))):
                raise MismatchError("core not minimal", str(core))

    def make(self, call: Call) -> None:
        if call.name == "assume":
            self.assumptions = [(atom, bool(value)) for atom, value in call.literals]
            self.solver.assume(self.assumptions)
            self.seen = []
        elif call.name == "external":
            for atom, value in call.literals:
                if atom in self.externals:
                    self.externals[atom] = value
                    self.solver.set_external(atom, value)
                    self.seen = []
        elif call.name == "prefer":
            self.prefer(call.literals)
        else:
            self.ask(call, self.answers_under(self.assumptions))

    def prefer(self, literals: tuple[tuple[str, bool | None], ...]) -> None:
        """Replaces the added directives by one on the values `V` of each atom. The enumeration goes on."""
        for directive in self.directives:
            self.solver.remove_directive(directive)
        texts = (f"#heuristic {'T' if value else 'F'} {atom} : V = -3..9. [V]" for atom, value in literals)
        self.directives = [self.solver.add_directive(text) for text in texts]

    def check_range(self, atom: str, expected: list[Answer]) -> None:
        """The atom ends with the argument in question, and every atom is shown."""
        values = numbers_like(atom, expected)
        found = self.solver.range(atom, 1)
        if found != ((min(values), max(values)) if values else None):
            raise MismatchError("wrong range", f"Hunch finds {found} for {sorted(set(values))}")
        keys = {shown.rpartition(",")[0] for answer in expected for shown in answer.atoms}
        siblings = sorted(f"{key},0)" for key in keys if re.fullmatch(r"\w+\(\w+", key))
        for sibling, extent in zip(siblings, self.solver.ranges([(atom, 1) for atom in siblings]), strict=True):
            values = numbers_like(sibling, expected)
            if not extent.is_exact or extent.found != ((min(values), max(values)) if values else None):
                raise MismatchError("wrong range", f"Hunch finds {extent} for {sibling} in {sorted(set(values))}")

    def ask(self, call: Call, expected: list[Answer]) -> None:
        if call.name == "solve":
            self.seen += remaining(self.solver)
            expect_same(self.seen, expected)
        elif call.name == "solve-one":
            model = self.solver.solve()
            if model is None:
                expect_same(self.seen, expected)
            else:
                self.seen.append(answer_of(model))
                expect_among(self.seen, expected)
        elif call.name == "range":
            self.check_range(call.literals[0][0], expected)
            self.seen = []
            return
        else:
            model = self.solver.brave_consequences() if call.name == "brave" else self.solver.cautious_consequences()
            expect_consequences(call.name, [answer_of(model)] if model else [], expected)
            self.seen = []
        if not expected:
            self.check_cores()


def check_run(case: Case, run: Run, solver: Solver, reference: Reference) -> None:
    match case.mode:
        case "all":
            expect_same(remaining(solver), reference.answers)
        case "opt" | "optN":
            check_optimisation(case, solver, reference)
        case "project":
            check_projection(case, solver, reference)
        case "brave" | "cautious":
            expect_consequences(case.mode, remaining(solver)[-1:], reference.answers)
        case "calls" | "costs":
            conversation = (
                Conversation(solver, reference) if case.mode == "calls" else Optimisation(solver, run, reference)
            )
            for number, call in enumerate(case.calls, 1):
                try:
                    conversation.make(call)
                except MismatchError as mismatch:
                    raise MismatchError(mismatch.kind, f"in call {number}: {mismatch.detail}") from None


def check_runs(case: Case, reference: Reference, announce: Callable[[int], None]) -> Verdict:
    programs: dict[bool, Program] = {}
    for index, run in enumerate(case.runs):
        announce(index)
        try:
            lines = case.lines(run.with_directives)
            first = max(len(case.statements) - case.added, 0) if case.added else len(lines)
            if run.with_directives not in programs:
                programs[run.with_directives] = Program("\n".join(lines[:first]))
            with Solver(programs[run.with_directives], **dict(case.settings(run))) as solver:
                for number, line in enumerate(lines[first:]):
                    for _ in range(1 + number % 3):
                        solver.solve()
                    solver.add_group(str(number), line)
                check_run(case, run, solver, reference)
        except MismatchError as mismatch:
            return Disagreed(run, mismatch.kind, mismatch.detail)
        except hunch.Error as error:
            return Disagreed(run, "error: " + re.sub(r"`[^`]*`|\d+", "_", error.message), error.message)
    return Agreed(len(reference.answers))


def judge(case: Case, announce: Callable[[int], None]) -> Verdict:
    """Before each piece of work, `announce` is told the index of the run, or `IN_CLINGO`."""
    announce(IN_CLINGO)
    try:
        reference = consult(case)
    except NoReferenceError as error:
        return Skipped(str(error))
    verdict = check_runs(case, reference, announce)
    if isinstance(verdict, Disagreed):
        announce(IN_CLINGO)
        try:
            second = consult(case, careful=True)
        except TooManyError:
            return Skipped("clingo finds too many answer sets once its known faults are avoided", suspect=True)
        except NoReferenceError:
            return verdict
        differs = Counter(second.answers) != Counter(reference.answers)
        if differs and isinstance(check_runs(case, second, announce), Agreed):
            return Skipped("clingo answers as Hunch does once its known faults are avoided", suspect=True)
    return verdict
