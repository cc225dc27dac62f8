// Solvers, their options, their models and their statistics.
#include "support.h"

static bool is_exhausted(hunch_solver *solver) {
    int32_t exhausted;
    OK(hunch_solver_is_exhausted, solver, &exhausted);
    return exhausted;
}

static hunch_model *latest_model(hunch_solver *solver) {
    hunch_model *model;
    OK(hunch_solver_model, solver, &model);
    return model;
}

static void enumerates(void) {
    hunch_solver *solver = solver_of("1 { p(1..3) } 1. #heuristic p(2).");
    CHECK(!is_exhausted(solver) && latest_model(solver) == NULL);
    CHECK_TEXT(model_text(next_model(solver)), "p(2)");
    CHECK_TEXT(model_text(latest_model(solver)), "p(2)");
    CHECK(count_models(solver) == 2 && is_exhausted(solver));
    CHECK(next_model(solver) == NULL);
    hunch_solver_free(solver);
}

static void models_outlive_their_solver(void) {
    hunch_solver *solver = solver_of("p(1). p(1,2). -p(3). hidden. #show p/1. #show p/2. #show -p/1. #show 7.");
    hunch_model *model = next_model(solver);
    hunch_term *shown = parse("p(1,2)"), *hidden = parse("hidden");
    hunch_list *unary, *negated, *absent;
    hunch_solver_free(solver);

    CHECK(hunch_model_contains(model, shown) && !hunch_model_contains(model, hidden));
    CHECK(hunch_model_cost_count(model) == 0 && hunch_model_costs(model) == NULL && !hunch_model_is_optimal(model));
    OK(hunch_model_atoms_of, model, "p", 1, &unary);
    OK(hunch_model_atoms_of, model, "-p", 1, &negated);
    OK(hunch_model_atoms_of, model, "p", 3, &absent);
    CHECK_TEXT(model_text(model), "-p(3) 7 p(1) p(1,2)");
    CHECK_TEXT(list_text(unary), "p(1)");
    CHECK_TEXT(list_text(negated), "-p(3)");
    CHECK_TEXT(list_text(absent), "");
    hunch_term_free(shown);
    hunch_term_free(hidden);
}

static void strings_stay_text(void) {
    const char awkward[] = "\"\\\n\0é";
    hunch_program *program = program_of("out(X) :- in(X).");
    hunch_term *string, *fact;
    hunch_list *atoms;
    OK(hunch_term_new_string, awkward, sizeof awkward - 1, &string);
    OK(hunch_term_new_function, "in", (const hunch_term *[]){string}, 1, &fact);
    OK(hunch_program_add_fact, program, fact);
    hunch_solver *solver = solver_from(program, NULL, NULL);
    hunch_model *model = next_model(solver);
    OK(hunch_model_atoms_of, model, "out", 1, &atoms);
    CHECK(hunch_term_compare(hunch_term_argument(hunch_list_get(atoms, 0), 0), string) == 0);
    hunch_program_free(program);
    hunch_term_free(string);
    hunch_term_free(fact);
    hunch_solver_free(solver);
    hunch_model_free(model);
    hunch_list_free(atoms);
}

static void options_take_effect(void) {
    const char *text = "{ a; b }. #show a/0.";
    hunch_solver *plain = solver_of(text), *projected = solver_with(text, "project", "true");
    CHECK(count_models(plain) == 4 && count_models(projected) == 2);
    hunch_solver_free(plain);
    hunch_solver_free(projected);

    hunch_options *options;
    OK(hunch_options_new, &options);
    FAILS(INVALID_ARGUMENT, hunch_options_set, options, "colour", "red");
    FAILS(INVALID_ARGUMENT, hunch_options_set, options, "threads", "0");
    hunch_options_free(options);
}

static void optimises(void) {
    hunch_solver *solver = solver_of("1 { p(1..3) } 1. #heuristic p(3). :~ p(X). [X@2] :~ p(X). [-10*X@1]");
    hunch_model *first = next_model(solver);
    CHECK(hunch_model_cost_count(first) == 2 && !hunch_model_is_optimal(first));
    CHECK(hunch_model_costs(first)[0] == 3 && hunch_model_costs(first)[1] == -30);
    CHECK(count_models(solver) > 0);
    hunch_model *best = latest_model(solver);
    CHECK(hunch_model_is_optimal(best) && hunch_model_costs(best)[0] == 1);
    CHECK_TEXT(model_text(best), "p(1)");
    hunch_model_free(first);
    hunch_solver_free(solver);
}

static void changes_what_it_enumerates(void) {
    const hunch_enum_mode modes[] = {HUNCH_ENUM_BRAVE, HUNCH_ENUM_CAUTIOUS};
    const char *const expected[] = {"a b c", "c"};
    hunch_solver *solver = solver_of("1 { a; b } 1. c :- a. c :- b.");
    hunch_enum_mode mode;
    for (size_t i = 0; i < COUNT(modes); i++) {
        OK(hunch_solver_set_enum_mode, solver, modes[i]);
        FAILS(INVALID_ARGUMENT, hunch_solver_set_enum_mode, solver, 99);
        OK(hunch_solver_enum_mode, solver, &mode);
        CHECK(mode == modes[i] && count_models(solver) > 0);
        CHECK_TEXT(model_text(latest_model(solver)), expected[i]);
    }
    OK(hunch_solver_set_enum_mode, solver, HUNCH_ENUM_AUTO);
    CHECK(count_models(solver) == 2);
    hunch_solver_free(solver);
}

static const hunch_rule_row *row_on_line(const hunch_profile *profile, uint32_t line) {
    for (size_t i = 0; i < profile->rule_count; i++) {
        if (profile->rules[i]->location->line == line) {
            return profile->rules[i];
        }
    }
    fail(__FILE__, __LINE__, "no row for line %u", (unsigned)line);
}

static void counts_its_work(void) {
    hunch_solver *solver = solver_with("n(1). n(2). n(3).\n"
                                       "big(X) :- n(X), X > 1.\n"
                                       "{ p(X) } :- n(X).\n"
                                       "#heuristic p(X) : n(X). [X]\n",
                                       "grounding", "eager");
    hunch_statistics *totals;
    hunch_profile *profile;
    CHECK_TEXT(model_text(next_model(solver)), "big(2) big(3) n(1) n(2) n(3) p(1) p(2) p(3)");
    OK(hunch_solver_statistics, solver, &totals);
    OK(hunch_solver_profile, solver, &profile);
    hunch_solver_free(solver);

    CHECK(totals->models == 1 && totals->decisions == 3 && totals->directive_decisions == 3);
    CHECK(totals->conflicts == 0 && totals->facts == 5 && totals->memory_bytes > 0);
    CHECK(profile->directive_count == 1);
    const hunch_directive_row *directive = profile->directives[0];
    CHECK(directive->directive == 0 && directive->location->line == 4);
    CHECK(directive->decisions == 3 && directive->undone == 0);
    CHECK(row_on_line(profile, 2)->regime == HUNCH_REGIME_FACTS && row_on_line(profile, 2)->instances == 2);
    CHECK(row_on_line(profile, 3)->regime == HUNCH_REGIME_EAGER);
    hunch_statistics_free(totals);
    hunch_profile_free(profile);
}

int main(void) {
    enumerates();
    models_outlive_their_solver();
    strings_stay_text();
    options_take_effect();
    optimises();
    changes_what_it_enumerates();
    counts_its_work();
}
