// Host functions, callbacks, limits and threads.

#include "test.hpp"

#include <future>

using namespace hunch;
using namespace test;
using namespace std::literals;
using Terms = std::vector<Term>;

namespace {
/// Unrelated to std::exception.
struct Mishap {
    int code;
};
} // namespace

static Solver solver_with(std::string_view text, Program::Function function) {
    Program program = program_of(text);
    program.define_function("f", std::move(function));
    return Solver(program);
}

TEST(a_host_function_gives_any_number_of_terms) {
    Terms kept;
    Solver solver = solver_with("p(X,@f(X,\"ü\")) :- X = 0..1.", [&](const Terms &arguments) {
        kept = arguments;
        return arguments[0] == 0 ? Terms{} : Terms{7, arguments[1]};
    });
    CHECK(text_of(solver.solve().value()) == "p(1,\"ü\") p(1,7)");
    CHECK(kept.at(1).as_string() == "ü");
}

TEST(a_host_function_throws_through_the_solver_and_ends_it) {
    Solver solver = solver_with("{ p(@f(1)) }.", [](const Terms &) -> Terms { throw std::domain_error("no price"); });
    CHECK(thrown_by<std::domain_error>([&] { solver.solve(); }).value().what() == "no price"s);
    const Error later = thrown_by<Error>([&] { solver.solve(); }).value();
    CHECK(later.status() == HUNCH_ERROR_CALLBACK && later.message().find("no price") != std::string::npos);
}

TEST(an_exception_crosses_nested_solvers) {
    const auto fail = [](const Terms &) -> Terms { throw Mishap{42}; };
    const auto nest = [&](const Terms &) { return Terms{solver_with("q(@f(1)).", fail).solve()->atoms()[0]}; };
    CHECK(thrown_by<Mishap>([&] { solver_with("p(@f(1)).", nest).solve(); }).value().code == 42);
    CHECK(Solver(program_of("a.")).solve().has_value());
}

TEST(a_callback_lives_as_long_as_it_can_be_called) {
    auto token = std::make_shared<int>(5);
    const std::weak_ptr<int> watcher = token;
    std::optional<Solver> solver = solver_with("p(@f(0)).", [token](const Terms &) { return Terms{*token}; });
    solver->on_progress([token](const Statistics &) { return true; });
    solver->on_warning([token](const Warning &) { return true; });
    CHECK_FAILS(INVALID_ARGUMENT, Program().define_function("Upper", [token](const Terms &) { return Terms{}; }));
    token.reset();
    CHECK(watcher.use_count() == 3 && text_of(solver->solve().value()) == "p(5)");
    solver->on_warning(nullptr);
    CHECK(watcher.use_count() == 2);
    solver.reset();
    CHECK(watcher.expired());
}

TEST(warnings_reach_the_host_whose_solver_is_busy) {
    Solver solver(program_of("a :- missing."));
    std::vector<Warning> warnings;
    solver.on_warning([&](const Warning &warning) {
        warnings.push_back(warning);
        CHECK_FAILS(BUSY, solver.solve());
        return true;
    });
    CHECK(solver.solve() && warnings.size() == 1);
    CHECK(warnings[0].kind == HUNCH_WARNING_UNDEFINED_ATOM && warnings[0].location.value().column == 6);
    CHECK(warnings[0].report.find(warnings[0].message) != std::string::npos);
}

TEST(a_search_goes_on_after_a_warning_callback_has_thrown) {
    Solver solver(program_of("a :- not missing."));
    solver.on_warning([](const Warning &) -> bool { throw Mishap{1}; });
    CHECK_THROWS(Mishap, solver.solve());
    solver.on_warning(nullptr);
    CHECK(text_of(solver.solve().value()) == "a");
}

TEST(a_progress_callback_stops_the_call) {
    Solver solver(program_of(ENDLESS));
    solver.on_progress([](const Statistics &statistics) { return statistics.conflicts == 0; });
    CHECK_FAILS(INTERRUPTED, solver.solve());
    solver.on_progress([](const Statistics &) -> bool { throw Mishap{2}; });
    CHECK_THROWS(Mishap, solver.solve());
}

TEST(limits_are_resumable) {
    Solver solver(program_of(ENDLESS));
    solver.set_conflict_limit(10);
    CHECK_FAILS(CONFLICT_LIMIT, solver.solve());
    solver.set_conflict_limit(std::nullopt);
    solver.set_time_limit(20ms);
    const Error error = thrown_by<Error>([&] { solver.solve(); }).value();
    CHECK(error.status() == HUNCH_ERROR_TIME_LIMIT && error.is_resumable());
}

TEST(another_thread_cancels_a_running_search) {
    std::optional<Solver> solver(program_of(ENDLESS));
    const Interrupter interrupter = solver->interrupter();
    std::promise<void> running;
    solver->on_progress([&, first = true](const Statistics &) mutable {
        if (std::exchange(first, false)) running.set_value();
        return true;
    });
    auto search = std::async(std::launch::async, [&] { solver->solve(); });
    running.get_future().wait_for(30s);
    interrupter.interrupt();
    CHECK_FAILS(INTERRUPTED, search.get());

    solver.reset();
    interrupter.interrupt();
    CHECK(interrupter.clear() && !interrupter.clear());
}

TEST(each_thread_gets_its_own_exception) {
    Program program = program_of("p(@f(n)).");
    program.define_function("f", [](const Terms &arguments) -> Terms {
        throw Mishap{static_cast<int>(arguments[0].as_integer())};
    });
    const auto code_for = [&](int n) {
        Program own = program;
        own.set_constant("n", n);
        return thrown_by<Mishap>([&] { Solver(own).solve(); }).value().code;
    };
    auto other = std::async(std::launch::async, code_for, 1);
    CHECK(code_for(2) == 2 && other.get() == 1);
}
