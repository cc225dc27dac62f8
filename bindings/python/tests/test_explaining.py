"""Explanations, repairs and possible atoms."""

import hunch
from hunch import ReasonKind, Term
from support import Case, start

NEIGHBOURS = "{ p(1..3) }.\n:- p(X), p(X+1)."


class Explaining(Case):
    def test_possible_atoms_come_in_pages(self) -> None:
        solver = start(NEIGHBOURS)
        self.assertEqual(solver.possible_atoms("p", 1), [Term("p", 1), Term("p", 2), Term("p", 3)])
        self.assertEqual(solver.possible_atoms("p", 1, first=1, count=1), [Term("p", 2)])

    def test_an_explanation_names_choices_and_instances(self) -> None:
        solver = start(NEIGHBOURS)
        self.assertRaises(hunch.Error, solver.explain)
        solver.assume(["p(2)", "p(3)"])
        self.assertIsNone(solver.solve())
        _, pick, rule = solver.explain()
        self.assertEqual((pick.atom, pick.value, pick.position, pick.location), (Term("p", 3), True, 1, None))
        self.assertEqual((rule.kind, rule.atom, rule.variables), (ReasonKind.CONSTRAINT, None, {"X": Term.of(2)}))
        self.assertEqual(str(rule), f"{rule.location}: {rule.statement} with X=2")

    def test_repairs_spare_the_kept_atoms(self) -> None:
        solver = start(NEIGHBOURS)
        solver.assume(["p(1)", "p(2)", "p(3)"])
        self.assertIsNone(solver.solve())
        self.assertEqual(
            [[each.position for each in repair] for repair in iter(solver.next_repair, None)], [[1], [0, 2]]
        )
        self.assertEqual([each.position for each in solver.next_repair(["p(2)"]) or ()], [0, 2])
        self.assertIsNone(solver.next_repair([Term("p", 2)]))
