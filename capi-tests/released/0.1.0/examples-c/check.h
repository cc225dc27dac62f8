/* The error handling of the C examples: any failure is reported, and ends the program. */
#ifndef EXAMPLES_CHECK_H
#define EXAMPLES_CHECK_H

#include <hunch.h>
#include <stdio.h>
#include <stdlib.h>

/* Pass `&error` as the last argument of a call, and the call's result to `check`. */
static hunch_error *error;

static inline void check(hunch_status status) {
    if (status != HUNCH_OK) {
        fprintf(stderr, "%s\n", hunch_error_report(error));
        hunch_error_free(error);
        exit(EXIT_FAILURE);
    }
}

#endif
