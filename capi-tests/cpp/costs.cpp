// The calls that are about costs.

#include "test.hpp"

using namespace hunch;
using namespace test;

using Integers = std::vector<std::int64_t>;

static Solver shop() {
    return Solver(program_of("{ take(3..5) }. :- not take(_). :~ take(P). [P@2] #heuristic take(P) : P = 3..5."));
}

TEST(a_model_is_improved_from_a_given_start) {
    Solver solver = shop();
    CHECK(solver.priorities() == Integers{2} && solver.lower_bounds().empty());
    solver.start_from({{Term::parse("take(4)"), false}});
    CHECK(text_of(solver.solve().value()) == "take(3) take(5)");
    const Model best = solver.improve().value();
    CHECK(best.is_optimal() && best.costs() == Integers{3} && solver.lower_bounds() == Integers{3});
    solver.set_cost_bound({2});
    CHECK(!solver.improve());
}

TEST(one_of_the_best_models_outlives_the_others) {
    CHECK(shop().best_models(99).size() == 7);
    const Model second = shop().best_models(2).at(1);
    CHECK(text_of(second) == "take(4)" && !second.is_optimal());
}
