// Models, steps, directives, assumptions and consequences.

#include "test.hpp"

using namespace hunch;
using namespace test;
using Answers = std::multiset<std::string>;

static Term atom(std::string_view text) { return Term::parse(text); }

TEST(a_solver_is_a_range_of_the_models_that_are_left) {
    Solver solver(program_of("{ a; b }."));
    const std::string first = text_of(*solver.begin());
    Answers all = answers_of(solver);
    all.insert(first);
    CHECK(all == Answers{"", "a", "a b", "b"});
    CHECK(solver.is_exhausted() && solver.begin() == solver.end());
    CHECK(solver.statistics().models == 4);
}

TEST(models_and_lists_outlive_their_solver) {
    std::vector<Model> models;
    {
        Solver solver(program_of("p(1..2). q. #show p/1."), Options{{"all-atoms", "true"}});
        Solver moved = std::move(solver);
        models.assign(moved.begin(), moved.end());
    }
    CHECK(models.size() == 1 && models[0].contains(atom("q")) && !models[0].contains(atom("p(3)")));
    const List atoms = models[0].atoms_of("p", 1);
    models.clear();
    CHECK(std::set<Term>(atoms.begin(), atoms.end()) == std::set{atom("p(1)"), atom("p(2)")});
}

TEST(the_last_model_of_an_optimisation_is_optimal) {
    Solver solver(program_of("1 { a(3..6) }. #minimize { X@1 : a(X); 1@2 : a(3) }."));
    CHECK(!solver.model());
    answers_of(solver);
    const Model best = solver.model().value();
    CHECK(best.is_optimal() && text_of(best) == "a(4)" && best.costs() == std::vector<std::int64_t>{0, 4});
    CHECK(Solver(program_of("a.")).solve()->costs().empty());
}

TEST(a_step_names_its_directive) {
    Program program = program_of("{ a; b; c }.");
    const std::uint32_t removed = program.add_directive("#heuristic c. [9@9]");
    const std::uint32_t kept = program.add_directive("#heuristic a. [3@1]");
    program.remove_directive(removed);
    Solver solver(program);
    CHECK(solver.value(atom("a")) == Value::Unassigned);

    const Step step = solver.step();
    CHECK(step.kind == HUNCH_STEP_DECISION && step.atom == atom("a") && step.value);
    CHECK(step.cause && step.cause->directive == kept && step.cause->weight == 3 && step.cause->level == 1);
    CHECK(solver.value(atom("a")) == Value::True);

    const Profile profile = solver.profile();
    CHECK(profile.directives.back().directive == kept && profile.directives.back().decisions == 1);
    CHECK(profile.rules.size() == 1 && profile.rules[0].location.file == "test.lp");
}

TEST(the_host_steers_between_steps) {
    Solver solver(program_of("{ a; b; c }."));
    const std::uint32_t directive = solver.add_directive("#heuristic -b : a. [1]");
    CHECK(solver.best_directives(5).empty());
    const std::vector<Obstacle> obstacles = solver.why_not(atom("b"));
    CHECK(obstacles.size() == 1 && obstacles[0].kind == HUNCH_OBSTACLE_CONDITION_FAILS);
    CHECK(obstacles[0].directive == directive && !obstacles[0].message.empty());

    solver.decide(atom("a"), true);
    const std::vector<Step> best = solver.best_directives(5);
    CHECK(best.size() == 1 && best[0].atom == atom("b") && !best[0].value);
    solver.remove_directive(directive);
    CHECK(solver.best_directives(5).empty());
    CHECK_FAILS(INVALID_STATE, solver.decide(atom("a"), false));
}

TEST(a_core_points_into_the_assumptions) {
    Solver solver(program_of("{ a; b; c }. :- a, not c."));
    CHECK_FAILS(INVALID_STATE, solver.core());
    solver.assume({{atom("a"), true}, {atom("b"), true}, {atom("c"), false}});
    CHECK(!solver.solve());
    CHECK(solver.core().front() == 0 && solver.core().back() == 2);
    CHECK(solver.minimal_core() == std::vector<std::size_t>{0, 2});
    solver.assume({});
    CHECK(answers_of(solver).size() == 6);
}

TEST(externals_are_switched) {
    Solver solver(program_of("#external e. a :- e. #show a/0."));
    CHECK(answers_of(solver) == Answers{""});
    solver.set_external(atom("e"), true);
    CHECK(answers_of(solver) == Answers{"a"});
    solver.set_external(atom("e"), std::nullopt);
    CHECK(answers_of(solver) == Answers{"", "a"});
}

TEST(consequences_come_by_call_and_by_mode) {
    Solver solver(program_of("1 { a; b } 1. c :- a. c :- b."));
    CHECK(text_of(solver.brave_consequences().value()) == "a b c");
    CHECK(text_of(solver.cautious_consequences().value()) == "c");
    CHECK(solver.enum_mode() == EnumMode::Auto);
    solver.set_enum_mode(EnumMode::Brave);
    answers_of(solver);
    CHECK(solver.enum_mode() == EnumMode::Brave && text_of(solver.model().value()) == "a b c");
    solver.assume({{atom("c"), false}});
    CHECK(!solver.brave_consequences());
}

TEST(the_profile_names_the_rule_behind_a_conflict) {
    const char *text = "{ a; b; c }. #heuristic a. [2] #heuristic b. [1]\n:- a, b, c. :- a, b, not c.";
    Solver solver(program_of(text), {{"diagnose", "true"}});
    CHECK(solver.solve().has_value());
    const ConflictRow row = solver.profile().conflicts.at(0);
    CHECK(row.conflicts == 1 && row.sample.value().location.line == 2 && row.directive.value().line == 1);
}
