// Learning directives.
#include <string.h>

#include "support.h"

static const char *const BAG = "{ take(I) : item(I,_) } 2. #maximize { W,I : take(I), item(I,W) }.";
static const char *const NAMES[] = {"small.lp"};
static const char *const TEXTS[] = {"item(a,3). item(b,9). item(c,2). item(d,7). item(e,4)."};

static int32_t give_up(void *calls, const hunch_learning *best) {
    CHECK(*best->summary && !*best->directives);
    return ++*(int32_t *)calls;
}

int main(void) {
    hunch_program *program;
    hunch_learning *learning;
    int32_t calls = 0;
    OK(hunch_program_new, &program);
    OK(hunch_program_add_text, program, "bag.lp", BAG, strlen(BAG));

    OK(hunch_program_learn, program, NULL, NAMES, TEXTS, 1, HUNCH_NO_LIMIT, NULL, NULL, &learning);
    CHECK(strstr(learning->directives, "#heuristic take(I) : item(I,W). [W]") && strstr(learning->summary, "tried"));
    hunch_learning_free(learning);

    OK(hunch_program_learn, program, NULL, NULL, NULL, 0, 60000, give_up, &calls, &learning);
    CHECK(calls == 1 && strstr(learning->directives, "interrupted"));
    hunch_learning_free(learning);

    FAILS(SYNTAX, hunch_program_learn, program, NULL, NAMES, NAMES, 1, 60000, NULL, NULL, &learning);
    CHECK(learning == NULL);
    FAILS(NULL, hunch_program_learn, NULL, NULL, NAMES, TEXTS, 1, 60000, NULL, NULL, &learning);
    FAILS(NULL, hunch_program_learn, program, NULL, NULL, TEXTS, 1, 60000, NULL, NULL, &learning);
    FAILS(NULL, hunch_program_learn, program, NULL, NAMES, (const char *[]){NULL}, 1, 60000, NULL, NULL, &learning);
    FAILS(NULL, hunch_program_learn, program, NULL, NAMES, TEXTS, 1, 60000, NULL, NULL, NULL);
    hunch_learning_free(NULL);
    hunch_program_free(program);
}
