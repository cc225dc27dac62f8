// The clicks of whole_click.py, through C.
#include <hunch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void check(hunch_status status) {
    if (status == HUNCH_OK) return;
    fprintf(stderr, "%s\n", hunch_status_name(status));
    exit(1);
}

static hunch_term *term(const char *format, int number) {
    char text[64];
    hunch_term *parsed;
    snprintf(text, sizeof text, format, number);
    check(hunch_term_parse(text, strlen(text), &parsed, NULL));
    return parsed;
}

static size_t click(hunch_solver *solver, int number, const hunch_term *const *sliders, const hunch_term *price) {
    hunch_term *pick = term("pick(%d)", number % 30 * 10 + number % 7);
    hunch_model *menu, *answer;
    hunch_list *atoms;
    const char *text;
    const uint64_t *offsets;
    int64_t ends[12], value;
    int32_t found;
    check(hunch_solver_assume(solver, (const hunch_term *[]){pick}, (hunch_value[]){HUNCH_VALUE_TRUE}, 1, NULL));
    check(hunch_solver_consequences_of(solver, HUNCH_ENUM_BRAVE, "pick/1", &menu, NULL));
    check(hunch_model_atoms(menu, &atoms, NULL));
    check(hunch_list_format(atoms, &text, &offsets, NULL));
    check(hunch_solver_ranges(solver, sliders, (uint64_t[]){1, 1, 1}, 3, ends, NULL));
    check(hunch_solver_solve(solver, &answer, NULL));
    check(hunch_solver_number(solver, price, 0, &value, &found, NULL));
    const size_t sum = hunch_list_count(atoms) + (size_t)ends[0] + (size_t)value;
    hunch_list_free(atoms);
    hunch_model_free(menu);
    hunch_model_free(answer);
    hunch_term_free(pick);
    return sum;
}

int main(int count, char **arguments) {
    if (count != 4) return 2;
    hunch_program *program;
    hunch_solver *solver;
    check(hunch_program_new(&program, NULL));
    check(hunch_program_add_file(program, arguments[1], NULL));
    check(hunch_program_set_constant_text(program, "n", arguments[2], strlen(arguments[2]), NULL));
    check(hunch_solver_new(program, NULL, &solver, NULL));
    const hunch_term *sliders[3], *price = term("price(%d)", 0);
    for (int module = 0; module < 3; module++) sliders[module] = term("length(%d,0)", module);
    const int clicks = atoi(arguments[3]);
    size_t sum = 0;
    for (int number = 0; number < clicks; number++) sum += click(solver, number, sliders, price);
    const clock_t start = clock();
    for (int number = 0; number < clicks; number++) sum += click(solver, number, sliders, price);
    printf("C %.2f ms, checksum %zu\n", 1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC / clicks, sum);
}
