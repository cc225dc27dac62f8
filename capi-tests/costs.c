// The calls that are about costs.
#include "support.h"

// The costs of the answer sets are 3, 4, 5, 7, 8, 9 and 12, and -1 on a lower priority.
static const char *const SHOP = "{ take(3..5) }.  :- not take(_).  :~ take(P). [P@2]  :~ . [-1@-4]"
                                "#heuristic take(P) : P = 3..5.";
// One pigeon has to stay out, which takes far longer than any test to prove.
// Two in one hole make a cycle, which no linear bound sees.
static const char *const CROWDED = "{ in(P,1..13) } 1 :- P = 1..14.  #edge (P,Q) : in(P,H), in(Q,H), P != Q."
                                   ":~ P = 1..14, not in(P,_). [1,P]  #heuristic in(P,P) : P = 1..13.";

// Frees the record.
static bool are(hunch_integers *integers, const int64_t *expected, size_t count) {
    bool same = integers->count == count;
    for (size_t i = 0; same && i < count; i++) same = integers->values[i] == expected[i];
    hunch_integers_free(integers);
    return same;
}

static void proves_the_optimum(const char *method) {
    hunch_solver *solver = solver_with(SHOP, "opt-strategy", method);
    hunch_integers *integers;
    hunch_model *model;
    OK(hunch_solver_priorities, solver, &integers);
    CHECK(are(integers, (int64_t[]){2, -4}, 2));
    OK(hunch_solver_lower_bounds, solver, &integers);
    CHECK(are(integers, NULL, 0));
    OK(hunch_solver_improve, solver, &model);
    CHECK(hunch_model_is_optimal(model));
    CHECK_TEXT(model_text(model), "take(3)");
    OK(hunch_solver_lower_bounds, solver, &integers);
    hunch_solver_free(solver);
    CHECK(are(integers, (int64_t[]){3, -1}, 2));
}

static void a_limit_is_an_error_only_without_a_model(void) {
    hunch_solver *solver = solver_of(CROWDED), *endless = solver_of(ENDLESS);
    hunch_model *model;
    OK(hunch_solver_set_conflict_limit, solver, 50);
    for (int call = 0; call < 2; call++) {
        OK(hunch_solver_improve, solver, &model);
        CHECK(hunch_model_costs(model)[0] == 1 && !hunch_model_is_optimal(model));
        hunch_model_free(model);
    }
    OK(hunch_solver_set_conflict_limit, endless, 50);
    FAILS(CONFLICT_LIMIT, hunch_solver_improve, endless, &model);
    CHECK(model == NULL);
    hunch_solver_free(solver);
    hunch_solver_free(endless);
}

static void ranks_within_a_bound(void) {
    hunch_solver *solver = solver_of(SHOP);
    hunch_models *few, *all;
    hunch_model *model;
    OK(hunch_solver_set_cost_bound, solver, (int64_t[]){2}, 1);
    OK(hunch_solver_improve, solver, &model);
    CHECK(model == NULL);
    OK(hunch_solver_set_cost_bound, solver, (int64_t[]){4}, 1);
    OK(hunch_solver_best_models, solver, 5, &few);
    OK(hunch_solver_set_cost_bound, solver, NULL, 0);
    OK(hunch_solver_best_models, solver, SIZE_MAX, &all);
    hunch_solver_free(solver);

    hunch_term *atom = parse("take(4)");
    CHECK(few->count == 2 && hunch_model_is_optimal(few->items[0]) && !hunch_model_is_optimal(few->items[1]));
    CHECK(hunch_model_contains(few->items[1], atom) && all->count == 7 && hunch_model_costs(all->items[6])[0] == 12);
    hunch_term_free(atom);
    hunch_models_free(few);
    hunch_models_free(all);
}

static void starts_from_given_values(void) {
    hunch_solver *solver = solver_of(SHOP);
    hunch_term *atom = parse("take(4)"), *number = parse("4");
    const hunch_term *atoms[] = {atom, number};
    const hunch_value values[] = {HUNCH_VALUE_FALSE, HUNCH_VALUE_TRUE}, open = HUNCH_VALUE_UNASSIGNED;
    FAILS(INVALID_ARGUMENT, hunch_solver_start_from, solver, atoms, values, 2);
    FAILS(INVALID_ARGUMENT, hunch_solver_start_from, solver, atoms, &open, 1);
    OK(hunch_solver_start_from, solver, atoms, values, 1);
    hunch_term_free(atom);
    hunch_term_free(number);
    CHECK_TEXT(model_text(next_model(solver)), "take(3) take(5)");
    hunch_solver_free(solver);
}

static void refuses_null(void) {
    hunch_solver *solver = solver_of(SHOP);
    hunch_integers *integers;
    FAILS(NULL, hunch_solver_improve, solver, NULL);
    FAILS(NULL, hunch_solver_best_models, solver, 1, NULL);
    FAILS(NULL, hunch_solver_priorities, NULL, &integers);
    FAILS(NULL, hunch_solver_lower_bounds, solver, NULL);
    FAILS(NULL, hunch_solver_set_cost_bound, solver, NULL, 1);
    FAILS(NULL, hunch_solver_start_from, solver, NULL, NULL, 1);
    hunch_integers_free(NULL);
    hunch_models_free(NULL);
    hunch_solver_free(solver);
}

int main(void) {
    const char *const methods[] = {"auto", "bb", "usc", "lns", "lp"};
    for (size_t i = 0; i < COUNT(methods); i++) proves_the_optimum(methods[i]);
    a_limit_is_an_error_only_without_a_model();
    ranks_within_a_bound();
    starts_from_given_values();
    refuses_null();
}
