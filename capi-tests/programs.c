// Putting programs together, and the errors that come of it.
#include <unistd.h>

#include "support.h"

static void tells_its_version(void) {
    char expected[32];
    sprintf(expected, "%d.%d.%d", HUNCH_VERSION_MAJOR, HUNCH_VERSION_MINOR, HUNCH_VERSION_PATCH);
    CHECK_TEXT(hunch_version(), expected);
    CHECK(hunch_version_number() == HUNCH_VERSION_MAJOR * 1000000 + HUNCH_VERSION_MINOR * 1000 + HUNCH_VERSION_PATCH);
}

static void names_every_status(void) {
    for (hunch_status status = HUNCH_ERROR_NULL; status <= HUNCH_ERROR_INTERRUPTED; status++) {
        CHECK(strncmp(hunch_status_name(status), "HUNCH_ERROR_", 12) == 0);
        CHECK(hunch_status_is_resumable(status) == (status >= HUNCH_ERROR_TIME_LIMIT));
    }
    CHECK_TEXT(hunch_status_name(HUNCH_ERROR_BUSY), "HUNCH_ERROR_BUSY");
    CHECK_TEXT(hunch_status_name(-1), "unknown");
}

static void takes_text_bytes_and_files(void) {
    char path[] = "build/hunch-test-XXXXXX", include[64];
    int file = mkstemp(path);
    CHECK(write(file, "file.", 5) == 5 && close(file) == 0);
    sprintf(include, "#include \"%s\".", path);

    hunch_program *program = program_of("");
    OK(hunch_program_add_text, program, "sized", "text. beyond the size", 5);
    OK(hunch_program_add_bytes, program, "utf-16", "\xff\xfeu\0.\0", 6);
    FAILS(UNSUPPORTED, hunch_program_add_text, program, "untrusted", include, WHOLE);
    CHECK_TEXT(only_answer(program), "text u");
    OK(hunch_program_add_file, program, path);
    CHECK_TEXT(only_answer(program), "file text u");
    OK(hunch_program_allow_includes, program, 1);
    OK(hunch_program_add_text, program, "trusted", include, WHOLE);
    CHECK(unlink(path) == 0);
    FAILS(IO, hunch_program_add_file, program, path);
    hunch_program_free(program);
}

static void takes_typed_facts(void) {
    hunch_program *program = program_of("");
    hunch_term *terms[] = {parse("name(\"a). b(\")"), parse("kind(box)"), parse("7")};
    hunch_list *atoms, *with_number;
    OK(hunch_list_new, (const hunch_term *const *)terms + 1, 1, &atoms);
    OK(hunch_list_new, (const hunch_term *const *)terms, 3, &with_number);

    FAILS(INVALID_ARGUMENT, hunch_program_add_facts, program, with_number);
    FAILS(INVALID_ARGUMENT, hunch_program_add_fact, program, terms[2]);
    FAILS(INVALID_ARGUMENT, hunch_program_add_integer_facts, program, "in", 0, NULL, 1);
    FAILS(INVALID_ARGUMENT, hunch_program_add_integer_facts, program, "In", 1, (int64_t[]){1}, 1);
    FAILS(INVALID_ARGUMENT, hunch_program_add_integer_facts, program, "in", 2, (int64_t[]){1}, SIZE_MAX / 2 + 1);
    CHECK_TEXT(only_answer(program), "");

    OK(hunch_program_add_fact, program, terms[0]);
    OK(hunch_program_add_facts, program, atoms);
    OK(hunch_program_add_integer_facts, program, "-in", 2, (int64_t[]){1, 2, 3, 4}, 2);
    OK(hunch_program_add_integer_facts, program, "none", 2, NULL, 0);
    hunch_list_free(atoms);
    hunch_list_free(with_number);
    for (size_t i = 0; i < COUNT(terms); i++) {
        hunch_term_free(terms[i]);
    }
    CHECK_TEXT(only_answer(program), "-in(1,2) -in(3,4) kind(box) name(\"a). b(\")");
    hunch_program_free(program);
}

static void copies_take_their_own_constants(void) {
    hunch_program *program = program_of("#const n = 1. #const m = 0. p(n,m)."), *copy;
    hunch_term *five = parse("5");
    OK(hunch_program_copy, program, &copy);
    OK(hunch_program_set_constant, copy, "n", five);
    OK(hunch_program_set_constant_text, copy, "m", "n*2", WHOLE);
    FAILS(INVALID_ARGUMENT, hunch_program_set_constant, copy, "N", five);
    FAILS(SYNTAX, hunch_program_set_constant_text, copy, "m", "n*", WHOLE);
    CHECK_TEXT(only_answer(program), "p(1,0)");
    hunch_program_free(program);
    CHECK_TEXT(only_answer(copy), "p(5,10)");
    hunch_program_free(copy);
    hunch_term_free(five);
}

static void adds_and_removes_directives(void) {
    hunch_program *program = program_of("1 { a; b; c } 1. #heuristic b. [1]");
    uint32_t directive;
    FAILS(SYNTAX, hunch_program_add_directive, program, "d.", WHOLE, NULL);
    OK(hunch_program_add_directive, program, "#heuristic c. [2]", WHOLE, &directive);
    CHECK(directive == 1);
    hunch_solver *before = solver_from(program, NULL, NULL);
    OK(hunch_program_remove_directive, program, directive);
    FAILS(INVALID_ARGUMENT, hunch_program_remove_directive, program, directive);
    hunch_solver *after = solver_from(program, NULL, NULL);
    hunch_program_free(program);
    CHECK_TEXT(model_text(next_model(before)), "c");
    CHECK_TEXT(model_text(next_model(after)), "b");
    hunch_solver_free(before);
    hunch_solver_free(after);
}

static void locates_errors(void) {
    hunch_program *program = program_of("kept.");
    hunch_solver *solver;
    hunch_error *error;
    const char broken[] = "lost.\np(\"ä\0\",). % end";
    CHECK(hunch_program_add_text(program, "größe.lp", broken, sizeof broken - 1, &error) == HUNCH_ERROR_SYNTAX);
    const hunch_location *location = hunch_error_location(error);
    CHECK_TEXT(location->file, "größe.lp");
    CHECK(location->line == 2 && location->column == 8);
    const char *report = hunch_error_report(error);
    CHECK(strstr(report, "größe.lp:2:8: error: ") == report);
    CHECK(strstr(report, hunch_error_message(error)) && strstr(report, "% end") && strchr(report, '^'));
    hunch_error_free(error);
    CHECK_TEXT(only_answer(program), "kept");

    OK(hunch_program_add_text, program, "unsafe.lp", "\n\np(X) :- not q(X).", WHOLE);
    CHECK(hunch_solver_new(program, NULL, &solver, &error) == HUNCH_ERROR_UNSAFE && solver == NULL);
    hunch_program_free(program);
    CHECK(hunch_error_location(error)->line == 3 && strchr(hunch_error_message(error), 'X'));
    hunch_error_free(error);
}

int main(void) {
    tells_its_version();
    names_every_status();
    takes_text_bytes_and_files();
    takes_typed_facts();
    copies_take_their_own_constants();
    adds_and_removes_directives();
    locates_errors();
}
