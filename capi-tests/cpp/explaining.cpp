// Explanations, repairs and possible atoms.

#include "test.hpp"

using namespace hunch;
using namespace test;

TEST(a_clash_is_explained_and_repaired) {
    Solver solver(program_of("{ p(1..3) }.\n:- p(X), p(X+1)."));
    const List possible = solver.possible_atoms("p", 1, 1, 9);
    CHECK(possible.to_strings() == std::vector<std::string>{"p(2)", "p(3)"});
    CHECK_FAILS(INVALID_STATE, solver.explain());
    solver.assume({{possible[0], true}, {possible[1], true}});
    CHECK(!solver.solve());

    const std::vector<Reason> reasons = solver.explain();
    CHECK(reasons.size() == 3 && reasons[1].atom == possible[1] && reasons[1].value && reasons[1].position == 1);
    CHECK(reasons[2].kind == HUNCH_REASON_CONSTRAINT && !reasons[2].atom && reasons[2].location.value().line == 2);
    CHECK(reasons[2].variables.at(0) == std::pair(std::string("X"), Term(2)));
    CHECK(reasons[2].report == "test.lp:2:1: " + reasons[2].statement + " with X=2");

    CHECK(solver.next_repair().value().at(0).position == 1);
    CHECK(solver.next_repair({possible[1]}).value().at(0).position == 0);
    CHECK(!solver.next_repair({possible[1]}));
}
