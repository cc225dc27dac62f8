"""The range of an argument."""

import hunch
from support import Case, start


class Numbers(Case):
    def test_a_range_follows_the_assumptions(self) -> None:
        solver = start("{ size(width,-60..900) } = 1. { wall }. :- wall, size(width,W), W > 240.")
        self.assertEqual(solver.range(hunch.Term("size", hunch.Term("width"), 0), 1), (-60, 900))
        solver.assume(["wall"])
        self.assertEqual(solver.range("size(width,0)", 1), (-60, 240))
        self.assertIsNone(solver.range("size(depth,0)", 1))
        self.assertRaises(hunch.ArgumentError, solver.range, "size(width,0)", 2)
        self.assertRaises(hunch.ArgumentError, solver.range, "size(width,0)", -1)
