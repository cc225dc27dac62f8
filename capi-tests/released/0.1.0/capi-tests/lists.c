// Terms in bulk: lists, text tables, packed nodes and integer tables.
#include "support.h"

static hunch_list *list_of(const char *tuple_text) {
    hunch_term *tuple = parse(tuple_text);
    const hunch_term *terms[8];
    hunch_list *list;
    size_t count = hunch_term_arity(tuple);
    for (size_t i = 0; i < count; i++) {
        terms[i] = hunch_term_argument(tuple, i);
    }
    OK(hunch_list_new, terms, count, &list);
    hunch_term_free(tuple);
    return list;
}

static void gives_terms_and_text(void) {
    hunch_list *list = list_of("(p(1), \"\", 25)");
    const char *text;
    const uint64_t *offsets;
    CHECK(hunch_list_count(list) == 3 && hunch_list_get(list, 3) == NULL);
    CHECK_TEXT(term_text(hunch_list_get(list, 2)), "25");
    OK(hunch_list_format, list, &text, &offsets);
    CHECK(memcmp(offsets, (uint64_t[]){0, 5, 8, 11}, 4 * sizeof *offsets) == 0);
    CHECK(memcmp(text, "p(1)\0\"\"\00025", 11) == 0);
    hunch_list_free(list);
}

static void packs_as_the_header_says(void) {
    const hunch_node nodes[] = {{HUNCH_TERM_FUNCTION, 2, 0}, {HUNCH_TERM_INTEGER, 0, 3},  {HUNCH_TERM_STRING, 0, 1},
                                {HUNCH_TERM_FUNCTION, 2, 2}, {HUNCH_TERM_FUNCTION, 1, 0}, {HUNCH_TERM_INFIMUM, 0, 0},
                                {HUNCH_TERM_SUPREMUM, 0, 0}};
    const uint64_t offsets[] = {0, 3, 8, 12};
    const hunch_packed given = {nodes, COUNT(nodes), "in\0ha\0l\0-in", offsets, 3};
    hunch_packed got;
    hunch_list *list;
    char string[8];
    size_t size;
    CHECK(sizeof(hunch_node) == 16);

    OK(hunch_list_unpack, &given, &list);
    CHECK(hunch_list_count(list) == 2);
    OK(hunch_term_string, hunch_term_argument(hunch_list_get(list, 0), 1), string, sizeof string, &size);
    CHECK(size == 4 && memcmp(string, "ha\0l", 4) == 0);
    CHECK_TEXT(term_text(hunch_list_get(list, 1)), "-in(in(#inf),#sup)");

    OK(hunch_list_pack, list, &got);
    CHECK(got.node_count == COUNT(nodes) && memcmp(got.nodes, nodes, sizeof nodes) == 0);
    CHECK(got.text_count == 3 && memcmp(got.offsets, offsets, sizeof offsets) == 0);
    CHECK(memcmp(got.text, given.text, 12) == 0);
    hunch_list_free(list);
}

static void empty_lists_need_no_arrays(void) {
    hunch_packed packed = {NULL, 0, NULL, NULL, 0};
    hunch_list *list;
    OK(hunch_list_unpack, &packed, &list);
    OK(hunch_list_pack, list, &packed);
    CHECK(packed.node_count == 0 && packed.text_count == 0 && packed.offsets[0] == 0);
    OK(hunch_list_integers, list, 2, NULL, 0);
    CHECK_TEXT(list_text(list), "");
}

static void refuses_malformed_packing(void) {
    const hunch_node bad_nodes[] = {{0, 0, 0},
                                    {HUNCH_TERM_INTEGER, 1, 0},
                                    {HUNCH_TERM_FUNCTION, UINT32_MAX, 0},
                                    {HUNCH_TERM_FUNCTION, 0, 1},
                                    {HUNCH_TERM_STRING, 0, -1},
                                    {HUNCH_TERM_STRING, 0, 2}};
    const uint64_t offsets[] = {0, 2, 4}, bad_offsets[][3] = {{0, 1, 4}, {0, 0, 4}, {2, 0, 4}, {0, 9, 4}};
    const hunch_node constant = {HUNCH_TERM_FUNCTION, 0, 0};
    hunch_list *list;
    for (size_t i = 0; i < COUNT(bad_nodes); i++) {
        FAILS(INVALID_ARGUMENT, hunch_list_unpack, &(hunch_packed){&bad_nodes[i], 1, "p\0X", offsets, 2}, &list);
    }
    for (size_t i = 0; i < COUNT(bad_offsets); i++) {
        FAILS(INVALID_ARGUMENT, hunch_list_unpack, &(hunch_packed){&constant, 1, "p\0X", bad_offsets[i], 2}, &list);
    }
    FAILS(INVALID_ARGUMENT, hunch_list_unpack, &(hunch_packed){&constant, 1, "p\0\xff", offsets, 2}, &list);
    FAILS(INVALID_ARGUMENT, hunch_list_unpack, &(hunch_packed){&constant, SIZE_MAX, "p\0X", offsets, 2}, &list);
    FAILS(NULL, hunch_list_unpack, &(hunch_packed){&constant, 1, NULL, offsets, 2}, &list);
    FAILS(NULL, hunch_list_unpack, &(hunch_packed){&constant, 1, "p\0X", NULL, 2}, &list);
    FAILS(NULL, hunch_list_unpack, &(hunch_packed){NULL, 1, "p\0X", offsets, 2}, &list);
}

static void gives_integer_tables(void) {
    hunch_list *pairs = list_of("(in(1,2), in(3,-4))"), *mixed = list_of("(in(5,6), in(7,a))");
    int64_t values[5] = {0};
    FAILS(BUFFER_TOO_SMALL, hunch_list_integers, pairs, 2, values, 3);
    FAILS(INVALID_ARGUMENT, hunch_list_integers, pairs, 1, values, 5);
    FAILS(INVALID_ARGUMENT, hunch_list_integers, mixed, 2, values, 5);
    CHECK(values[0] == 0);
    OK(hunch_list_integers, pairs, 2, values, 5);
    CHECK(memcmp(values, (int64_t[]){1, 2, 3, -4, 0}, sizeof values) == 0);
    hunch_list_free(pairs);
    hunch_list_free(mixed);
}

static void a_million_atoms_take_a_few_calls(void) {
    size_t count = scaled(1000000, 2000);
    int64_t *values = malloc(count * sizeof *values), sum = 0;
    hunch_program *program = program_of("next(X+1) :- number(X). #show next/1.");
    hunch_list *atoms;
    hunch_packed packed;
    for (size_t i = 0; i < count; i++) {
        values[i] = i;
    }
    OK(hunch_program_add_integer_facts, program, "number", 1, values, count);
    hunch_solver *solver = solver_from(program, NULL, NULL);
    hunch_model *model = next_model(solver);
    OK(hunch_model_atoms, model, &atoms);
    OK(hunch_list_integers, atoms, 1, values, count);
    OK(hunch_list_pack, atoms, &packed);
    CHECK(packed.node_count == 2 * count && packed.text_count == 1);
    for (size_t i = 0; i < count; i++) {
        CHECK(packed.nodes[2 * i + 1].value == values[i]);
        sum += values[i];
    }
    CHECK(sum == (int64_t)(count * (count + 1) / 2));
    hunch_list_free(atoms);
    hunch_model_free(model);
    hunch_solver_free(solver);
    hunch_program_free(program);
    free(values);
}

int main(void) {
    gives_terms_and_text();
    packs_as_the_header_says();
    empty_lists_need_no_arrays();
    refuses_malformed_packing();
    gives_integer_tables();
    a_million_atoms_take_a_few_calls();
}
