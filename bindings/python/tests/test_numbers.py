"""The ranges and the values of arguments."""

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

    def test_a_click_reads_what_is_not_shown(self) -> None:
        solver = start("{ width(60..900) } = 1. { wall }. :- wall, width(W), W > 240. price(3*W) :- width(W). #show.")
        solver.assume(["width(300)"])
        self.assertEqual(str(solver.consequences_of("brave", "wall/0 width/1")), "width(300)")
        self.assertRaises(hunch.Error, solver.number, "price(0)", 0)
        solver.solve()
        self.assertEqual([solver.number("price(0)", 0), solver.number("depth(0)", 0)], [900, None])
        solver.assume(["wall"])
        extents = solver.ranges([("price(0)", 0), ("depth(0)", 0)])
        self.assertEqual(extents, [hunch.Extent((180, 720), (180, 720)), hunch.Extent(None, None)])
        self.assertEqual(solver.ranges([]), [])
