"""Copying and pickling."""

import copy
import dataclasses
import gc
import pickle
from collections.abc import Callable

import hunch
from hunch import Model, Program, Term
from support import Case, answers, found, start

SHOWN = r'p(1,2). p(3,4). q("a\r",b). -r. :~ p(X,_). [X] #show 7. #show (1,2). #show (). #show #sup.'


def readings(model: Model) -> list[object]:
    signatures = [("p", 2), ("p", 1), ("q", 2), ("-r", 0), ("", 2), ("", 0)]
    tables = [(model.atoms(*each), model.rows(*each)) for each in signatures]
    members = [atom in model for atom in ("p(1, 2)", Term("-r"), Term.of(7), "p(2,1)", 7)]
    return [list(model), len(model), str(model), model.costs, model.is_optimal, tables, members]


class Copies(Case):
    def test_a_copied_model_outlives_the_original(self) -> None:
        ways: list[Callable[[Model], Model]] = [copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))]
        for duplicate in ways:
            for model in (found(start(SHOWN).improve()), start(SHOWN).best_models(1)[0], found(start("").solve())):
                expected, twin = readings(model), duplicate(duplicate(model))
                del model
                gc.collect()
                self.assertEqual(readings(twin), expected)

    def test_a_deep_term_in_a_model_is_pickled(self) -> None:
        model = found(start(f"p({'f(' * 5000}1{')' * 5000}).").solve())
        self.assertEqual(str(pickle.loads(pickle.dumps(model))), str(model))

    def test_a_copied_program_is_independent(self) -> None:
        @dataclasses.dataclass
        class Job:
            program: Program

        program = Program("a(@one()).")
        program.define_function("one", lambda: 1)
        twin = dataclasses.asdict(Job(program))["program"]
        program.add_text("b.")
        program.close()
        self.assertEqual(answers(start(twin)), ["a(1)"])

    def test_what_cannot_be_copied_says_so(self) -> None:
        solver = start("a.")
        for duplicate in (copy.copy, copy.deepcopy, pickle.dumps):
            self.assertRaisesRegex(TypeError, "a solver cannot be", duplicate, solver)
        self.assertRaisesRegex(TypeError, "a program cannot be pickled", pickle.dumps, hunch.Program())
        self.assertRaisesRegex(TypeError, "handle", copy.deepcopy, vars(solver))
        self.assertEqual(answers(solver), ["a"])
