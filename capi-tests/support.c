#include "support.h"

// Pigeons, with clashes made irregular so that no counting argument applies, and with no two holes alike.
const char *const ENDLESS = "pigeon(1..19). hole(1..18).\n"
                            "{ in(P,H) } :- pigeon(P), hole(H).\n"
                            "housed(P) :- in(P,_).\n"
                            ":- pigeon(P), not housed(P).\n"
                            "taken(P+1,H) :- in(P,H).\n"
                            "taken(P+1,H) :- taken(P,H), pigeon(P).\n"
                            ":- in(P,H), taken(P,H).\n"
                            ":- in(P,P+1).\n";

static char text[4096];

void check_status(const char *file, int line, hunch_status expected, hunch_status actual, hunch_error *error) {
    if (actual != expected) {
        fail(file, line, "expected %s, got %s\n%s", hunch_status_name(expected), hunch_status_name(actual),
             hunch_error_report(error));
    }
    if (hunch_error_status(error) != actual || (error && !*hunch_error_message(error))) {
        fail(file, line, "the error does not describe %s", hunch_status_name(actual));
    }
    hunch_error_free(error);
}

hunch_term *parse(const char *source) {
    hunch_term *term;
    OK(hunch_term_parse, source, WHOLE, &term);
    return term;
}

hunch_program *program_of(const char *source) {
    hunch_program *program;
    OK(hunch_program_new, &program);
    OK(hunch_program_add_text, program, "test.lp", source, WHOLE);
    return program;
}

hunch_solver *solver_from(const hunch_program *program, const char *option, const char *value) {
    hunch_options *options = NULL;
    hunch_solver *solver;
    if (option) {
        OK(hunch_options_new, &options);
        OK(hunch_options_set, options, option, value);
    }
    OK(hunch_solver_new, program, options, &solver);
    hunch_options_free(options);
    return solver;
}

hunch_solver *solver_with(const char *source, const char *option, const char *value) {
    hunch_program *program = program_of(source);
    hunch_solver *solver = solver_from(program, option, value);
    hunch_program_free(program);
    return solver;
}

hunch_solver *solver_of(const char *source) { return solver_with(source, NULL, NULL); }

hunch_model *next_model(hunch_solver *solver) {
    hunch_model *model;
    OK(hunch_solver_solve, solver, &model);
    return model;
}

const char *term_text(const hunch_term *term) {
    OK(hunch_term_format, term, text, sizeof text, NULL);
    return text;
}

static int alphabetical(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static const char *join_terms(hunch_list *list, bool sorted) {
    const char *table, *terms[256];
    const uint64_t *offsets;
    size_t count = hunch_list_count(list);
    OK(hunch_list_format, list, &table, &offsets);
    CHECK(count <= COUNT(terms) && offsets[count] <= sizeof text);
    for (size_t i = 0; i < count; i++) {
        terms[i] = table + offsets[i];
    }
    if (sorted) {
        qsort(terms, count, sizeof *terms, alphabetical);
    }
    text[0] = '\0';
    for (size_t i = 0; i < count; i++) {
        strcat(strcat(text, i ? " " : ""), terms[i]);
    }
    hunch_list_free(list);
    return text;
}

const char *list_text(hunch_list *list) { return join_terms(list, false); }

const char *model_text(hunch_model *model) {
    hunch_list *atoms;
    if (!model) {
        return "none";
    }
    OK(hunch_model_atoms, model, &atoms);
    hunch_model_free(model);
    return join_terms(atoms, true);
}

const char *only_answer(const hunch_program *program) {
    hunch_solver *solver = solver_from(program, NULL, NULL);
    hunch_model *model = next_model(solver);
    CHECK(next_model(solver) == NULL);
    hunch_solver_free(solver);
    return model_text(model);
}

int count_models(hunch_solver *solver) {
    int count = 0;
    for (hunch_model *model; (model = next_model(solver)); count++) {
        hunch_model_free(model);
    }
    return count;
}

void count_release(void *data) { ++*(int *)data; }
