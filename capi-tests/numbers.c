// The ranges and the values of arguments.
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

static void a_click_reads_what_is_not_shown(const char *integers) {
    hunch_solver *solver = solver_with(
        "{ width(60..900) } = 1. { wall }. :- wall, width(W), W > 240. price(3*W) :- width(W). #show.",
        "integers", integers);
    hunch_term *price = parse("price(0)"), *depth = parse("depth(0)"), *wide = parse("width(300)");
    const hunch_term *atoms[] = {price, depth};
    int64_t ends[8], value;
    int32_t found;
    hunch_model *model;
    OK(hunch_solver_ranges, solver, atoms, (uint64_t[]){0, 0}, 2, ends);
    CHECK(ends[0] == 180 && ends[1] == 2700 && ends[2] == 180 && ends[3] == 2700);
    CHECK(ends[4] == 1 && ends[5] == 0 && ends[6] == 1 && ends[7] == 0);
    OK(hunch_solver_ranges, solver, NULL, NULL, 0, NULL);
    FAILS(INVALID_ARGUMENT, hunch_solver_ranges, solver, atoms, (uint64_t[]){0, 1}, 2, ends);
    FAILS(NULL, hunch_solver_ranges, solver, atoms, NULL, 2, ends);
    FAILS(NULL, hunch_solver_ranges, solver, atoms, (uint64_t[]){0, 0}, 2, NULL);

    OK(hunch_solver_assume, solver, (const hunch_term *[]){wide}, (hunch_value[]){HUNCH_VALUE_TRUE}, 1);
    OK(hunch_solver_consequences_of, solver, HUNCH_ENUM_CAUTIOUS, "width/1 wall/0", &model);
    CHECK(hunch_model_contains(model, wide));
    hunch_model_free(model);
    FAILS(INVALID_ARGUMENT, hunch_solver_consequences_of, solver, HUNCH_ENUM_AUTO, "wall/0", &model);
    FAILS(INVALID_ARGUMENT, hunch_solver_consequences_of, solver, HUNCH_ENUM_BRAVE, "wall", &model);
    FAILS(NULL, hunch_solver_consequences_of, solver, HUNCH_ENUM_BRAVE, NULL, &model);

    FAILS(INVALID_STATE, hunch_solver_number, solver, price, 0, &value, &found);
    OK(hunch_solver_solve, solver, &model);
    hunch_model_free(model);
    OK(hunch_solver_number, solver, price, 0, &value, &found);
    CHECK(found == 1 && value == 900);
    FAILS(NULL, hunch_solver_number, solver, price, 0, NULL, &found);
    hunch_term_free(price);
    hunch_term_free(depth);
    hunch_term_free(wide);
    hunch_solver_free(solver);
}

int main(void) {
    a_click_reads_what_is_not_shown("on");
    a_click_reads_what_is_not_shown("off");
    follows_the_assumptions("on");
    follows_the_assumptions("off");
}
