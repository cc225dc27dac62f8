// Limits and interrupts on one thread, and programs that are too much for a small stack.
#include <signal.h>

#include "support.h"

static void loads_can_be_limited(void) {
    hunch_program *program = program_of("kept.");
    hunch_interrupter *interrupter;
    size_t count = 50000;
    char *text = malloc(count * 16), *end = text;
    for (size_t i = 0; i < count; i++) {
        end += sprintf(end, "p(c%zu).\n", i);
    }

    OK(hunch_program_set_time_limit, program, 0);
    FAILS(TIME_LIMIT, hunch_program_add_text, program, "long", text, WHOLE);
    OK(hunch_program_set_time_limit, program, HUNCH_NO_LIMIT);
    OK(hunch_program_set_memory_limit, program, 100000);
    FAILS(MEMORY_LIMIT, hunch_program_add_text, program, "long", text, WHOLE);
    OK(hunch_program_set_memory_limit, program, HUNCH_NO_LIMIT);
    OK(hunch_program_interrupter, program, &interrupter);
    hunch_interrupter_interrupt(interrupter);
    FAILS(INTERRUPTED, hunch_program_add_text, program, "long", text, WHOLE);
    CHECK_TEXT(only_answer(program), "kept");
    OK(hunch_program_add_text, program, "long", text, WHOLE);

    hunch_interrupter_free(interrupter);
    hunch_program_free(program);
    free(text);
}

static void searches_can_be_limited(void) {
    hunch_solver *solver = solver_of(ENDLESS);
    hunch_statistics *statistics;
    hunch_model *model;
    OK(hunch_solver_set_conflict_limit, solver, 50);
    FAILS(CONFLICT_LIMIT, hunch_solver_solve, solver, &model);
    FAILS(CONFLICT_LIMIT, hunch_solver_solve, solver, &model);
    OK(hunch_solver_statistics, solver, &statistics);
    CHECK(statistics->conflicts == 100);
    OK(hunch_solver_set_conflict_limit, solver, HUNCH_NO_LIMIT);
    OK(hunch_solver_set_time_limit, solver, 20);
    FAILS(TIME_LIMIT, hunch_solver_solve, solver, &model);
    hunch_statistics_free(statistics);
    hunch_solver_free(solver);
}

static void huge_limits_do_not_wrap(void) {
    hunch_solver *solver = solver_of("{ a; b }. :- a, b.");
    OK(hunch_solver_set_time_limit, solver, HUNCH_NO_LIMIT - 1);
    OK(hunch_solver_set_conflict_limit, solver, HUNCH_NO_LIMIT - 1);
    CHECK(count_models(solver) == 3);
    hunch_solver_free(solver);
}

static void check_solver_ends(const char *text, hunch_status status) {
    hunch_solver *solver = solver_with(text, "memory-limit", "4");
    hunch_model *model;
    hunch_error *error;
    CHECK(hunch_solver_solve(solver, &model, &error) == status && hunch_error_location(error)->line == 2);
    EXPECT(status, hunch_solver_solve, solver, &model);
    hunch_error_free(error);
    hunch_solver_free(solver);
}

static hunch_interrupter *on_signal;

static void handle_signal(int number) {
    (void)number;
    hunch_interrupter_interrupt(on_signal);
}

static void interrupts_wait_for_a_call(void) {
    hunch_solver *solver = solver_of("{ a; b }.");
    hunch_model *model;
    OK(hunch_solver_interrupter, solver, &on_signal);
    CHECK(signal(SIGUSR1, handle_signal) != SIG_ERR && raise(SIGUSR1) == 0);
    FAILS(INTERRUPTED, hunch_solver_solve, solver, &model);
    CHECK(!hunch_interrupter_clear(on_signal));
    hunch_interrupter_interrupt(on_signal);
    CHECK(hunch_interrupter_clear(on_signal) && count_models(solver) == 4);
    hunch_solver_free(solver);
    hunch_interrupter_interrupt(on_signal);
    hunch_interrupter_free(on_signal);
}

static void deep_terms_need_no_stack(size_t depth) {
    char text[200];
    hunch_list *atoms, *copy;
    hunch_packed packed;
    size_t size;
    sprintf(text, "n(0,z). n(I+1,s(X)) :- n(I,X), I < %zu. #show. #show deep(X) : n(%zu,X).", depth, depth);
    hunch_solver *solver = solver_of(text);
    hunch_model *model = next_model(solver);
    hunch_solver_free(solver);

    OK(hunch_model_atoms, model, &atoms);
    OK(hunch_list_pack, atoms, &packed);
    CHECK(packed.node_count == depth + 2);
    OK(hunch_list_unpack, &packed, &copy);
    const hunch_term *deep = hunch_list_get(copy, 0);
    CHECK(hunch_term_compare(deep, hunch_list_get(atoms, 0)) == 0 && hunch_model_contains(model, deep));
    OK(hunch_term_format, deep, NULL, 0, &size);
    CHECK(size == strlen("deep(z)") + depth * strlen("s()"));

    hunch_program *program = program_of("seen :- deep(s(_)). #show seen/0.");
    OK(hunch_program_add_facts, program, copy);
    CHECK_TEXT(only_answer(program), "seen");
    hunch_program_free(program);
    hunch_model_free(model);
    hunch_list_free(atoms);
    hunch_list_free(copy);
}

static void long_programs_need_no_stack(size_t length) {
    char *text = malloc(length * 40), *end = text;
    end += sprintf(end, "{ p0 }. #show all/0.\n");
    for (size_t i = 0; i < length; i++) {
        end += sprintf(end, "p%zu :- p%zu.\n", i + 1, i);
    }
    end += sprintf(end, ":- not all. all :- p%zu", length);
    for (size_t i = 0; i < length; i += 10) {
        end += sprintf(end, ", p%zu", i);
    }
    strcpy(end, ".");
    hunch_program *program = program_of(text);
    CHECK_TEXT(only_answer(program), "all");
    hunch_program_free(program);
    free(text);
}

static void *on_a_small_stack(void *unused) {
    deep_terms_need_no_stack(scaled(100000, 5000));
    long_programs_need_no_stack(scaled(100000, 2000));
    return unused;
}

int main(void) {
    loads_can_be_limited();
    searches_can_be_limited();
    huge_limits_do_not_wrap();
    check_solver_ends("p(0).\np(X+1) :- p(X).", HUNCH_ERROR_MEMORY_LIMIT);
    check_solver_ends("p(1).\np(X*2) :- p(X).", HUNCH_ERROR_OVERFLOW);
    interrupts_wait_for_a_call();
    join(start(on_a_small_stack, NULL));
}
