// Single steps, and what a host does between them.
#include <string.h>

#include "support.h"

static hunch_step *take_step(hunch_solver *solver) {
    hunch_step *step;
    OK(hunch_solver_step, solver, &step);
    return step;
}

static hunch_value value_of(hunch_solver *solver, const char *text) {
    hunch_term *atom = parse(text);
    hunch_value value;
    OK(hunch_solver_value, solver, atom, &value);
    hunch_term_free(atom);
    return value;
}

static void check_decision(const hunch_step *step, const char *atom, hunch_value value, uint32_t directive) {
    CHECK(step->kind == HUNCH_STEP_DECISION && step->value == value && step->cause->directive == directive);
    CHECK_TEXT(term_text(step->atom), atom);
}

static void expect_decision(hunch_solver *solver, const char *atom, hunch_value value, uint32_t directive) {
    hunch_step *step = take_step(solver);
    check_decision(step, atom, value, directive);
    hunch_step_free(step);
}

static void steps_name_their_cause(void) {
    hunch_solver *solver = solver_of("{ a; b }.\n  #heuristic a. [7@-2]\n#heuristic -b : +a.");
    hunch_step *first = take_step(solver);
    expect_decision(solver, "b", HUNCH_VALUE_FALSE, 1);
    hunch_step *last = take_step(solver);
    hunch_model *model;
    OK(hunch_solver_model, solver, &model);
    hunch_solver_free(solver);

    check_decision(first, "a", HUNCH_VALUE_TRUE, 0);
    CHECK(first->cause->weight == 7 && first->cause->level == -2);
    CHECK_TEXT(first->cause->location->file, "test.lp");
    CHECK(first->cause->location->line == 2 && first->cause->location->column == 3);
    CHECK(last->kind == HUNCH_STEP_MODEL && last->atom == NULL && last->cause == NULL);
    CHECK_TEXT(model_text(model), "a");
    hunch_step_free(first);
    hunch_step_free(last);
}

static void steps_reach_the_end(void) {
    hunch_solver *solver = solver_of("{ a; b; c }. :- a, b, c. :- a, b, not c. #heuristic a. [2] #heuristic b. [1]");
    int seen[HUNCH_STEP_EXHAUSTED + 1] = {0};
    while (!seen[HUNCH_STEP_EXHAUSTED]) {
        hunch_step *step = take_step(solver);
        CHECK(step->kind >= HUNCH_STEP_DECISION && step->kind <= HUNCH_STEP_EXHAUSTED);
        if (step->kind == HUNCH_STEP_CONFLICT && !seen[HUNCH_STEP_CONFLICT]) {
            CHECK(step->from_level == 2 && step->to_level == 1);
            CHECK(step->violation->location->line == 1 && !strncmp(step->violation->instance, "a, b, ", 6));
        }
        seen[step->kind]++;
        hunch_step_free(step);
    }
    CHECK(seen[HUNCH_STEP_MODEL] == 6 && seen[HUNCH_STEP_CONFLICT] > 0);
    hunch_solver_free(solver);
}

static void the_host_decides(void) {
    hunch_solver *solver = solver_of("fact. { a; b; c }. goal :- a. goal :- b. :- not goal.");
    hunch_term *a = parse("a"), *number = parse("1");
    hunch_value value;
    CHECK(value_of(solver, "fact") == HUNCH_VALUE_TRUE && value_of(solver, "unknown(1)") == HUNCH_VALUE_FALSE);
    CHECK(value_of(solver, "a") == HUNCH_VALUE_UNASSIGNED && value_of(solver, "goal") == HUNCH_VALUE_MUST_BE_TRUE);

    FAILS(INVALID_ARGUMENT, hunch_solver_value, solver, number, &value);
    FAILS(INVALID_ARGUMENT, hunch_solver_decide, solver, number, HUNCH_VALUE_TRUE);
    FAILS(INVALID_ARGUMENT, hunch_solver_decide, solver, a, HUNCH_VALUE_MUST_BE_TRUE);
    OK(hunch_solver_decide, solver, a, HUNCH_VALUE_TRUE);
    FAILS(INVALID_STATE, hunch_solver_decide, solver, a, HUNCH_VALUE_FALSE);
    CHECK(value_of(solver, "goal") == HUNCH_VALUE_TRUE);

    hunch_model *first = next_model(solver);
    CHECK(hunch_model_contains(first, a) && count_models(solver) == 5);
    hunch_model_free(first);
    hunch_term_free(a);
    hunch_term_free(number);
    hunch_solver_free(solver);
}

static void directives_change_between_steps(void) {
    hunch_solver *solver = solver_of("n(1..4). { p(X) } :- n(X). #heuristic p(X) : n(X). [X]");
    uint32_t added;
    expect_decision(solver, "p(4)", HUNCH_VALUE_TRUE, 0);
    FAILS(SYNTAX, hunch_solver_add_directive, solver, "#heuristic", WHOLE, &added);
    FAILS(UNSAFE, hunch_solver_add_directive, solver, "#heuristic p(1). [W]", WHOLE, &added);
    OK(hunch_solver_add_directive, solver, "#heuristic -p(X) : n(X). [-X@1]", WHOLE, &added);
    expect_decision(solver, "p(1)", HUNCH_VALUE_FALSE, added);
    OK(hunch_solver_remove_directive, solver, added);
    FAILS(INVALID_ARGUMENT, hunch_solver_remove_directive, solver, added);
    expect_decision(solver, "p(3)", HUNCH_VALUE_TRUE, 0);
    CHECK(count_models(solver) == 16);
    hunch_solver_free(solver);
}

static void lists_the_best_directives(void) {
    hunch_solver *solver = solver_of("n(1..3). { p(X) } :- n(X). #heuristic p(X) : n(X). [X]");
    hunch_decisions *two, *all;
    OK(hunch_solver_best_directives, solver, 2, &two);
    OK(hunch_solver_best_directives, solver, SIZE_MAX, &all);
    expect_decision(solver, "p(3)", HUNCH_VALUE_TRUE, 0);
    hunch_solver_free(solver);
    CHECK(two->count == 2 && all->count == 3);
    check_decision(two->items[0], "p(3)", HUNCH_VALUE_TRUE, 0);
    check_decision(two->items[1], "p(2)", HUNCH_VALUE_TRUE, 0);
    hunch_decisions_free(two);
    hunch_decisions_free(all);
}

static void tells_why_not(void) {
    const struct {
        const char *atom;
        hunch_obstacle_kind kind;
    } cases[] = {{"free", HUNCH_OBSTACLE_NONE},
                 {"banned", HUNCH_OBSTACLE_HEAD_ASSIGNED},
                 {"waiting", HUNCH_OBSTACLE_CONDITION_FAILS},
                 {"later", HUNCH_OBSTACLE_NO_APPLICABLE_RULE}};
    hunch_solver *solver = solver_of("#heuristic free.\n"
                                     "#heuristic banned.\n"
                                     "#heuristic waiting : +free.\n"
                                     "#heuristic later.\n"
                                     "{ free; banned; waiting }. { later } :- free. :- banned.");
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        hunch_term *atom = parse(cases[i].atom);
        hunch_obstacles *obstacles;
        OK(hunch_solver_why_not, solver, atom, &obstacles);
        CHECK(obstacles->count == 1);
        const hunch_obstacle *obstacle = obstacles->items[0];
        CHECK(obstacle->kind == cases[i].kind && obstacle->directive == i);
        CHECK(obstacle->location->line == i + 1 && *obstacle->message);
        hunch_obstacles_free(obstacles);
        hunch_term_free(atom);
    }
    hunch_solver_free(solver);
}

int main(void) {
    steps_name_their_cause();
    steps_reach_the_end();
    the_host_decides();
    directives_change_between_steps();
    lists_the_best_directives();
    tells_why_not();
}
