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

static int32_t first_argument(void *data, const hunch_list *arguments, hunch_reply *reply) {
    (void)data;
    return hunch_reply_add(reply, hunch_list_get(arguments, 1), NULL);
}

static size_t count_of(hunch_solver *solver, hunch_listing listing) {
    hunch_list *terms;
    OK(hunch_solver_list, solver, listing, &terms);
    size_t count = hunch_list_count(terms);
    hunch_list_free(terms);
    return count;
}

static void a_grounded_part_sees_no_later_atom(void) {
    hunch_solver *solver = solver_of(""), *second;
    hunch_list *base = list_of("base"), *more = list_of("more(2)"), *number = list_of("3"), *terms;
    hunch_term *r = parse("r");
    const hunch_term *atoms[] = {r};
    const hunch_value values[] = {HUNCH_VALUE_TRUE};
    hunch_program *program;
    const char *text = "p(1). q(@f(X)) :- p(X). { r }. #show q/1. #program more(n). p(n).";
    OK(hunch_solver_add_text, solver, "text", text, WHOLE);
    FAILS(UNSUPPORTED, hunch_solver_add_text, solver, "script", "#script (python) #end.", WHOLE);
    FAILS(IO, hunch_solver_add_file, solver, "no such file");
    FAILS(UNSUPPORTED, hunch_solver_ground, solver, base);
    FAILS(NULL, hunch_solver_set_context, solver, NULL, NULL, NULL);
    OK(hunch_solver_set_context, solver, first_argument, NULL, NULL);
    OK(hunch_solver_ground, solver, base);
    OK(hunch_solver_ground, solver, more);
    FAILS(INVALID_ARGUMENT, hunch_solver_ground, solver, number);
    FAILS(INVALID_STATE, hunch_solver_list, solver, HUNCH_LIST_TRUE_ATOMS, &terms);
    FAILS(INVALID_ARGUMENT, hunch_solver_list, solver, -1, &terms);
    OK(hunch_solver_add_nogood, solver, atoms, values, 1);
    CHECK_TEXT(model_text(next_model(solver)), "q(1)");
    CHECK(count_of(solver, HUNCH_LIST_TRUE_ATOMS) == 3);
    CHECK(count_models(solver) == 0);
    OK(hunch_solver_to_program, solver, &program);
    OK(hunch_solver_new, program, NULL, &second);
    CHECK(count_models(second) == 2);
    hunch_solver_free(second);
    hunch_program_free(program);
    hunch_term_free(r);
    hunch_list_free(base);
    hunch_list_free(more);
    hunch_list_free(number);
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
    a_grounded_part_sees_no_later_atom();
    single_shot_refuses_changes();
}
