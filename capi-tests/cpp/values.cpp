// Terms, lists, programs and errors.

#include "test.hpp"

#include <sstream>
#include <unordered_set>

using namespace hunch;
using namespace test;
using namespace std::literals;

TEST(the_library_has_the_version_of_the_header) {
    CHECK(version_number() == HUNCH_VERSION_MAJOR * 1000000 + HUNCH_VERSION_MINOR * 1000 + HUNCH_VERSION_PATCH);
    CHECK(version().rfind(std::to_string(HUNCH_VERSION_MAJOR) + '.', 0) == 0);
}

TEST(terms_come_apart_as_they_were_built) {
    const Term atom = Term::function("-in", {INT64_MIN, Term::string("Küche 🏠"), Term::tuple({1, 2})});
    CHECK(atom.kind() == HUNCH_TERM_FUNCTION && atom.name() == "-in" && atom.arity() == 3);
    CHECK(atom.matches("-in", 3) && !atom.matches("in", 3));
    CHECK(atom[0].as_integer() == INT64_MIN);
    CHECK(atom[1].kind() == HUNCH_TERM_STRING && atom[1].as_string() == "Küche 🏠");
    CHECK((std::ostringstream() << atom[2]).str() == "(1,2)");
    CHECK(Term::parse(atom.to_string()) == atom);
    CHECK(Term::string("a\0b"sv).as_string() == "a\0b"sv);
    CHECK(Term::string({}).as_string().empty());
}

TEST(terms_are_ordered_and_hashed_by_value) {
    CHECK(Term::infimum() < -5 && Term(-5) <= -5 && Term::function("a") > 9 && Term::supremum() >= Term::string("z"));
    CHECK(Term(1) != Term::string("1"));
    CHECK(std::unordered_set<Term>{Term::parse("f(1)"), Term::function("f", {1}), 1}.size() == 2);
}

TEST(a_part_outlives_its_whole) {
    Term part = Term::parse("f(g(1))")[0];
    part = part[0];
    const Term element = List{Term::parse("h(2)")}[0];
    CHECK(part == 1 && element.to_string() == "h(2)");
}

TEST(misused_terms_throw) {
    CHECK_FAILS(INVALID_ARGUMENT, Term(1).name());
    CHECK_FAILS(INVALID_ARGUMENT, Term::function("a").as_integer());
    CHECK_FAILS(INVALID_ARGUMENT, Term::function("a\0b"s));
    CHECK_FAILS(INVALID_ARGUMENT, Term::string("\xff"));
    CHECK_FAILS(OVERFLOW, Term{UINT64_MAX});
    CHECK_FAILS(SYNTAX, Term::parse("f("));
    CHECK_THROWS(std::out_of_range, Term::parse("f(1)")[1]);
    CHECK_THROWS(std::out_of_range, List{1}[1]);
}

TEST(lists_are_read_one_by_one_and_in_bulk) {
    const std::vector<Term> terms = {Term::parse("in(1,2)"), Term::parse("in(3,4)")};
    const List list = terms;
    CHECK(list.size() == 2 && !list.empty() && List{}.empty() && List{}.to_strings().empty());
    CHECK(std::vector<Term>(list.begin(), list.end()) == terms);
    auto at = list.begin();
    CHECK(*at++ == terms[0] && *at == terms[1]);
    CHECK(list.to_strings() == std::vector{"in(1,2)"s, "in(3,4)"s});
    CHECK(list.integers(2) == std::vector<std::int64_t>{1, 2, 3, 4});
    CHECK_FAILS(INVALID_ARGUMENT, list.integers(1));
    CHECK(list.pack().node_count == 6 && List::unpack(list.pack())[1] == terms[1]);
}

TEST(a_program_takes_facts_and_constants_in_every_form) {
    Program program = program_of("c(n,m).");
    program.add_bytes("bom.lp", "\xef\xbb\xbf" "b.");
    program.add_fact(Term::parse("f(1)"));
    program.add_facts({Term::parse("f(2)"), Term::parse("g")});
    program.add_integer_facts("i", 2, {1, 2, 3, 4});
    program.set_constant("n", 3);
    program.set_constant_text("m", "n*2");
    CHECK_FAILS(INVALID_ARGUMENT, program.add_integer_facts("i", 2, {1, 2, 3}));
    CHECK(text_of(Solver(program).solve().value()) == "b c(3,6) f(1) f(2) g i(1,2) i(3,4)");
}

TEST(copies_of_a_program_are_independent) {
    const Program original = program_of("a.");
    Program copy;
    copy = original;
    copy.add_text("more.lp", "b.");
    CHECK(text_of(Solver(original).solve().value()) == "a" && text_of(Solver(copy).solve().value()) == "a b");
}

TEST(a_handle_that_was_moved_from_throws) {
    Program program;
    const Program taken = std::move(program);
    CHECK_FAILS(NULL, program.add_text("late.lp", "a."));
}

TEST(an_error_has_its_location_and_outlives_its_program) {
    const Error error = thrown_by<Error>([] { program_of("a.\nb :- ).\n"); }).value();
    CHECK(error.status() == HUNCH_ERROR_SYNTAX && error.status_name() == "HUNCH_ERROR_SYNTAX" && !error.is_resumable());
    const Location at = error.location().value();
    CHECK(at.file == "test.lp" && at.line == 2 && at.column == 6);
    CHECK(std::string(error.what()).find("test.lp:2:6") != std::string::npos);
    CHECK(std::string(error.what()).find(error.message()) != std::string::npos);
    CHECK_FAILS(UNSAFE, Solver(program_of("a(X).")));
    CHECK_FAILS(INVALID_ARGUMENT, Options{{"seed", "many"}});
}

TEST(loads_obey_their_limits) {
    Program program;
    CHECK_FAILS(IO, program.add_file("no-such-file.lp"));
    program.allow_includes(false);
    CHECK_FAILS(UNSUPPORTED, program.add_text("test.lp", "#include \"other.lp\"."));

    std::string facts;
    for (int i = 0; i < 50000; ++i) facts += "f(" + std::to_string(i) + ").";
    program.interrupter().interrupt();
    CHECK_FAILS(INTERRUPTED, program.add_text("test.lp", facts));
    program.set_time_limit(0ms);
    CHECK_FAILS(TIME_LIMIT, program.add_text("test.lp", facts));
    program.set_time_limit(std::nullopt);
    program.set_memory_limit(1000);
    CHECK_FAILS(MEMORY_LIMIT, program.add_text("test.lp", facts));
    program.set_memory_limit(std::nullopt);
    program.add_text("test.lp", facts);
    CHECK(Solver(program).solve()->atoms().size() == 50000);
}
