#include <hunch.h>
#include <inttypes.h>
#include <stdio.h>

int main(void) {
    const char *rules = "1 { eat(Dish) : price(Dish,_) } 1.  #heuristic eat(Dish) : price(Dish,P). [-P]";
    const int64_t prices[] = {1, 950, 2, 700, 3, 1200};
    hunch_program *program = NULL;
    hunch_solver *solver = NULL;
    hunch_model *model = NULL;
    hunch_list *eaten = NULL;
    hunch_error *error = NULL;
    int64_t dish = 0;

    int failed = hunch_program_new(&program, &error) ||
                 hunch_program_add_text(program, "lunch", rules, HUNCH_NUL_TERMINATED, &error) ||
                 hunch_program_add_integer_facts(program, "price", 2, prices, 3, &error) ||
                 hunch_solver_new(program, NULL, &solver, &error) ||
                 hunch_solver_solve(solver, &model, &error) ||
                 (model && (hunch_model_atoms_of(model, "eat", 1, &eaten, &error) ||
                            hunch_list_integers(eaten, 1, &dish, 1, &error)));
    if (failed) {
        fprintf(stderr, "%s\n", hunch_error_report(error));
    } else if (model) {
        printf("eat dish %" PRId64 "\n", dish);
    } else {
        puts("no answer set");
    }

    hunch_error_free(error);
    hunch_list_free(eaten);
    hunch_model_free(model);
    hunch_solver_free(solver);
    hunch_program_free(program);
    return failed;
}
