// A minimal test harness: TEST registers a function, and a failed CHECK throws.
#pragma once

#include <hunch.hpp>

#include <set>

namespace test {

using Function = void (*)();

/// Gives a value, so that it can initialise a static.
bool add(const char *name, Function function);

/// It is no std::exception, so that no handler in a test or in hunch.hpp mistakes it for its own.
struct Failure {
    const char *file;
    int line;
    const char *condition;
};

/// What a function throws, if that is an E.
template <class E, class Body> std::optional<E> thrown_by(Body body) {
    try {
        body();
    } catch (const E &caught) {
        return caught;
    }
    return std::nullopt;
}

template <class Body> hunch_status status_of(Body body) {
    const auto error = thrown_by<hunch::Error>(body);
    return error ? error->status() : HUNCH_OK;
}

hunch::Program program_of(std::string_view text);

/// The atoms of a model as sorted text, with a space between them.
std::string text_of(const hunch::Model &model);

/// The models that are left in the search.
std::multiset<std::string> answers_of(hunch::Solver &solver);

/// A program whose search does not end: there is one pigeon too many, but it takes ages to find that out.
inline constexpr std::string_view ENDLESS = "1 { in(P,1..13) } 1 :- P = 1..14. :- H = 1..13, 2 { in(P,H) }. :- in(P,P+1).";

} // namespace test

#define TEST(name)                                                                                                     \
    static void name();                                                                                                \
    static const bool name##_added = test::add(#name, name);                                                           \
    static void name()

#define CHECK(...) ((__VA_ARGS__) ? void() : throw test::Failure{__FILE__, __LINE__, #__VA_ARGS__})
#define CHECK_FAILS(status, ...) CHECK(test::status_of([&] { __VA_ARGS__; }) == HUNCH_ERROR_##status)
#define CHECK_THROWS(type, ...) CHECK(test::thrown_by<type>([&] { __VA_ARGS__; }).has_value())
