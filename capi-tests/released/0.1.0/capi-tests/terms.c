// Making and reading single terms.
#include "support.h"

static void builds_and_takes_apart(void) {
    hunch_term *parts[5], *atom, *kept;
    char text[16];
    int64_t integer;
    OK(hunch_term_new_integer, INT64_MIN, &parts[0]);
    OK(hunch_term_new_string, "größe \"XL\"", WHOLE, &parts[1]);
    OK(hunch_term_new_function, "", NULL, 0, &parts[2]);
    OK(hunch_term_new_infimum, &parts[3]);
    OK(hunch_term_new_supremum, &parts[4]);
    OK(hunch_term_new_function, "-fits", (const hunch_term *const *)parts, COUNT(parts), &atom);
    for (size_t i = 0; i < COUNT(parts); i++) {
        hunch_term_free(parts[i]);
    }

    CHECK_TEXT(term_text(atom), "-fits(-9223372036854775808,\"größe \\\"XL\\\"\",(),#inf,#sup)");
    OK(hunch_term_name, atom, text, sizeof text, NULL);
    CHECK_TEXT(text, "-fits");
    CHECK(hunch_term_arity(atom) == 5 && hunch_term_argument(atom, 5) == NULL);
    CHECK(hunch_term_matches(atom, "-fits", 5));
    CHECK(!hunch_term_matches(atom, "fits", 5) && !hunch_term_matches(atom, "-fits", 4));

    const hunch_term_kind kinds[] = {HUNCH_TERM_INTEGER, HUNCH_TERM_STRING, HUNCH_TERM_FUNCTION, HUNCH_TERM_INFIMUM,
                                     HUNCH_TERM_SUPREMUM};
    for (size_t i = 0; i < COUNT(kinds); i++) {
        CHECK(hunch_term_kind_of(hunch_term_argument(atom, i)) == kinds[i]);
    }
    OK(hunch_term_integer, hunch_term_argument(atom, 0), &integer);
    CHECK(integer == INT64_MIN);

    OK(hunch_term_copy, hunch_term_argument(atom, 1), &kept);
    hunch_term_free(atom);
    OK(hunch_term_string, kept, text, sizeof text, NULL);
    CHECK_TEXT(text, "größe \"XL\"");
    hunch_term_free(kept);
}

static void result_may_replace_an_argument(void) {
    hunch_term *inner = parse("z"), *term = inner;
    OK(hunch_term_new_function, "s", (const hunch_term *const *)&term, 1, &term);
    CHECK_TEXT(term_text(term), "s(z)");
    hunch_term_free(inner);
    hunch_term_free(term);
}

static void text_may_hold_nul(void) {
    hunch_term *string, *parsed;
    char text[8];
    size_t size;
    OK(hunch_term_new_string, "a\0b", 3, &string);
    OK(hunch_term_string, string, text, sizeof text, &size);
    CHECK(size == 3 && memcmp(text, "a\0b", 4) == 0);
    OK(hunch_term_format, string, text, sizeof text, &size);
    OK(hunch_term_parse, text, size, &parsed);
    CHECK(hunch_term_compare(string, parsed) == 0);
    hunch_term_free(string);
    hunch_term_free(parsed);
}

static void text_buffers_are_never_overrun(void) {
    hunch_term *term = parse("p(12)");
    char text[8] = "xxxxxxx";
    size_t size;
    OK(hunch_term_format, term, NULL, 0, &size);
    CHECK(size == 5);
    FAILS(BUFFER_TOO_SMALL, hunch_term_format, term, text, 0, NULL);
    CHECK_TEXT(text, "xxxxxxx");
    FAILS(BUFFER_TOO_SMALL, hunch_term_format, term, text, 5, &size);
    CHECK(size == 5 && text[0] == '\0' && text[5] == 'x');
    OK(hunch_term_format, term, text, 6, &size);
    CHECK(size == 5 && memcmp(text, "p(12)\0x", 7) == 0);
    FAILS(NULL, hunch_term_format, term, NULL, 6, &size);
    hunch_term_free(term);
}

static void orders_as_programs_do(void) {
    const char *const ascending[] = {"#inf", "-1", "2", "a", "b", "\"a\"", "f(1)", "f(a)", "a(1,1)", "#sup"};
    for (size_t i = 0; i < COUNT(ascending); i++) {
        for (size_t j = 0; j < COUNT(ascending); j++) {
            hunch_term *left = parse(ascending[i]), *right = parse(ascending[j]);
            CHECK(hunch_term_compare(left, right) == (i > j) - (i < j));
            CHECK((hunch_term_hash(left) == hunch_term_hash(right)) == (i == j));
            CHECK(hunch_term_compare(NULL, left) == -1);
            hunch_term_free(left);
            hunch_term_free(right);
        }
    }
}

static void refuses_what_is_not_there(void) {
    hunch_term *constant = parse("a"), *string = parse("\"1\""), *term = constant;
    int64_t integer = 7;
    char text[8];
    FAILS(INVALID_ARGUMENT, hunch_term_integer, string, &integer);
    CHECK(integer == 0);
    FAILS(INVALID_ARGUMENT, hunch_term_string, constant, text, sizeof text, NULL);
    FAILS(INVALID_ARGUMENT, hunch_term_name, string, text, sizeof text, NULL);
    FAILS(INVALID_ARGUMENT, hunch_term_new_function, "Upper", NULL, 0, &term);
    CHECK(term == NULL);
    FAILS(INVALID_ARGUMENT, hunch_term_new_function, "a). b(", NULL, 0, &term);
    FAILS(INVALID_ARGUMENT, hunch_term_new_string, "\xff", WHOLE, &term);
    FAILS(SYNTAX, hunch_term_parse, "p(X)", WHOLE, &term);
    FAILS(SYNTAX, hunch_term_parse, "p(1)", 3, &term);
    FAILS(OVERFLOW, hunch_term_parse, "9223372036854775808", WHOLE, &term);
    hunch_term_free(constant);
    hunch_term_free(string);
}

int main(void) {
    builds_and_takes_apart();
    result_may_replace_an_argument();
    text_may_hold_nul();
    text_buffers_are_never_overrun();
    orders_as_programs_do();
    refuses_what_is_not_there();
}
