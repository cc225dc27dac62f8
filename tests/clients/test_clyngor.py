"""Drives the command through clyngor, a client that was written for clingo."""

import importlib
import tempfile
import unittest
from pathlib import Path
from typing import Any

# It has no type annotations, and is not installed where the linters run.
clyngor = importlib.import_module("clyngor")

HUNCH = Path(__file__).resolve().parents[2] / "target/release/hunch"


def solve(program: str, **options: Any) -> Any:
    # clyngor would rather use clingo's own module, if that is installed.
    return clyngor.solve(inline=program, clingo_bin_path=str(HUNCH), use_clingo_module=False, **options)


class Clyngor(unittest.TestCase):
    def test_all_answers(self) -> None:
        answers = solve("1 { pick(1..n) } 2.", constants={"n": 3}, time_limit=600, options="--configuration=jumpy")
        picks = sorted(sorted(arguments[0] for _, arguments in answer) for answer in answers)
        self.assertEqual(picks, [[1], [1, 2], [1, 3], [2], [2, 3], [3]])
        self.assertEqual(answers.statistics["Models"], "6")
        self.assertIn("Directed", answers.statistics, "only Hunch has this counter")

    def test_no_answer(self) -> None:
        answers = solve("a. :- a.")
        self.assertEqual(list(answers), [])
        self.assertTrue(answers.is_unsatisfiable)

    def test_optimisation(self) -> None:
        answers = solve("2 { pick(1..5) }. #minimize { X@2 : pick(X); 7@1 : pick(1) }.")
        *_, last = answers.with_optimality
        self.assertEqual(last, ({("pick", (1,)), ("pick", (2,))}, (3, 7), True))

    def test_syntax_error(self) -> None:
        with tempfile.TemporaryDirectory() as folder, self.assertRaises(clyngor.ASPSyntaxError) as caught:
            file = Path(folder).resolve() / "broken.lp"
            file.write_text("a.\np(1 two).\n")
            list(solve("", files=[str(file)]))
        error = caught.exception
        self.assertEqual((error.filename, error.lineno, error.offset), (str(file), 2, 5))
        self.assertEqual(error.payload["char_end"], 8)

    def test_warning(self) -> None:
        self.assertEqual(list(solve("a :- b.")), [frozenset()])
        with self.assertRaises(clyngor.ASPWarning):
            list(solve("a :- b.", error_on_warning=True))
