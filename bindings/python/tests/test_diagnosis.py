"""The rule behind a conflict."""

import hunch
from support import Case, start


class Diagnosis(Case):
    def test_a_step_and_the_profile_name_it(self) -> None:
        solver = start("{ a; b; c }. #heuristic a. [2] #heuristic b. [1]\n:- a, b, c. :- a, b, not c.")
        conflict = [solver.step() for _ in range(3)][-1]
        (row,) = solver.profile().conflicts
        self.assertEqual((conflict.kind, row.conflicts, row.sample), (hunch.StepKind.CONFLICT, 1, conflict.violation))
        self.assertEqual([row.sample and row.sample.location.line, row.directive and row.directive.line], [2, 1])
