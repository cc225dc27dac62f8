// Many threads on one program, on one solver and on one model.
#include <semaphore.h>

#include "support.h"

#define THREADS 4

static const char *const QUEENS = "row(1..n). 1 { at(R,C) : row(C) } 1 :- row(R). #show at/2.\n"
                                  ":- at(R,C), at(S,C), R < S.  :- at(R,C), at(S,D), R < S, S-R = |C-D|.";

typedef struct {
    const hunch_program *program;
    const char *option, *value;
    hunch_interrupter *interrupter;
    sem_t done;
    int models, interruptions;
} worker;

static void *pester(void *data) {
    worker *victim = data;
    while (sem_trywait(&victim->done) != 0) {
        hunch_interrupter_interrupt(victim->interrupter);
        pause_microseconds(scaled(200, 20000));
    }
    return NULL;
}

static void *enumerate(void *data) {
    worker *self = data;
    hunch_solver *solver = solver_from(self->program, self->option, self->value);
    OK(hunch_solver_interrupter, solver, &self->interrupter);
    hunch_interrupter_interrupt(self->interrupter);
    CHECK(sem_init(&self->done, 0, 0) == 0);
    pthread_t pest = start(pester, self);
    for (;;) {
        hunch_model *model;
        hunch_status status = hunch_solver_solve(solver, &model, NULL);
        CHECK(status == HUNCH_OK || status == HUNCH_ERROR_INTERRUPTED);
        if (status == HUNCH_OK && !model) {
            break;
        }
        self->interruptions += status != HUNCH_OK;
        self->models += model != NULL;
        hunch_model_free(model);
    }
    // The interrupts go on while the solver is freed.
    hunch_solver_free(solver);
    sem_post(&self->done);
    join(pest);
    hunch_interrupter_free(self->interrupter);
    return NULL;
}

static void interrupts_lose_no_answer_set(void) {
    hunch_program *program = program_of(QUEENS);
    OK(hunch_program_set_constant_text, program, "n", is_wrapped() ? "6" : "9", WHOLE);
    worker workers[THREADS] = {{.option = "grounding", .value = "auto"},
                               {.option = "grounding", .value = "lazy"},
                               {.option = "grounding", .value = "eager"},
                               {.option = "threads", .value = "2"}};
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        workers[i].program = program;
        threads[i] = start(enumerate, &workers[i]);
    }
    for (int i = 0; i < THREADS; i++) {
        join(threads[i]);
        CHECK(workers[i].models == scaled(352, 4) && workers[i].interruptions > 0);
    }
    hunch_program_free(program);
}

typedef struct {
    int releases;
    sem_t running;
    hunch_solver *solver;
} search;

static int32_t announce(void *data, const hunch_statistics *statistics) {
    (void)statistics;
    return sem_post(&((search *)data)->running);
}

static void *run_until_interrupted(void *solver) {
    hunch_model *model;
    FAILS(INTERRUPTED, hunch_solver_solve, solver, &model);
    return NULL;
}

static pthread_t start_search(search *state) {
    pthread_t thread = start(run_until_interrupted, state->solver);
    CHECK(sem_wait(&state->running) == 0);
    return thread;
}

static void a_busy_solver_can_be_interrupted_and_freed(void) {
    search state = {.solver = solver_of(ENDLESS)};
    hunch_interrupter *interrupter;
    hunch_step *step;
    CHECK(sem_init(&state.running, 0, 0) == 0);
    OK(hunch_solver_on_progress, state.solver, announce, &state, count_release);

    pthread_t thread = start_search(&state);
    FAILS(BUSY, hunch_solver_step, state.solver, &step);
    FAILS(BUSY, hunch_solver_set_time_limit, state.solver, 1);
    OK(hunch_solver_interrupter, state.solver, &interrupter);
    hunch_interrupter_interrupt(interrupter);
    join(thread);
    while (sem_trywait(&state.running) == 0) {
    }

    thread = start_search(&state);
    hunch_solver_free(state.solver);
    join(thread);
    CHECK(state.releases == 1);
    hunch_interrupter_free(interrupter);
}

typedef struct {
    hunch_model *model;
    hunch_list *atoms;
} answer;

static void *read_answer(void *data) {
    const answer *shared = data;
    const char *text;
    const uint64_t *offsets;
    OK(hunch_list_format, shared->atoms, &text, &offsets);
    for (size_t i = 0; i < hunch_list_count(shared->atoms); i++) {
        hunch_term *atom = parse(text + offsets[i]);
        CHECK(hunch_model_contains(shared->model, atom));
        hunch_term_free(atom);
    }
    return NULL;
}

static void many_read_one_model(void) {
    hunch_solver *solver = solver_of(is_wrapped() ? "p(1..100)." : "p(1..20000).");
    answer shared = {next_model(solver), NULL};
    pthread_t threads[THREADS];
    OK(hunch_model_atoms, shared.model, &shared.atoms);
    for (int i = 0; i < THREADS; i++) {
        threads[i] = start(read_answer, &shared);
    }
    hunch_solver_free(solver);
    for (int i = 0; i < THREADS; i++) {
        join(threads[i]);
    }
    hunch_list_free(shared.atoms);
    hunch_model_free(shared.model);
}

int main(void) {
    interrupts_lose_no_answer_set();
    a_busy_solver_can_be_interrupted_and_freed();
    many_read_one_model();
}
