// Explanations, repairs and possible atoms.
#include "support.h"

static const char *const VAN = "#external tall.\n"
                               "{ has(shower; bed; desk) } 2.\n"
                               ":- has(X), X = shower, not tall.";

// Assumes that the atoms are true, which must leave no answer set.
static void refute(hunch_solver *solver, const char *const *texts, size_t count) {
    hunch_term *atoms[3] = {NULL};
    const hunch_value values[] = {HUNCH_VALUE_TRUE, HUNCH_VALUE_TRUE, HUNCH_VALUE_TRUE};
    for (size_t i = 0; i < count; i++) atoms[i] = parse(texts[i]);
    OK(hunch_solver_assume, solver, (const hunch_term *const *)atoms, values, count);
    for (size_t i = 0; i < count; i++) hunch_term_free(atoms[i]);
    CHECK(next_model(solver) == NULL);
}

static void explains(const char *grounding) {
    hunch_solver *solver = solver_with(VAN, "grounding", grounding);
    hunch_reasons *reasons;
    FAILS(INVALID_STATE, hunch_solver_explain, solver, &reasons);
    refute(solver, (const char *[]){"has(bed)", "has(shower)"}, 2);
    OK(hunch_solver_explain, solver, &reasons);
    hunch_solver_free(solver);

    CHECK(reasons->count == 3);
    const hunch_reason *external = reasons->items[0], *pick = reasons->items[1], *rule = reasons->items[2];
    CHECK(external->kind == HUNCH_REASON_EXTERNAL && external->value == HUNCH_VALUE_FALSE);
    CHECK(external->location->line == 1 && hunch_term_matches(external->atom, "tall", 0));
    CHECK(pick->kind == HUNCH_REASON_ASSUMPTION && pick->position == 1 && pick->location == NULL);
    CHECK_TEXT(pick->report, "assumption has(shower) is true");
    CHECK(rule->kind == HUNCH_REASON_CONSTRAINT && rule->atom == NULL && rule->value == HUNCH_VALUE_UNASSIGNED);
    CHECK(rule->location->line == 3 && rule->location->column == 1 && rule->variable_count == 1);
    CHECK_TEXT(rule->statement, ":- has(X), X = shower, not tall.");
    CHECK_TEXT(rule->variables[0]->name, "X");
    CHECK_TEXT(term_text(rule->variables[0]->value), "shower");
    hunch_reasons_free(reasons);
}

// A bit for the position of each assumption in the next repair.
static unsigned next_repair(hunch_solver *solver, const hunch_list *kept) {
    hunch_reasons *repair;
    unsigned positions = 0;
    OK(hunch_solver_next_repair, solver, kept, &repair);
    for (size_t i = 0; repair && i < repair->count; i++) positions |= 1u << repair->items[i]->position;
    hunch_reasons_free(repair);
    return positions;
}

static void repairs(void) {
    hunch_solver *solver = solver_of("{ a; b; c }. :- a, c. :- b, c.");
    hunch_term *last = parse("c");
    hunch_list *kept;
    OK(hunch_list_new, (const hunch_term *[]){last}, 1, &kept);
    refute(solver, (const char *[]){"a", "b", "c"}, 3);
    CHECK(next_repair(solver, NULL) == 4 && next_repair(solver, NULL) == 3 && next_repair(solver, NULL) == 0);
    CHECK(next_repair(solver, kept) == 3 && next_repair(solver, kept) == 0);
    hunch_list_free(kept);
    hunch_term_free(last);
    hunch_solver_free(solver);
}

static int32_t count_unknown(void *count, const hunch_warning *warning) {
    *(int *)count += warning->kind == HUNCH_WARNING_UNDEFINED_ATOM && warning->location == NULL;
    return 0;
}

static void lists_possible_atoms(const char *grounding) {
    hunch_solver *solver = solver_with("{ p(X) } :- X = 1..5. :- p(4).", "grounding", grounding);
    hunch_list *page;
    int unknown = 0;
    OK(hunch_solver_on_warning, solver, count_unknown, &unknown, NULL);
    OK(hunch_solver_possible_atoms, solver, "p", 1, 0, 3, &page);
    CHECK_TEXT(list_text(page), "p(1) p(2) p(3)");
    OK(hunch_solver_possible_atoms, solver, "p", 1, 3, (size_t)-1, &page);
    CHECK_TEXT(list_text(page), "p(4) p(5)");
    OK(hunch_solver_possible_atoms, solver, "p", 2, 0, 3, &page);
    CHECK(!*list_text(page) && unknown == 1);
    FAILS(INVALID_ARGUMENT, hunch_solver_possible_atoms, solver, "P", 1, 0, 3, &page);
    hunch_solver_free(solver);
}

static void refuses_null(void) {
    hunch_solver *solver = solver_of(VAN);
    hunch_reasons *reasons;
    hunch_list *page;
    FAILS(NULL, hunch_solver_explain, NULL, &reasons);
    FAILS(NULL, hunch_solver_explain, solver, NULL);
    FAILS(NULL, hunch_solver_next_repair, NULL, NULL, &reasons);
    FAILS(NULL, hunch_solver_next_repair, solver, NULL, NULL);
    FAILS(NULL, hunch_solver_possible_atoms, NULL, "has", 1, 0, 1, &page);
    FAILS(NULL, hunch_solver_possible_atoms, solver, NULL, 1, 0, 1, &page);
    FAILS(NULL, hunch_solver_possible_atoms, solver, "has", 1, 0, 1, NULL);
    hunch_solver_free(solver);
}

int main(void) {
    explains("eager");
    explains("lazy");
    repairs();
    lists_possible_atoms("eager");
    lists_possible_atoms("lazy");
    refuses_null();
}
