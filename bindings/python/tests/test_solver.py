"""Solving, configuring and steering."""

from typing import Any

import hunch
from hunch import ErrorKind, ObstacleKind, Regime, StepKind, Term, Value
from support import PIGEONS, Case, answers, found, start


class Solving(Case):
    def test_solve_yields_all_models(self) -> None:
        self.assertEqual(answers(hunch.solve("{ a; b }.")), ["", "a", "a b", "b"])
        self.assertEqual(answers(hunch.solve("a. :- a.")), [])

    def test_models_come_one_by_one(self) -> None:
        solver = start("{ p(1..100) }.")
        self.assertIsNotNone(next(iter(solver)))
        self.assertEqual((solver.statistics().models, solver.is_exhausted), (1, False))

    def test_options(self) -> None:
        self.assertEqual(answers(hunch.solve("{ a; b }. #show a/0.", project=True, seed=3)), ["", "a"])
        self.assertEqual(answers(hunch.solve("a. #show.", all_atoms=True)), ["a"])
        self.assertRaises(ValueError, hunch.solve, "a.", colour="red")

    def test_optimisation(self) -> None:
        solver = start("1 { p(1..5) }. #minimize { X@2 : p(X); -X@1 : p(X) }.")
        costs = [model.costs for model in solver]
        best = found(solver.model())
        self.assertEqual((costs[-1], str(best), best.is_optimal, solver.is_exhausted), ((1, -1), "p(1)", True, True))

    def test_consequences(self) -> None:
        solver = start("1 { a; b } 1. c.")
        self.assertEqual(answers([solver.brave_consequences(), solver.cautious_consequences()]), ["a b c", "c"])
        solver.enum_mode = "cautious"
        self.assertEqual((solver.enum_mode, str(list(solver)[-1])), ("cautious", "c"))
        self.assertRaises(ValueError, setattr, solver, "enum_mode", "bold")

    def test_assumptions_and_cores(self) -> None:
        solver = start("{ a; b; c }. :- a, not b.")
        solver.assume({"a": True, "c": False})
        self.assertEqual(answers(solver), ["a b"])
        solver.assume(["c", Term("a"), ("b", False)])
        self.assertRaises(ValueError, solver.assume, ["1"])
        self.assertIsNone(solver.solve())
        core = [(Term("a"), True), ("b", False)]
        self.assertLessEqual(set(core), set(solver.core()))
        self.assertEqual(solver.minimal_core(), core)
        solver.assume()
        self.assertEqual(len(list(solver)), 6)
        with self.fails(ErrorKind.INVALID_STATE):
            solver.core()

    def test_externals(self) -> None:
        solver = start("#external e.")
        for value, expected in ((True, ["e"]), (None, ["", "e"]), (False, [""])):
            solver.set_external("e", value)
            self.assertEqual(answers(solver), expected)
        wrong: Any = Value.FALSE
        self.assertRaises(TypeError, solver.set_external, "e", wrong)

    def test_limits_stop_a_call_that_can_be_repeated(self) -> None:
        solver = start(PIGEONS)
        solver.set_conflict_limit(5)
        with self.fails(ErrorKind.CONFLICT_LIMIT):
            solver.solve()
        solver.set_conflict_limit(None)
        solver.set_time_limit(0.001)
        with self.fails(ErrorKind.TIME_LIMIT):
            solver.solve()

    def test_an_iterator_goes_on_after_an_interrupt(self) -> None:
        solver = start("{ a; b }.")
        models = iter(solver)
        first = next(models)
        solver.interrupt()
        self.assertRaises(hunch.Stopped, next, models)
        self.assertEqual(answers([first, *models]), ["", "a", "a b", "b"])


class Steering(Case):
    RULES = "{ p(1..2); q; r }.\n#heuristic p(X) : X = 1..2. [X@3]\n#heuristic r : q."

    def test_steps_tell_their_cause(self) -> None:
        solver = start(self.RULES)
        best = solver.best_directives(5)
        self.assertEqual([step.atom for step in best], [Term("p", 2), Term("p", 1)])
        step = solver.step()
        self.assertEqual((step, step.kind, step.value), (best[0], StepKind.DECISION, True))
        self.assertEqual(
            step.cause, hunch.Cause(weight=2, level=3, location=hunch.Location("<text>", 2, 1), directive=0)
        )
        self.assertEqual((solver.value("p(2)"), solver.value("q")), (Value.TRUE, Value.UNASSIGNED))
        while (step := solver.step()).kind is not StepKind.MODEL:
            pass
        self.assertEqual((step.atom, step.value, step.cause), (None, None, None))
        self.assertIn("p(1)", found(solver.model()))

    def test_the_host_decides_and_changes_directives(self) -> None:
        solver = start(self.RULES)
        (obstacle,) = solver.why_not("r")
        self.assertEqual(
            (obstacle.kind, obstacle.directive, obstacle.location.line), (ObstacleKind.CONDITION_FAILS, 1, 3)
        )
        self.assertIn("q", obstacle.message)
        solver.decide("p(2)", False)
        self.assertEqual(solver.value("p(2)"), Value.FALSE)
        solver.remove_directive(0)
        number = solver.add_directive("#heuristic F q.")
        step = solver.step()
        self.assertEqual((step.atom, step.value, step.cause and step.cause.directive), (Term("q"), False, number))

    def test_the_profile_has_rows(self) -> None:
        solver = start(self.RULES, grounding="eager")
        solver.solve()
        profile = solver.profile()
        self.assertEqual([row.location.line for row in profile.directives], [2, 3])
        self.assertEqual(profile.directives[0].decisions, 2)
        self.assertIn((1, Regime.EAGER), [(row.location.line, row.regime) for row in profile.rules])
