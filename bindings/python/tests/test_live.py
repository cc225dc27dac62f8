"""Changing the program of a solver."""

from hunch import ErrorKind, Listing, Program, Solver, Term
from support import Case, answers, start


class LiveTest(Case):
    def test_facts_and_groups_come_and_go(self) -> None:
        solver = start("p(1).")
        solver.add_facts([Term("p", 2)])
        solver.add_group("copy", "q(X) :- p(X).")
        solver.remove_facts(["p(1)"])
        with self.fails(ErrorKind.UNSAFE):
            solver.add_group("copy", "q(X).")
        self.assertRaises(TypeError, solver.add_facts, "p(3)")
        self.assertEqual(answers(solver), ["p(2) q(2)"])
        solver.remove_group("copy")
        self.assertEqual(answers(solver), ["p(2)"])

    def test_parts_are_added_and_externals_released(self) -> None:
        solver = start("#program step(t). at(t). #program last. #external e. [true]")
        solver.add_part("step", 7)
        solver.add_part("last")
        with self.fails(ErrorKind.INVALID_ARGUMENT):
            solver.add_part("step")
        self.assertEqual(answers(solver), ["e at(7)"])
        solver.release_external("e")
        self.assertEqual(answers(solver), ["at(7)"])

    def test_hidden_atoms_are_listed_in_full(self) -> None:
        program = Program("1 { s(0..300) } 1. :- s(X), X > 0. busy(X..X+1) :- s(X). #show s/1.")
        for solver in (Solver(program), Solver(program, keep_atoms=True)):
            self.assertTrue(solver.solve())
            self.assertEqual(sorted(solver.texts(Listing.TRUE_ATOMS)), ["busy(0)", "busy(1)", "s(0)"])
