// Memory is given back: a server can make, solve and free for ever, with new symbols each time.
#include <unistd.h>

#include "support.h"

static long resident_bytes(void) {
    FILE *file = fopen("/proc/self/statm", "r");
    long pages;
    CHECK(file && fscanf(file, "%*d %ld", &pages) == 1);
    fclose(file);
    return pages * sysconf(_SC_PAGESIZE);
}

static void cycle(int n) {
    char text[400], expected[100];
    sprintf(text,
            "item%d(\"order %d\", part%d(1..4)). 1 { pick%d(P) : item%d(_,P) } 1. #show pick%d/1.\n"
            "#heuristic pick%d(part%d(X)) : X = 1..4. [X]",
            n, n, n, n, n, n, n, n);
    sprintf(expected, "pick%d(part%d(4))", n, n);
    hunch_program *program = program_of(text);
    FAILS(SYNTAX, hunch_program_add_text, program, "cut off", text, strlen(text) - 1);
    hunch_solver *solver = solver_from(program, "grounding", n % 2 ? "lazy" : "eager");
    CHECK_TEXT(model_text(next_model(solver)), expected);
    CHECK(count_models(solver) == 3);
    hunch_solver_free(solver);
    hunch_program_free(program);
}

int main(void) {
    int warm_up = scaled(500, 0), cycles = scaled(10000, 20);
    for (int n = 0; n < warm_up; n++) {
        cycle(n);
    }
    // The first reading touches pages of its own.
    resident_bytes();
    long before = resident_bytes();
    for (int n = warm_up; n < warm_up + cycles; n++) {
        cycle(n);
    }
    // The smallest block that could be lost in each cycle has 32 bytes. Valgrind holds on to freed blocks, and finds
    // leaks itself.
    long growth = resident_bytes() - before;
    if (!is_wrapped() && growth > 24L * cycles) {
        fail(__FILE__, __LINE__, "resident memory grew by %ld bytes", growth);
    }
}
