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

TEST(a_grounded_part_sees_no_later_atom) {
    Solver solver(program_of(""));
    solver.add_text("text", "p(1). q(@same(X)) :- p(X). { r }. #show q/1. #program more(n). p(n).");
    CHECK_FAILS(IO, solver.add_file("no such file"));
    solver.set_context([](const std::vector<Term> &arguments) { return std::vector<Term>{arguments[1]}; });
    solver.ground({Term::parse("base")});
    solver.ground({Term::parse("more(2)")});
    CHECK(solver.list(Listing::ShownPredicates).size() == 1);
    solver.add_nogood({{Term::parse("r"), true}});
    CHECK(answers_of(solver) == Answers{"q(1)"});
    Solver second(solver.to_program());
    CHECK(answers_of(second).size() == 2);
}
