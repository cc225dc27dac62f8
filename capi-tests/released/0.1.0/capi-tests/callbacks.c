// Host functions, warnings and progress, with the life of their user data.
#include "support.h"

typedef struct {
    int releases;
    int calls;
    int32_t result;
    hunch_solver *solver;
} host;

// Gives each integer argument doubled, and any other as it is.
static int32_t twice(void *data, const hunch_list *arguments, hunch_reply *reply) {
    ((host *)data)->calls++;
    for (size_t i = 0; i < hunch_list_count(arguments); i++) {
        const hunch_term *argument = hunch_list_get(arguments, i);
        int64_t value;
        if (hunch_term_integer(argument, &value, NULL) == HUNCH_OK) {
            OK(hunch_reply_add_integer, reply, 2 * value);
        } else {
            OK(hunch_reply_add, reply, argument);
        }
    }
    FAILS(NULL, hunch_reply_add, reply, NULL);
    FAILS(NULL, hunch_reply_fail, reply, NULL);
    return ((host *)data)->result;
}

static int32_t refuse(void *data, const hunch_list *arguments, hunch_reply *reply) {
    (void)data, (void)arguments;
    OK(hunch_reply_fail, reply, "the price list is closed");
    return 0;
}

static void functions_give_terms(void) {
    hunch_program *program = program_of("one(@f(21)). many(@f(1,a)). none(@f()). again(@f(21)).");
    host user = {0};
    OK(hunch_program_define_function, program, "f", twice, &user, NULL);
    CHECK_TEXT(only_answer(program), "again(42) many(2) many(a) one(42)");
    CHECK(user.calls == 3);
    hunch_program_free(program);
}

static void check_function_fails(hunch_function_callback function, const char *reason) {
    hunch_program *program = program_of("n(1).\np(@f(X)) :- n(X).");
    host user = {.result = 13};
    hunch_model *model;
    hunch_error *error;
    OK(hunch_program_define_function, program, "f", function, &user, NULL);
    hunch_solver *solver = solver_from(program, NULL, NULL);
    CHECK(hunch_solver_solve(solver, &model, &error) == HUNCH_ERROR_CALLBACK);
    CHECK(strstr(hunch_error_message(error), reason) && hunch_error_location(error)->line == 2);
    FAILS(CALLBACK, hunch_solver_solve, solver, &model);
    hunch_error_free(error);
    hunch_solver_free(solver);
    hunch_program_free(program);
}

static void functions_are_released_once(void) {
    hunch_program *program = program_of("p(@f(1))."), *copy;
    host first = {0}, second = {0}, refused = {0};
    FAILS(NULL, hunch_program_define_function, NULL, "f", twice, &refused, count_release);
    FAILS(NULL, hunch_program_define_function, program, "f", NULL, &refused, count_release);
    FAILS(INVALID_ARGUMENT, hunch_program_define_function, program, "@f", twice, &refused, count_release);
    CHECK(refused.releases == 3);

    OK(hunch_program_define_function, program, "f", twice, &first, count_release);
    OK(hunch_program_define_function, program, "f", twice, &second, count_release);
    CHECK(first.releases == 1);
    OK(hunch_program_copy, program, &copy);
    hunch_program_free(program);
    hunch_solver *solver = solver_from(copy, NULL, NULL);
    hunch_program_free(copy);
    CHECK(second.releases == 0);
    CHECK_TEXT(model_text(next_model(solver)), "p(2)");
    hunch_solver_free(solver);
    CHECK(first.releases == 1 && second.releases == 1);
}

// The program below has a warning of each kind, on the line with the number of that kind.
static int32_t note_warning(void *data, const hunch_warning *warning) {
    host *user = data;
    CHECK(warning->location->line == (uint32_t)warning->kind);
    CHECK(strstr(warning->report, "test.lp:") == warning->report && strstr(warning->report, warning->message));
    user->calls |= 1 << warning->kind;
    return user->result;
}

static const char *const WARNED = "a :- missing.\nb(1/X) :- X = 0..1.\n#heuristic nowhere.";

static void warnings_arrive(void) {
    hunch_solver *solver = solver_of(WARNED);
    host replaced = {0}, user = {0};
    OK(hunch_solver_on_warning, solver, note_warning, &replaced, count_release);
    OK(hunch_solver_on_warning, solver, note_warning, &user, count_release);
    CHECK_TEXT(model_text(next_model(solver)), "b(1)");
    CHECK(replaced.calls == 0 && replaced.releases == 1 && user.releases == 0);
    CHECK(user.calls == (1 << HUNCH_WARNING_UNDEFINED_ATOM | 1 << HUNCH_WARNING_UNDEFINED_OPERATION |
                         1 << HUNCH_WARNING_IDLE_DIRECTIVE));
    OK(hunch_solver_on_warning, solver, NULL, &replaced, count_release);
    CHECK(user.releases == 1 && replaced.releases == 2);
    hunch_solver_free(solver);
    CHECK(user.releases == 1 && replaced.releases == 2);
}

static void a_warning_can_interrupt(void) {
    hunch_solver *solver = solver_of(WARNED);
    host user = {.result = 1};
    hunch_model *model;
    OK(hunch_solver_on_warning, solver, note_warning, &user, NULL);
    FAILS(INTERRUPTED, hunch_solver_solve, solver, &model);
    user.result = 0;
    CHECK_TEXT(model_text(next_model(solver)), "b(1)");
    hunch_solver_free(solver);
}

static int32_t reenter(void *data, const hunch_statistics *statistics) {
    host *user = data, refused = {0};
    hunch_model *model;
    FAILS(BUSY, hunch_solver_solve, user->solver, &model);
    FAILS(BUSY, hunch_solver_on_progress, user->solver, NULL, &refused, count_release);
    CHECK(refused.releases == 1);

    hunch_solver *other = solver_of("{ a }.");
    CHECK(count_models(other) == 2);
    hunch_solver_free(other);
    return statistics->conflicts > 0;
}

static int32_t free_solver(void *data, const hunch_statistics *statistics) {
    host *user = data;
    (void)statistics;
    hunch_solver_free(user->solver);
    user->solver = NULL;
    CHECK(user->releases == 0);
    return 0;
}

// Gives the solver, unless the callback has freed it.
static hunch_solver *stop_from_progress(hunch_progress_callback callback, host *user) {
    hunch_model *model;
    user->solver = solver_of(ENDLESS);
    OK(hunch_solver_on_progress, user->solver, callback, user, count_release);
    FAILS(INTERRUPTED, hunch_solver_solve, user->solver, &model);
    return user->solver;
}

static void callbacks_cannot_reenter_but_can_free(void) {
    host entering = {0}, freeing = {0};
    hunch_solver_free(stop_from_progress(reenter, &entering));
    CHECK(stop_from_progress(free_solver, &freeing) == NULL);
    CHECK(entering.releases == 1 && freeing.releases == 1);
}

static void free_program(void *data) {
    FAILS(BUSY, hunch_program_add_text, data, "late", "a.", WHOLE);
    hunch_program_free(data);
}

static void a_release_can_free_the_busy_handle(void) {
    hunch_program *program = program_of("");
    host user = {0};
    OK(hunch_program_define_function, program, "f", refuse, program, free_program);
    OK(hunch_program_define_function, program, "f", twice, &user, count_release);
    CHECK(user.releases == 1);
}

int main(void) {
    functions_give_terms();
    check_function_fails(twice, "13");
    check_function_fails(refuse, "the price list is closed");
    functions_are_released_once();
    warnings_arrive();
    a_warning_can_interrupt();
    callbacks_cannot_reenter_but_can_free();
    a_release_can_free_the_busy_handle();
}
