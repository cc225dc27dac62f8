/* Takes the search one step at a time, and prints each decision with the directive behind it.
 *
 *     steps examples-c/encodings/even-sum.lp
 */
#include "check.h"

#include <inttypes.h>

static void print_term(const hunch_term *term) {
    size_t size;
    check(hunch_term_format(term, NULL, 0, &size, &error));
    char *text = malloc(size + 1);
    check(hunch_term_format(term, text, size + 1, NULL, &error));
    fputs(text, stdout);
    free(text);
}

static void print_cause(const hunch_cause *cause) {
    if (cause == NULL) {
        puts(", by the solver's own order");
    } else {
        printf(", by the directive at %s:%" PRIu32 " [%" PRId64 "@%" PRId64 "]\n", cause->location->file,
               cause->location->line, cause->weight, cause->level);
    }
}

static void print_model(hunch_solver *solver) {
    hunch_model *model;
    hunch_list *atoms;
    check(hunch_solver_model(solver, &model, &error));
    check(hunch_model_atoms(model, &atoms, &error));
    fputs("answer set:", stdout);
    for (size_t i = 0; i < hunch_list_count(atoms); i++) {
        putchar(' ');
        print_term(hunch_list_get(atoms, i));
    }
    putchar('\n');
    hunch_list_free(atoms);
    hunch_model_free(model);
}

static void print_step(hunch_solver *solver, const hunch_step *step) {
    switch (step->kind) {
    case HUNCH_STEP_DECISION:
        print_term(step->atom);
        fputs(step->value == HUNCH_VALUE_TRUE ? " true" : " false", stdout);
        print_cause(step->cause);
        break;
    case HUNCH_STEP_BULK:
        fputs("all the rest false", stdout);
        print_cause(step->cause);
        break;
    case HUNCH_STEP_CONFLICT:
        printf("conflict, back from level %" PRIu32 " to %" PRIu32 "\n", step->from_level, step->to_level);
        break;
    case HUNCH_STEP_RESTART:
        puts("restart");
        break;
    case HUNCH_STEP_MODEL:
        print_model(solver);
        break;
    case HUNCH_STEP_EXHAUSTED:
        puts("no answer set");
        break;
    default:
        puts("a decision inside the solver");
    }
}

int main(int argc, char **argv) {
    if (argc < 2) {
        fprintf(stderr, "usage: %s FILE...\n", argv[0]);
        return EXIT_FAILURE;
    }
    hunch_program *program;
    check(hunch_program_new(&program, &error));
    for (int i = 1; i < argc; i++) check(hunch_program_add_file(program, argv[i], &error));

    hunch_solver *solver;
    check(hunch_solver_new(program, NULL, &solver, &error));
    hunch_program_free(program);

    hunch_step_kind kind;
    do {
        hunch_step *step;
        check(hunch_solver_step(solver, &step, &error));
        print_step(solver, step);
        kind = step->kind;
        hunch_step_free(step);
    } while (kind != HUNCH_STEP_MODEL && kind != HUNCH_STEP_EXHAUSTED);

    hunch_solver_free(solver);
    return EXIT_SUCCESS;
}
