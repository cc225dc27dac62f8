// Shorthands for the calls that tests make on their way to what they check.
#ifndef SUPPORT_H
#define SUPPORT_H

#include <hunch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

#define WHOLE HUNCH_NUL_TERMINATED

// Calls a function with these arguments and a place for the error. Checks the status, and that the error agrees.
#define EXPECT(status, function, ...)                                                                                  \
    do {                                                                                                               \
        hunch_error *error_;                                                                                           \
        hunch_status status_ = function(__VA_ARGS__, &error_);                                                         \
        check_status(__FILE__, __LINE__, status, status_, error_);                                                     \
    } while (0)
#define OK(...) EXPECT(HUNCH_OK, __VA_ARGS__)
#define FAILS(error, ...) EXPECT(HUNCH_ERROR_##error, __VA_ARGS__)

// Frees the error.
void check_status(const char *file, int line, hunch_status expected, hunch_status actual, hunch_error *error);

// A program that no solver finishes, and that gives it a steady stream of conflicts.
extern const char *const ENDLESS;

// These give owned handles.
hunch_term *parse(const char *text);
hunch_program *program_of(const char *text);
hunch_solver *solver_from(const hunch_program *program, const char *option, const char *value);
hunch_solver *solver_with(const char *text, const char *option, const char *value);
hunch_solver *solver_of(const char *text);
hunch_model *next_model(hunch_solver *solver);

// These give text that lasts until the next of them is called, so they are for the main thread.
const char *term_text(const hunch_term *term);
// The terms in order, with spaces between them. Frees the list.
const char *list_text(hunch_list *list);
// The atoms in alphabetical order, or "none" for NULL. Frees the model.
const char *model_text(hunch_model *model);
// The same for the program's only answer set.
const char *only_answer(const hunch_program *program);

// Runs the search to its end.
int count_models(hunch_solver *solver);

// A release callback for user data that starts with an int, which counts the releases.
void count_release(void *data);

#endif
