"""The calls that are about costs."""

import gc

import hunch
from support import Case, answers, found, start

SHOP = "{ take(3..5) }. :- not take(_). :~ take(P). [P@2] #heuristic take(P) : P = 3..5."


class Costs(Case):
    def test_a_model_is_improved_from_a_given_start(self) -> None:
        solver = start(SHOP)
        self.assertEqual((solver.priorities(), solver.lower_bounds()), ((2,), ()))
        solver.start_from({"take(4)": False})
        self.assertEqual(answers([solver.solve()]), ["take(3) take(5)"])
        best = found(solver.improve())
        self.assertEqual((best.costs, best.is_optimal, solver.lower_bounds()), ((3,), True, (3,)))

    def test_a_search_starts_from_the_atoms_of_a_model(self) -> None:
        model = found(start("take(4). #show 7. #show #sup. #show (1,2).").solve())
        solver = start("1 { take(3..5) } 1. #heuristic take(5).")
        solver.start_from(model)
        self.assertEqual(str(solver.solve()), "take(4)")

    def test_an_interrupt_gives_the_best_so_far(self) -> None:
        solver = start(SHOP)
        solver.interrupt()
        self.assertRaises(hunch.Stopped, solver.improve)
        solver.solve()
        solver.interrupt()
        best = found(solver.improve())
        self.assertEqual((best.costs, best.is_optimal), ((12,), False))

    def test_a_bound_holds_until_it_is_lifted(self) -> None:
        solver = start(SHOP, opt_mode="enum,5")
        self.assertEqual(answers(solver), ["take(3)", "take(4)", "take(5)"])
        solver.set_cost_bound([2])
        self.assertIsNone(solver.improve())
        self.assertRaises(hunch.ArgumentError, solver.set_cost_bound, [1 << 63])
        solver.set_cost_bound()
        self.assertEqual(len(solver.best_models(99)), 7)

    def test_one_of_the_best_models_outlives_the_others(self) -> None:
        second = start(SHOP).best_models(2)[1]
        gc.collect()
        self.assertEqual((str(second), second.costs, second.is_optimal), ("take(4)", (4,), False))
