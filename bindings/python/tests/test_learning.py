"""Directives from examples."""

import hunch
from support import Case

BAG = "{ take(I) : item(I,_) } 2. #maximize { W,I : take(I), item(I,W) }."
EXAMPLES = {"small.lp": "item(a,3). item(b,9). item(c,2). item(d,7). item(e,4)."}


class Learning(Case):
    def test_directives_are_learned(self) -> None:
        seen: list[hunch.Learning] = []
        learned = hunch.learn(hunch.Program(BAG), EXAMPLES, on_progress=seen.append, seed=3)
        self.assertIn("#heuristic take(I) : item(I,W). [W]", learned.directives)
        self.assertEqual(seen[0].directives, "")

    def test_an_interrupt_or_an_exception_ends_it(self) -> None:
        program = hunch.Program(BAG)
        stopped = hunch.learn(program, EXAMPLES, on_progress=lambda _: program.interrupt())
        self.assertIn("interrupted", stopped.directives)
        self.assertRaises(ZeroDivisionError, hunch.learn, program, EXAMPLES, on_progress=lambda _: 1 / 0)
        self.assertRaises(hunch.Error, hunch.learn, program, {"bad.lp": "item("})
