// NULL in place of each pointer that a function needs.
#include "support.h"

#define REFUSES(...) FAILS(NULL, __VA_ARGS__)

static hunch_program *program;
static hunch_solver *solver;
static hunch_model *model;
static hunch_list *list;
static hunch_term *atom;

static void getters_give_nothing(void) {
    CHECK(hunch_error_status(NULL) == HUNCH_OK && hunch_error_location(NULL) == NULL);
    CHECK(!*hunch_error_message(NULL) && !*hunch_error_report(NULL));
    CHECK(hunch_term_kind_of(NULL) == 0 && hunch_term_arity(NULL) == 0 && hunch_term_argument(NULL, 0) == NULL);
    CHECK(!hunch_term_matches(NULL, "a", 0) && !hunch_term_matches(atom, NULL, 0));
    CHECK(hunch_term_compare(NULL, NULL) == 0 && hunch_term_hash(NULL) == 0);
    CHECK(hunch_list_count(NULL) == 0 && hunch_list_get(NULL, 0) == NULL);
    CHECK(!hunch_model_contains(NULL, atom) && !hunch_model_contains(model, NULL) && !hunch_model_is_optimal(NULL));
    CHECK(hunch_model_cost_count(NULL) == 0 && hunch_model_costs(NULL) == NULL);
    hunch_interrupter_interrupt(NULL);
    CHECK(!hunch_interrupter_clear(NULL));
}

static void freeing_does_nothing(void) {
    hunch_core_free(NULL);
    hunch_decisions_free(NULL);
    hunch_error_free(NULL);
    hunch_interrupter_free(NULL);
    hunch_list_free(NULL);
    hunch_model_free(NULL);
    hunch_obstacles_free(NULL);
    hunch_options_free(NULL);
    hunch_profile_free(NULL);
    hunch_program_free(NULL);
    hunch_solver_free(NULL);
    hunch_statistics_free(NULL);
    hunch_step_free(NULL);
    hunch_term_free(NULL);
}

// For a function with one handle and one result.
#define REFUSES_EITHER(function, handle, Result)                                                                       \
    do {                                                                                                               \
        Result result_;                                                                                                \
        REFUSES(function, NULL, &result_);                                                                             \
        REFUSES(function, handle, NULL);                                                                               \
    } while (0)

static void terms_and_lists_refuse(void) {
    hunch_term *term;
    hunch_list *made;
    const char *text;
    const uint64_t *offsets;
    REFUSES(hunch_term_new_integer, 1, NULL);
    REFUSES(hunch_term_new_infimum, NULL);
    REFUSES(hunch_term_new_supremum, NULL);
    REFUSES(hunch_term_new_string, NULL, WHOLE, &term);
    REFUSES(hunch_term_new_function, NULL, NULL, 0, &term);
    REFUSES(hunch_term_new_function, "f", NULL, 1, &term);
    REFUSES(hunch_term_new_function, "f", (const hunch_term *[]){atom, NULL}, 2, &term);
    REFUSES(hunch_term_parse, NULL, 1, &term);
    REFUSES_EITHER(hunch_term_copy, atom, hunch_term *);
    REFUSES_EITHER(hunch_term_integer, atom, int64_t);
    REFUSES(hunch_term_string, NULL, NULL, 0, NULL);
    REFUSES(hunch_term_name, NULL, NULL, 0, NULL);
    REFUSES(hunch_term_format, NULL, NULL, 0, NULL);

    REFUSES(hunch_list_new, NULL, 1, &made);
    REFUSES(hunch_list_unpack, NULL, &made);
    REFUSES(hunch_list_format, NULL, &text, &offsets);
    REFUSES(hunch_list_format, list, NULL, &offsets);
    REFUSES(hunch_list_format, list, &text, NULL);
    REFUSES_EITHER(hunch_list_pack, list, hunch_packed);
    REFUSES(hunch_list_integers, NULL, 1, NULL, 0);
    REFUSES(hunch_list_integers, list, 1, NULL, 9);
    REFUSES_EITHER(hunch_model_atoms, model, hunch_list *);
    REFUSES(hunch_model_atoms_of, NULL, "a", 1, &made);
    REFUSES(hunch_model_atoms_of, model, NULL, 1, &made);
    REFUSES(hunch_reply_add, NULL, atom);
    REFUSES(hunch_reply_add_integer, NULL, 1);
    REFUSES(hunch_reply_fail, NULL, "why");
}

static void programs_and_options_refuse(void) {
    hunch_options *options;
    REFUSES(hunch_program_new, NULL);
    REFUSES_EITHER(hunch_program_copy, program, hunch_program *);
    REFUSES_EITHER(hunch_program_interrupter, program, hunch_interrupter *);
    REFUSES(hunch_program_add_text, NULL, "name", "b.", WHOLE);
    REFUSES(hunch_program_add_text, program, NULL, "b.", WHOLE);
    REFUSES(hunch_program_add_text, program, "name", NULL, WHOLE);
    REFUSES(hunch_program_add_bytes, program, "name", NULL, 2);
    REFUSES(hunch_program_add_file, program, NULL);
    REFUSES(hunch_program_add_fact, program, NULL);
    REFUSES(hunch_program_add_facts, program, NULL);
    REFUSES(hunch_program_add_integer_facts, program, NULL, 1, (int64_t[]){1}, 1);
    REFUSES(hunch_program_add_integer_facts, program, "b", 1, NULL, 1);
    REFUSES(hunch_program_set_constant, program, NULL, atom);
    REFUSES(hunch_program_set_constant, program, "n", NULL);
    REFUSES(hunch_program_set_constant_text, program, "n", NULL, WHOLE);
    REFUSES(hunch_program_add_directive, program, NULL, WHOLE, NULL);
    REFUSES(hunch_program_remove_directive, NULL, 0);
    REFUSES(hunch_program_allow_includes, NULL, 0);
    REFUSES(hunch_program_set_time_limit, NULL, 1);
    REFUSES(hunch_program_set_memory_limit, NULL, 1);

    REFUSES(hunch_options_new, NULL);
    OK(hunch_options_new, &options);
    REFUSES(hunch_options_set, NULL, "seed", "1");
    REFUSES(hunch_options_set, options, NULL, "1");
    REFUSES(hunch_options_set, options, "seed", NULL);
    hunch_options_free(options);
}

static void solvers_refuse(void) {
    hunch_solver *made;
    hunch_obstacles *obstacles;
    hunch_value value = HUNCH_VALUE_TRUE;
    REFUSES(hunch_solver_new, NULL, NULL, &made);
    REFUSES(hunch_solver_new, program, NULL, NULL);
    REFUSES_EITHER(hunch_solver_solve, solver, hunch_model *);
    REFUSES_EITHER(hunch_solver_model, solver, hunch_model *);
    REFUSES_EITHER(hunch_solver_brave_consequences, solver, hunch_model *);
    REFUSES_EITHER(hunch_solver_cautious_consequences, solver, hunch_model *);
    REFUSES_EITHER(hunch_solver_is_exhausted, solver, int32_t);
    REFUSES_EITHER(hunch_solver_enum_mode, solver, hunch_enum_mode);
    REFUSES_EITHER(hunch_solver_step, solver, hunch_step *);
    REFUSES_EITHER(hunch_solver_core, solver, hunch_core *);
    REFUSES_EITHER(hunch_solver_minimal_core, solver, hunch_core *);
    REFUSES_EITHER(hunch_solver_interrupter, solver, hunch_interrupter *);
    REFUSES_EITHER(hunch_solver_statistics, solver, hunch_statistics *);
    REFUSES_EITHER(hunch_solver_profile, solver, hunch_profile *);
    REFUSES(hunch_solver_assume, solver, NULL, &value, 1);
    REFUSES(hunch_solver_assume, solver, (const hunch_term *[]){NULL}, &value, 1);
    REFUSES(hunch_solver_assume, solver, (const hunch_term *[]){atom}, NULL, 1);
    REFUSES(hunch_solver_value, solver, NULL, &value);
    REFUSES(hunch_solver_decide, solver, NULL, HUNCH_VALUE_TRUE);
    REFUSES(hunch_solver_set_external, solver, NULL, HUNCH_VALUE_TRUE);
    REFUSES(hunch_solver_add_directive, solver, NULL, WHOLE, NULL);
    REFUSES(hunch_solver_remove_directive, NULL, 0);
    REFUSES(hunch_solver_best_directives, solver, 1, NULL);
    REFUSES(hunch_solver_why_not, solver, NULL, &obstacles);
    REFUSES(hunch_solver_set_enum_mode, NULL, HUNCH_ENUM_AUTO);
    REFUSES(hunch_solver_set_time_limit, NULL, 1);
    REFUSES(hunch_solver_set_conflict_limit, NULL, 1);
    REFUSES(hunch_solver_on_warning, NULL, NULL, NULL, NULL);
    REFUSES(hunch_solver_on_progress, NULL, NULL, NULL, NULL);
    CHECK(hunch_solver_solve(NULL, NULL, NULL) == HUNCH_ERROR_NULL);
}

int main(void) {
    program = program_of("a(1). { a(2..3) }.");
    solver = solver_from(program, NULL, NULL);
    model = next_model(solver);
    atom = parse("a(1)");
    OK(hunch_model_atoms, model, &list);

    getters_give_nothing();
    freeing_does_nothing();
    terms_and_lists_refuse();
    programs_and_options_refuse();
    solvers_refuse();
    // No refused call has moved the search on, or started it over.
    CHECK(count_models(solver) == 3);

    hunch_program_free(program);
    hunch_solver_free(solver);
    hunch_model_free(model);
    hunch_term_free(atom);
    hunch_list_free(list);
}
