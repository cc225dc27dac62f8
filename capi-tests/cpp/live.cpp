// Changing the program of a solver.

#include "test.hpp"

using namespace hunch;
using namespace test;
using Answers = std::multiset<std::string>;

TEST(facts_and_groups_come_and_go) {
    Solver solver(program_of("p(1)."));
    solver.add_facts({Term::parse("p(2)")});
    solver.add_group("copy", "q(X) :- p(X).");
    solver.remove_facts({Term::parse("p(1)")});
    CHECK_FAILS(UNSAFE, solver.add_group("copy", "q(X)."));
    CHECK(answers_of(solver) == Answers{"p(2) q(2)"});
    solver.remove_group("copy");
    CHECK(answers_of(solver) == Answers{"p(2)"});
}

TEST(parts_are_added_and_externals_released) {
    Solver solver(program_of("#program step(t). at(t). #program last. #external e. [true]"));
    solver.add_part("step", {Term::parse("7")});
    solver.add_part("last");
    CHECK(answers_of(solver) == Answers{"at(7) e"});
    solver.release_external(Term::parse("e"));
    CHECK(answers_of(solver) == Answers{"at(7)"});
}
