"""Host functions and listeners."""

import gc
import weakref
from typing import Any

import hunch
from hunch import ErrorKind, Program, Term, WarningKind
from support import AWKWARD, PIGEONS, Case, answers, start


def refuse(*_: object) -> Any:
    raise LookupError(AWKWARD)


def forget(*_: object) -> Any:
    return None


class Functions(Case):
    def test_a_function_takes_and_gives_python_values(self) -> None:
        program = Program('p(@pair(1,"x",c)). q(@upto(2)). r(@upto(0)). s(@text()).')
        program.define_function("pair", lambda number, text, term: (number + 1, text + term.name))
        program.define_function("upto", lambda count: (Term("n", n) for n in range(count)))
        program.define_function("text", lambda: "ab")
        self.assertEqual(answers(start(program)), ['p((2,"xc")) q(n(0)) q(n(1)) s("ab")'])

    def test_a_function_may_use_another_solver(self) -> None:
        program = Program("p(@count(3)).")
        program.define_function("count", lambda size: len(list(hunch.solve(f"{{ a(1..{size}) }}."))))
        self.assertEqual(answers(start(program)), ["p(8)"])

    def test_a_failure_comes_out_unchanged_and_ends_the_solver(self) -> None:
        for function, exception in ((refuse, LookupError), (forget, TypeError)):
            program = Program("p(@f()).")
            program.define_function("f", function)
            solver = start(program)
            self.assertRaises(exception, solver.solve)
            with self.fails(ErrorKind.CALLBACK):
                solver.solve()

    def test_a_function_lives_as_long_as_a_solver_has_it(self) -> None:
        def function() -> int:
            return 1

        alive = weakref.ref(function)
        program = Program("p(@f()).")
        program.define_function("f", function)
        solver = start(program.copy())
        del function, program
        gc.collect()
        self.assertEqual(answers(solver), ["p(1)"])
        del solver
        gc.collect()
        self.assertIsNone(alive())


class Listeners(Case):
    def test_warnings(self) -> None:
        solver = start("a :- b.")
        warnings: list[hunch.ProgramWarning] = []
        solver.on_warning(warnings.append)
        solver.solve()
        (warning,) = warnings
        self.assertEqual(warning.kind, WarningKind.UNDEFINED_ATOM)
        self.assertIn(f"{warning.location}: info: {warning.message}", str(warning))

    def test_a_failing_listener_loses_no_model(self) -> None:
        for text in ("{ a }. c :- b.", "{ a }. c(1/0) :- a."):
            solver = start(text)
            solver.on_warning(refuse)
            self.assertRaises(LookupError, solver.solve)
            solver.on_warning(None)
            self.assertEqual(answers(solver), ["", "a"])

    def test_a_listener_cannot_call_its_own_solver(self) -> None:
        solver = start(PIGEONS)
        solver.on_progress(lambda _: solver.solve())
        with self.fails(ErrorKind.BUSY):
            solver.solve()

    def test_a_listener_may_close_its_solver(self) -> None:
        solver = start(PIGEONS)
        reports: list[hunch.Statistics] = []

        def listen(statistics: hunch.Statistics) -> None:
            reports.append(statistics)
            if statistics.conflicts:
                solver.close()

        solver.on_progress(listen)
        with self.fails(ErrorKind.INTERRUPTED):
            solver.solve()
        self.assertGreater(reports[-1].decisions, 0)

    def test_a_solver_that_its_listener_names_is_collected(self) -> None:
        def use() -> weakref.ref[hunch.Solver]:
            solver = start("a.")
            solver.on_progress(lambda _: solver.interrupt())
            return weakref.ref(solver)

        alive = use()
        gc.collect()
        self.assertIsNone(alive())
