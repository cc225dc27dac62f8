"""Loading programs."""

import copy
import os
import pickle
import sys
import tempfile
from pathlib import Path
from unittest import skipUnless

import hunch
from hunch import ErrorKind, Location, Program, Solver, Term
from support import Case, answers, found, start


class Programs(Case):
    def test_text_bytes_and_files(self) -> None:
        program = Program("a.")
        program.add_bytes('b("ü").'.encode("utf-16"))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "größe.lp")
            path.write_text("c.")
            program.add_file(path)
            with self.fails(ErrorKind.UNSUPPORTED):
                program.add_text(f'#include "{path.as_posix()}".')
        with self.fails(ErrorKind.IO):
            program.add_file(path)
        self.assertEqual(answers(start(program)), ['a c b("ü")'])

    @skipUnless(sys.platform == "linux", "other systems demand Unicode")
    def test_a_path_need_not_be_utf8(self) -> None:
        program = Program()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, os.fsdecode(b"caf\xe9.lp"))
            path.write_text("a.")
            program.add_file(path)
            program.add_file(bytes(path))
            program.add_text("b.", name=str(path))
        self.assertEqual(answers(start(program)), ["a b"])

    def test_an_error_has_its_place_and_can_be_pickled(self) -> None:
        with self.assertRaises(hunch.Error) as caught:
            Program().add_text("a.\nb :- ,", "rules.lp")
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((error.kind, error.location), (ErrorKind.SYNTAX, Location("rules.lp", 2, 6)))
        self.assertIn(f"rules.lp:2:6: error: {error.message}", str(error))
        with self.fails(ErrorKind.UNSAFE):
            hunch.solve("p(X).")

    def test_facts(self) -> None:
        program = Program()
        program.add_fact("a(1)")
        program.add_facts([Term("b", "x"), "-c"])
        program.add_rows("d", ([n, -n] for n in (1, 2)))
        program.add_rows("e", ["xy", 1, Term("z"), (2, 3)])
        program.add_rows("f", [])
        expected = ["a(1)", 'b("x")', "-c", "d(1,-1)", "d(2,-2)", 'e("xy")', "e(1)", "e(z)", "e(2,3)"]
        self.assertCountEqual(found(start(program).solve()).texts(), expected)

    def test_refused_facts_add_nothing(self) -> None:
        program = Program()
        self.assertRaises(ValueError, program.add_facts, ["a", "1"])
        self.assertRaises(TypeError, program.add_facts, "ab")
        self.assertRaises(OverflowError, program.add_rows, "p", [1, 2**63])
        self.assertRaises(TypeError, program.add_rows, "p", [1, True])
        self.assertRaises(ValueError, program.add_rows, "P", [1])
        self.assertEqual(answers(start(program)), [""])

    def test_constants_and_copies(self) -> None:
        program = Program("#const n = 1. #const m = 1. p(n,m).")
        other = copy.copy(program)
        other.set_constant("n", 20)
        other.set_constant_text("m", "n+1")
        self.assertEqual((answers(start(program)), answers(start(other))), (["p(1,1)"], ["p(20,21)"]))

    def test_directives(self) -> None:
        program = Program("1 { a; b } 1. #heuristic a. [1]")
        number = program.add_directive("#heuristic b. [2]")
        self.assertIn("b", found(start(program).solve()))
        self.assertRaises(ValueError, program.remove_directive, number + 2**32)
        program.remove_directive(number)
        self.assertIn("a", found(start(program).solve()))

    def test_limits(self) -> None:
        program, facts = Program(), "".join(f"p({n})." for n in range(50_000))
        program.set_memory_limit(1000)
        with self.fails(ErrorKind.MEMORY_LIMIT):
            program.add_text(facts)
        program.set_memory_limit(None)
        program.set_time_limit(0)
        with self.fails(ErrorKind.TIME_LIMIT):
            program.add_text(facts)
        program.set_time_limit(float("inf"))
        program.interrupt()
        self.assertRaises(hunch.Stopped, program.add_text, facts)
        program.add_text("a.")
        self.assertEqual(answers(start(program)), ["a"])
        self.assertRaises(ValueError, program.set_time_limit, float("nan"))
        self.assertRaises(ValueError, program.set_memory_limit, -1)

    def test_closing_leaves_solvers_and_copies_alone(self) -> None:
        with Program("{ a }.") as program:
            solver, other = start(program), program.copy()
        program.close()
        self.assertEqual(answers(solver), ["", "a"])
        self.assertEqual(answers(start(other)), ["", "a"])
        with self.fails(ErrorKind.INVALID_STATE):
            Solver(program)
