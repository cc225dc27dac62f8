// Changing the program of a solver.
#include "support.h"

static hunch_list *list_of(const char *text) {
    hunch_term *term = parse(text);
    const hunch_term *terms[] = {term};
    hunch_list *list;
    OK(hunch_list_new, terms, 1, &list);
    hunch_term_free(term);
    return list;
}

static void facts_come_and_go(void) {
    hunch_solver *solver = solver_of("q(X) :- p(X). p(1). #show q/1.");
    hunch_list *first = list_of("p(1)"), *second = list_of("p(2)"), *number = list_of("3");
    OK(hunch_solver_add_facts, solver, second);
    CHECK_TEXT(model_text(next_model(solver)), "q(1) q(2)");
    OK(hunch_solver_remove_facts, solver, first);
    FAILS(INVALID_ARGUMENT, hunch_solver_remove_facts, solver, first);
    FAILS(INVALID_ARGUMENT, hunch_solver_add_facts, solver, number);
    FAILS(NULL, hunch_solver_add_facts, solver, NULL);
    FAILS(NULL, hunch_solver_remove_facts, NULL, first);
    CHECK_TEXT(model_text(next_model(solver)), "q(2)");
    hunch_list_free(first);
    hunch_list_free(second);
    hunch_list_free(number);
    hunch_solver_free(solver);
}

static void a_group_is_replaced_only_by_a_sound_one(void) {
    hunch_solver *solver = solver_of("{ a; b }.");
    OK(hunch_solver_add_group, solver, "wish", ":- a. ignored", 5);
    CHECK(count_models(solver) == 2);
    OK(hunch_solver_add_group, solver, "wish", ":- a, b.", WHOLE);
    FAILS(SYNTAX, hunch_solver_add_group, solver, "wish", ":- a,", WHOLE);
    FAILS(UNSAFE, hunch_solver_add_group, solver, "wish", "p(X).", WHOLE);
    FAILS(NULL, hunch_solver_add_group, solver, NULL, "a.", WHOLE);
    CHECK(count_models(solver) == 3);
    OK(hunch_solver_remove_group, solver, "wish");
    FAILS(INVALID_ARGUMENT, hunch_solver_remove_group, solver, "wish");
    CHECK(count_models(solver) == 4);
    hunch_solver_free(solver);
}

static void parts_are_added_and_externals_released(void) {
    hunch_solver *solver = solver_of("#program step(t). at(t). #external last(t). [true]");
    hunch_list *arguments = list_of("7");
    hunch_term *last = parse("last(7)");
    FAILS(INVALID_ARGUMENT, hunch_solver_add_part, solver, "stop", arguments);
    OK(hunch_solver_add_part, solver, "step", arguments);
    CHECK_TEXT(model_text(next_model(solver)), "at(7) last(7)");
    OK(hunch_solver_release_external, solver, last);
    FAILS(INVALID_ARGUMENT, hunch_solver_set_external, solver, last, HUNCH_VALUE_TRUE);
    FAILS(NULL, hunch_solver_release_external, solver, NULL);
    CHECK_TEXT(model_text(next_model(solver)), "at(7)");
    hunch_list_free(arguments);
    hunch_term_free(last);
    hunch_solver_free(solver);
}

static void single_shot_refuses_changes(void) {
    hunch_solver *solver = solver_with("a.", "single-shot", "true");
    FAILS(INVALID_STATE, hunch_solver_add_group, solver, "more", "b.", WHOLE);
    CHECK_TEXT(model_text(next_model(solver)), "a");
    hunch_solver_free(solver);
}

int main(void) {
    facts_come_and_go();
    a_group_is_replaced_only_by_a_sound_one();
    parts_are_added_and_externals_released();
    single_shot_refuses_changes();
}
