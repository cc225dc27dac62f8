// The range of an argument.
#include "support.h"

static const char *const DESK = "{ size(width,-60..900) } = 1. { wall }. :- wall, size(width,W), W > 240.";

static void follows_the_assumptions(const char *integers) {
    hunch_solver *solver = solver_with(DESK, "integers", integers);
    hunch_term *width = parse("size(width,0)"), *wall = parse("wall");
    int64_t least, greatest;
    int32_t found;
    OK(hunch_solver_range, solver, width, 1, &least, &greatest, &found);
    CHECK(found == 1 && least == -60 && greatest == 900);
    OK(hunch_solver_assume, solver, (const hunch_term *[]){wall}, (hunch_value[]){HUNCH_VALUE_TRUE}, 1);
    OK(hunch_solver_range, solver, width, 1, &least, &greatest, &found);
    CHECK(found == 1 && least == -60 && greatest == 240);
    FAILS(INVALID_ARGUMENT, hunch_solver_range, solver, width, 2, &least, &greatest, &found);
    CHECK(found == 0 && least == 0 && greatest == 0);
    OK(hunch_solver_range, solver, width, 0, &least, &greatest, &found);
    CHECK(found == 0);

    FAILS(NULL, hunch_solver_range, solver, NULL, 1, &least, &greatest, &found);
    FAILS(NULL, hunch_solver_range, solver, width, 1, NULL, &greatest, &found);
    FAILS(NULL, hunch_solver_range, solver, width, 1, &least, NULL, &found);
    FAILS(NULL, hunch_solver_range, solver, width, 1, &least, &greatest, NULL);
    hunch_term_free(width);
    hunch_term_free(wall);
    hunch_solver_free(solver);
}

int main(void) {
    follows_the_assumptions("on");
    follows_the_assumptions("off");
}
