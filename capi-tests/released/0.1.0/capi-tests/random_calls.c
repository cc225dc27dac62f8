// Seeded random sequences of calls, legal and not, held against the brute-force reference.
// `random_calls SEED` runs one sequence and prints what it does.
#include <stdarg.h>

#include "reference.h"
#include "support.h"

enum { MOST_ASSUMPTIONS = 5, CALLS = 150 };

// A solver, and what the reference knows of it.
typedef struct {
    hunch_solver *handle;
    hunch_interrupter *interrupter;
    rule_list rules;
    setting setting;
    int assumed[MOST_ASSUMPTIONS], assumption_count;
    hunch_value values[MOST_ASSUMPTIONS];
    bool seen[SETS], exhausted, interrupted, limited;
    int seen_count;
} tracked;

static hunch_term *atoms[ATOMS];
static hunch_program *program;
static rule_list rules;
static tracked solvers[2];
// A model that is kept while other handles come and go, and its atoms.
static hunch_model *kept;
static atom_set kept_atoms;
static int seed = -1, models_checked, cores_checked;
static bool verbose;

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (verbose) {
        vfprintf(stderr, format, arguments);
        fputc('\n', stderr);
    }
    va_end(arguments);
}

static atom_set atoms_in(const hunch_model *model) {
    hunch_list *list;
    int64_t numbers[ATOMS];
    atom_set set = 0;
    OK(hunch_model_atoms, model, &list);
    OK(hunch_list_integers, list, 1, numbers, ATOMS);
    for (size_t i = 0; i < hunch_list_count(list); i++) {
        CHECK(!(set >> numbers[i] & 1));
        set |= 1u << numbers[i];
    }
    hunch_list_free(list);
    return set;
}

static void keep(hunch_model *model) {
    CHECK(!kept || atoms_in(kept) == kept_atoms);
    hunch_model_free(kept);
    kept = model;
    kept_atoms = model ? atoms_in(model) : 0;
}

static void add_rule(void) {
    char text[200];
    rule added = random_rule();
    write_rule(&added, text);
    if (rules.count == MOST_RULES || random_below(5) == 0) {
        FAILS(SYNTAX, hunch_program_add_text, program, "broken", strcat(text, " a("), WHOLE);
    } else {
        note("%s", text);
        OK(hunch_program_add_text, program, "rule", text, WHOLE);
        rules.rules[rules.count++] = added;
    }
}

static void free_solver(tracked *solver) {
    hunch_solver_free(solver->handle);
    hunch_interrupter_free(solver->interrupter);
    *solver = (tracked){.rules = rules};
}

static void renew(tracked *solver) {
    const char *regime = (const char *[]){"auto", "lazy", "eager"}[random_below(3)];
    hunch_program *copy;
    add_rule();
    note("new solver %d, %s", (int)(solver - solvers), regime);
    free_solver(solver);
    solver->handle = solver_from(program, "grounding", regime);
    OK(hunch_solver_interrupter, solver->handle, &solver->interrupter);
    OK(hunch_program_copy, program, &copy);
    hunch_program_free(program);
    program = copy;
}

// Whether a call stopped early, which it may do only for a reason that the test has given it.
static bool stopped(tracked *solver, hunch_status status) {
    note("  %s", hunch_status_name(status));
    if (status == HUNCH_ERROR_INTERRUPTED) {
        CHECK(solver->interrupted);
        solver->interrupted = false;
    }
    CHECK(solver->limited || status != HUNCH_ERROR_CONFLICT_LIMIT);
    return hunch_status_is_resumable(status);
}

static bool succeeded(tracked *solver, hunch_status status) {
    if (stopped(solver, status)) {
        return false;
    }
    CHECK_TEXT(hunch_status_name(status), "HUNCH_OK");
    return true;
}

// Lets the next call run to its end.
static void unhindered(tracked *solver) {
    CHECK(hunch_interrupter_clear(solver->interrupter) == solver->interrupted);
    OK(hunch_solver_set_conflict_limit, solver->handle, HUNCH_NO_LIMIT);
    solver->interrupted = solver->limited = false;
}

static void hinder(tracked *solver) {
    if (random_below(2)) {
        note("interrupt");
        hunch_interrupter_interrupt(solver->interrupter);
        solver->interrupted = true;
    } else {
        note("limit conflicts to 1");
        OK(hunch_solver_set_conflict_limit, solver->handle, 1);
        solver->limited = true;
    }
}

static void start_search(tracked *solver) {
    memset(solver->seen, 0, sizeof solver->seen);
    solver->seen_count = 0;
    solver->exhausted = false;
}

static void check_next(tracked *solver, hunch_model *model) {
    keep(model);
    if (model) {
        note("  model %#x", kept_atoms);
        CHECK(is_answer_set(&solver->rules, &solver->setting, kept_atoms) && !solver->seen[kept_atoms]);
        solver->seen[kept_atoms] = true;
        solver->seen_count++;
        models_checked++;
    } else {
        CHECK(solver->seen_count == count_answer_sets(&solver->rules, &solver->setting));
        solver->exhausted = true;
    }
}

static void solve(tracked *solver) {
    hunch_model *model;
    note("solve");
    if (succeeded(solver, hunch_solver_solve(solver->handle, &model, NULL))) {
        check_next(solver, model);
    }
}

static void finish(tracked *solver) {
    while (!solver->exhausted) {
        solve(solver);
    }
}

static void step(tracked *solver) {
    hunch_step *taken;
    hunch_model *model = NULL;
    note("step");
    if (!succeeded(solver, hunch_solver_step(solver->handle, &taken, NULL))) {
        return;
    }
    CHECK(!solver->exhausted || taken->kind == HUNCH_STEP_EXHAUSTED);
    if (taken->kind == HUNCH_STEP_MODEL) {
        OK(hunch_solver_model, solver->handle, &model);
        CHECK(model);
    }
    if (model || taken->kind == HUNCH_STEP_EXHAUSTED) {
        check_next(solver, model);
    }
    hunch_step_free(taken);
}

static void decide(tracked *solver) {
    int atom = random_below(ATOMS);
    hunch_value value = random_below(2), before, after;
    note("decide a(%d) %d", atom, (int)value);
    unhindered(solver);
    OK(hunch_solver_value, solver->handle, atoms[atom], &before);
    hunch_status status = hunch_solver_decide(solver->handle, atoms[atom], value, NULL);
    OK(hunch_solver_value, solver->handle, atoms[atom], &after);
    if (status == HUNCH_ERROR_INVALID_STATE) {
        CHECK(after == before);
        return;
    }
    CHECK(succeeded(solver, status) && !solver->exhausted);
    CHECK(before == HUNCH_VALUE_UNASSIGNED || before == HUNCH_VALUE_MUST_BE_TRUE);
}

// The solver's setting with only some of its assumptions: those whose positions are bits of the mask.
static setting with_assumptions(const tracked *solver, unsigned mask) {
    setting made = {solver->setting.true_externals, solver->setting.free_externals, 0, 0};
    for (int i = 0; i < solver->assumption_count; i++) {
        *(solver->values[i] ? &made.assumed_true : &made.assumed_false) |= (mask >> i & 1) << solver->assumed[i];
    }
    return made;
}

static void assume(tracked *solver) {
    const hunch_term *assumed[MOST_ASSUMPTIONS];
    note("assume");
    solver->assumption_count = random_below(2) * random_below(MOST_ASSUMPTIONS + 1);
    for (int i = 0; i < solver->assumption_count; i++) {
        solver->assumed[i] = random_below(ATOMS);
        solver->values[i] = random_below(2);
        assumed[i] = atoms[solver->assumed[i]];
        note("  a(%d) %d", solver->assumed[i], (int)solver->values[i]);
    }
    unhindered(solver);
    OK(hunch_solver_assume, solver->handle, assumed, solver->values, solver->assumption_count);
    solver->setting = with_assumptions(solver, ~0u);
    start_search(solver);
}

static void set_external(tracked *solver) {
    int atom = random_below(EXTERNALS);
    hunch_value value = (hunch_value[]){HUNCH_VALUE_FALSE, HUNCH_VALUE_TRUE, HUNCH_VALUE_UNASSIGNED}[random_below(3)];
    setting *now = &solver->setting;
    note("external a(%d) %d", atom, (int)value);
    unhindered(solver);
    OK(hunch_solver_set_external, solver->handle, atoms[atom], value);
    now->true_externals = (now->true_externals & ~(1u << atom)) | (value == HUNCH_VALUE_TRUE) << atom;
    now->free_externals = (now->free_externals & ~(1u << atom)) | (value == HUNCH_VALUE_UNASSIGNED) << atom;
    start_search(solver);
}

static bool clash(const tracked *solver, unsigned mask) {
    setting part = with_assumptions(solver, mask);
    return count_answer_sets(&solver->rules, &part) == 0;
}

static void explain(tracked *solver) {
    bool minimal = random_below(2);
    hunch_core *core;
    unsigned mask = 0;
    note("core, minimal %d", minimal);
    hunch_status status = (minimal ? hunch_solver_minimal_core : hunch_solver_core)(solver->handle, &core, NULL);
    if (stopped(solver, status)) {
        return;
    }
    if (status == HUNCH_ERROR_INVALID_STATE) {
        CHECK(!solver->exhausted || solver->seen_count > 0);
        return;
    }
    CHECK(status == HUNCH_OK);
    for (size_t i = 0; i < core->count; i++) {
        CHECK(core->positions[i] < (uint64_t)solver->assumption_count && 1u << core->positions[i] > mask);
        mask |= 1u << core->positions[i];
    }
    CHECK(clash(solver, mask));
    for (size_t i = 0; minimal && i < core->count; i++) {
        CHECK(!clash(solver, mask ^ 1u << core->positions[i]));
    }
    cores_checked += core->count > 0;
    hunch_core_free(core);
}

static void consequences(tracked *solver) {
    bool brave = random_below(2), any = false;
    atom_set expected = brave ? 0 : SETS - 1;
    hunch_model *model;
    note("consequences, brave %d", brave);
    for (atom_set set = 0; set < SETS; set++) {
        if (is_answer_set(&solver->rules, &solver->setting, set)) {
            expected = brave ? expected | set : expected & set;
            any = true;
        }
    }
    while (!succeeded(solver, brave ? hunch_solver_brave_consequences(solver->handle, &model, NULL)
                                    : hunch_solver_cautious_consequences(solver->handle, &model, NULL))) {
    }
    keep(model);
    CHECK(any ? model && kept_atoms == expected : !model);
    start_search(solver);
    solver->exhausted = !any;
}

static void steer(tracked *solver) {
    const char *const signs[] = {"", "+", "-", "not ", "not +", "not -"};
    char text[100];
    uint32_t directive;
    const char *head_sign = signs[random_below(3)], *condition_sign = signs[random_below(COUNT(signs))];
    int head = random_below(ATOMS), condition = random_below(ATOMS);
    sprintf(text, "#heuristic %sa(%d) : %sa(%d). [%d]", head_sign, head, condition_sign, condition, random_below(3));
    note("%s", text);
    unhindered(solver);
    OK(hunch_solver_add_directive, solver->handle, text, WHOLE, &directive);
    uint32_t removed = random_below(2 * directive + 2);
    note("remove directive %u", (unsigned)removed);
    hunch_status status = hunch_solver_remove_directive(solver->handle, removed, NULL);
    CHECK(status == HUNCH_ERROR_INVALID_ARGUMENT ? removed != directive : status == HUNCH_OK && removed <= directive);
}

// The calls that follow show that none of these has changed anything.
static void misuse(tracked *solver) {
    hunch_term *number = parse("1");
    const hunch_term *pair[] = {atoms[0], number};
    note("misuse");
    unhindered(solver);
    FAILS(INVALID_ARGUMENT, hunch_solver_assume, solver->handle, pair, (hunch_value[]){1, 1}, 2);
    FAILS(INVALID_ARGUMENT, hunch_solver_assume, solver->handle, pair, (hunch_value[]){HUNCH_VALUE_UNASSIGNED}, 1);
    FAILS(INVALID_ARGUMENT, hunch_solver_set_external, solver->handle, atoms[EXTERNALS], HUNCH_VALUE_TRUE);
    FAILS(INVALID_ARGUMENT, hunch_solver_set_external, solver->handle, atoms[0], HUNCH_VALUE_MUST_BE_TRUE);
    FAILS(INVALID_ARGUMENT, hunch_solver_set_enum_mode, solver->handle, -1);
    FAILS(UNSAFE, hunch_solver_add_directive, solver->handle, "#heuristic a(1). [W]", WHOLE, NULL);
    FAILS(NULL, hunch_solver_step, solver->handle, NULL);
    hunch_term_free(number);
}

static void run_sequence(void) {
    void (*const calls[])(tracked *) = {
        solve, solve, step, step, step, decide, assume, finish, explain, set_external, consequences,
        steer, hinder, misuse,
    };
    seed_random(seed);
    program = program_of("#external a(0..1).");
    rules.count = 0;
    for (int count = 4 + random_below(8); count > 0; count--) {
        add_rule();
    }
    for (int call = 0; call < CALLS; call++) {
        tracked *solver = &solvers[random_below(COUNT(solvers))];
        note("solver %d:", (int)(solver - solvers));
        (!solver->handle || random_below(40) == 0 ? renew : calls[random_below(COUNT(calls))])(solver);
    }
    hunch_program_free(program);
    for (size_t i = 0; i < COUNT(solvers); i++) {
        free_solver(&solvers[i]);
    }
    keep(NULL);
}

static void name_failed_seed(void) {
    if (seed >= 0) {
        fprintf(stderr, "in the sequence with seed %d\n", seed);
    }
}

int main(int argc, char **argv) {
    verbose = argc > 1;
    int first = verbose ? atoi(argv[1]) : 0, count = verbose ? 1 : scaled(2000, 20);
    atexit(name_failed_seed);
    for (int i = 0; i < ATOMS; i++) {
        char text[16];
        sprintf(text, "a(%d)", i);
        atoms[i] = parse(text);
    }
    for (seed = first; seed < first + count; seed++) {
        run_sequence();
    }
    seed = -1;
    CHECK(verbose || (models_checked > 10 * count && cores_checked > count / 4));
    for (int i = 0; i < ATOMS; i++) {
        hunch_term_free(atoms[i]);
    }
}
