// hunch.hpp: the C++17 interface of Hunch, an answer set solver. Link with libhunch.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Each class owns one handle of hunch.h, and each method is the C function of the same name, which is documented
// there. A failure is thrown as hunch::Error. What a callback throws is rethrown by the call that ran the callback.

#pragma once

#include "hunch_values.hpp"

namespace hunch {

/// Stops the calls of one program or solver from any thread, even after that is gone. Copies share it.
class Interrupter {
    using Handle = detail::Owned<hunch_interrupter, hunch_interrupter_free>;

  public:
    void interrupt() const noexcept { hunch_interrupter_interrupt(handle_.get()); }
    bool clear() const noexcept { return hunch_interrupter_clear(handle_.get()) != 0; }

  private:
    friend class Program;
    friend class Solver;
    explicit Interrupter(Handle handle) : handle_(std::move(handle)) {}
    std::shared_ptr<hunch_interrupter> handle_;
};

/// Settings for new solvers, by the names and values of hunch_options_set: `Options{{"seed", "7"}}`.
class Options {
    using Handle = detail::Owned<hunch_options, hunch_options_free>;

  public:
    Options(std::initializer_list<std::pair<std::string, std::string>> settings = {})
        : handle_(detail::make<Handle>(hunch_options_new)) {
        for (const auto &[name, value] : settings) set(name, value);
    }
    void set(const std::string &name, const std::string &value) {
        detail::call(hunch_options_set, native(), detail::c_string(name), detail::c_string(value));
    }
    hunch_options *native() const noexcept { return handle_.get(); }

  private:
    Handle handle_;
};

struct Learning {
    std::string directives, summary;
    explicit Learning(const hunch_learning &l) : directives(l.directives), summary(l.summary) {}
};

/// Rules, facts, constants and directives. A copy is independent, and is made without parsing again.
class Program {
    using Handle = detail::Owned<hunch_program, hunch_program_free>;

  public:
    /// Computes `@name(...)`. It gives any number of terms, where none drops the instance.
    using Function = std::function<std::vector<Term>(const std::vector<Term> &arguments)>;

    Program() : handle_(detail::make<Handle>(hunch_program_new)) {}
    Program(const Program &other) : handle_(detail::make<Handle>(hunch_program_copy, other.native())) {}
    Program(Program &&) noexcept = default;
    Program &operator=(Program other) noexcept { return handle_.swap(other.handle_), *this; }

    void add_text(const std::string &name, std::string_view text) {
        detail::call(hunch_program_add_text, native(), detail::c_string(name), text.data(), text.size());
    }
    void add_bytes(const std::string &name, std::string_view bytes) {
        detail::call(hunch_program_add_bytes, native(), detail::c_string(name), bytes.data(), bytes.size());
    }
    void add_file(const std::string &path) { detail::call(hunch_program_add_file, native(), detail::c_string(path)); }
    void add_fact(const Term &atom) { detail::call(hunch_program_add_fact, native(), atom.native()); }
    void add_facts(const List &atoms) { detail::call(hunch_program_add_facts, native(), atoms.native()); }
    void add_integer_facts(const std::string &name, std::size_t arity, const std::vector<std::int64_t> &values) {
        if (arity == 0 || values.size() % arity != 0)
            throw Error(HUNCH_ERROR_INVALID_ARGUMENT, "the values do not make whole facts of this arity");
        const std::size_t rows = values.size() / arity;
        detail::call(hunch_program_add_integer_facts, native(), detail::c_string(name), arity, values.data(), rows);
    }
    void set_constant(const std::string &name, const Term &value) {
        detail::call(hunch_program_set_constant, native(), detail::c_string(name), value.native());
    }
    void set_constant_text(const std::string &name, std::string_view text) {
        detail::call(hunch_program_set_constant_text, native(), detail::c_string(name), text.data(), text.size());
    }
    std::uint32_t add_directive(std::string_view text) {
        return detail::get<std::uint32_t>(hunch_program_add_directive, native(), text.data(), text.size());
    }
    void remove_directive(std::uint32_t number) { detail::call(hunch_program_remove_directive, native(), number); }
    void allow_includes(bool allowed) { detail::call(hunch_program_allow_includes, native(), allowed); }
    void define_function(const std::string &name, Function function) {
        const char *raw_name = detail::c_string(name);
        detail::call(hunch_program_define_function, native(), raw_name, apply, new Function(std::move(function)),
                     detail::release<Function>);
    }
    void set_time_limit(std::optional<std::chrono::milliseconds> time) {
        detail::call(hunch_program_set_time_limit, native(), detail::limit(time));
    }
    void set_memory_limit(std::optional<std::uint64_t> bytes) {
        detail::call(hunch_program_set_memory_limit, native(), bytes.value_or(HUNCH_NO_LIMIT));
    }
    Interrupter interrupter() const {
        return Interrupter(detail::make<Interrupter::Handle>(hunch_program_interrupter, native()));
    }
    /// Each example is a name and a text. The callback returns whether to go on.
    Learning learn(const std::vector<std::pair<std::string, std::string>> &examples, const Options &options = {},
                   std::optional<std::chrono::milliseconds> time = std::chrono::seconds(60),
                   std::function<bool(const Learning &)> on_progress = nullptr) const {
        std::vector<const char *> names, texts;
        for (const auto &[name, text] : examples) {
            names.push_back(detail::c_string(name));
            texts.push_back(detail::c_string(text));
        }
        const auto notify = [](void *data, const hunch_learning *best) noexcept {
            return detail::shield([&] { return (*static_cast<decltype(on_progress) *>(data))(Learning(*best)); });
        };
        return Learning(*detail::make<detail::Owned<hunch_learning, hunch_learning_free>>(
            hunch_program_learn, native(), options.native(), names.data(), texts.data(), examples.size(),
            detail::limit(time), on_progress ? +notify : nullptr, &on_progress));
    }
    hunch_program *native() const noexcept { return handle_.get(); }

  private:
    friend class Solver;
    explicit Program(Handle handle) : handle_(std::move(handle)) {}
    static std::int32_t apply(void *data, const hunch_list *list, hunch_reply *reply) noexcept {
        return detail::shield([&] {
            const std::vector<Term> arguments(List::iterator{{}, list, 0},
                                              List::iterator{{}, list, hunch_list_count(list)});
            try {
                for (const Term &term : (*static_cast<Function *>(data))(arguments))
                    detail::call(hunch_reply_add, reply, term.native());
            } catch (const std::exception &failure) {
                // The exception is thrown once. Later calls on the ended solver give an Error with this message.
                hunch_reply_fail(reply, failure.what(), nullptr);
                throw;
            }
            return true;
        });
    }
    Handle handle_;
};

enum class Value : hunch_value {
    False = HUNCH_VALUE_FALSE,
    True = HUNCH_VALUE_TRUE,
    MustBeTrue = HUNCH_VALUE_MUST_BE_TRUE,
    Unassigned = HUNCH_VALUE_UNASSIGNED,
};

enum class EnumMode : hunch_enum_mode {
    Auto = HUNCH_ENUM_AUTO,
    Brave = HUNCH_ENUM_BRAVE,
    Cautious = HUNCH_ENUM_CAUTIOUS,
};

enum class Listing : hunch_listing {
    TrueAtoms = HUNCH_LIST_TRUE_ATOMS,
    TrueTerms = HUNCH_LIST_TRUE_TERMS,
    PossibleTerms = HUNCH_LIST_POSSIBLE_TERMS,
    Facts = HUNCH_LIST_FACTS,
    Externals = HUNCH_LIST_EXTERNALS,
    Predicates = HUNCH_LIST_PREDICATES,
    ShownPredicates = HUNCH_LIST_SHOWN_PREDICATES,
    Constants = HUNCH_LIST_CONSTANTS,
    Scripts = HUNCH_LIST_SCRIPTS,
};

// The records of hunch.h as values that own their parts. Kinds and regimes are the constants named there.

using Statistics = hunch_statistics;

struct Cause {
    std::uint32_t directive;
    Location location;
    std::int64_t weight, level;
    explicit Cause(const hunch_cause &c)
        : directive(c.directive), location(*c.location), weight(c.weight), level(c.level) {}
};

struct Violation {
    Location location;
    std::string instance;
    explicit Violation(const hunch_violation &v) : location(*v.location), instance(v.instance) {}
};

struct Step {
    hunch_step_kind kind;
    std::optional<Term> atom;
    bool value;
    std::optional<Cause> cause;
    std::uint32_t from_level, to_level;
    std::optional<Violation> violation;
    explicit Step(const hunch_step &s)
        : kind(s.kind), value(s.value == HUNCH_VALUE_TRUE), from_level(s.from_level), to_level(s.to_level) {
        if (s.atom) atom.emplace(*s.atom);
        if (s.cause) cause.emplace(*s.cause);
        if (s.violation) violation.emplace(*s.violation);
    }
};

struct Obstacle {
    hunch_obstacle_kind kind;
    std::uint32_t directive;
    Location location;
    std::string message;
    explicit Obstacle(const hunch_obstacle &o)
        : kind(o.kind), directive(o.directive), location(*o.location), message(o.message) {}
};

struct Reason {
    hunch_reason_kind kind;
    std::optional<Term> atom;
    bool value;
    std::size_t position;
    std::optional<Location> location;
    std::string statement, report;
    std::vector<std::pair<std::string, Term>> variables;
    explicit Reason(const hunch_reason &r)
        : kind(r.kind), value(r.value == HUNCH_VALUE_TRUE), position(static_cast<std::size_t>(r.position)),
          statement(r.statement), report(r.report) {
        if (r.atom) atom.emplace(*r.atom);
        if (r.location) location.emplace(*r.location);
        for (std::size_t i = 0; i < r.variable_count; ++i)
            variables.emplace_back(r.variables[i]->name, Term(*r.variables[i]->value));
    }
};

struct Warning {
    hunch_warning_kind kind;
    std::string message, report;
    std::optional<Location> location;
    explicit Warning(const hunch_warning &w) : kind(w.kind), message(w.message), report(w.report) {
        if (w.location) location.emplace(*w.location);
    }
};

struct DirectiveRow {
    std::uint32_t directive;
    Location location;
    std::uint64_t decisions, undone;
    std::chrono::nanoseconds time;
    explicit DirectiveRow(const hunch_directive_row &r)
        : directive(r.directive), location(*r.location), decisions(r.decisions), undone(r.undone),
          time(r.nanoseconds) {}
};

struct RuleRow {
    hunch_regime regime;
    Location location;
    std::uint64_t instances;
    std::chrono::nanoseconds time;
    explicit RuleRow(const hunch_rule_row &r)
        : regime(r.regime), location(*r.location), instances(r.instances), time(r.nanoseconds) {}
};

struct ConflictRow {
    std::uint64_t conflicts;
    std::optional<Violation> sample;
    std::optional<Location> directive;
    explicit ConflictRow(const hunch_conflict_row &r) : conflicts(r.conflicts) {
        if (r.sample) sample.emplace(*r.sample);
        if (r.directive) directive.emplace(*r.directive);
    }
};

struct Profile {
    std::vector<DirectiveRow> directives;
    std::vector<RuleRow> rules;
    std::vector<ConflictRow> conflicts;
};

/// Searches for answer sets. As a range, it yields the models that are left in the current search.
class Solver {
    using Handle = detail::Owned<hunch_solver, hunch_solver_free>;

  public:
    /// A callback returns whether to go on. `false` ends the call with HUNCH_ERROR_INTERRUPTED.
    template <class Event> using Callback = std::function<bool(const Event &)>;

    struct iterator : detail::InputIterator<iterator, Model, const Model &> {
        Solver *solver = nullptr;
        std::optional<Model> model;
        const Model &operator*() const { return model.value(); }
        const Model *operator->() const { return &model.value(); }
        iterator &operator++() { return model = solver->solve(), *this; }
        bool operator==(const iterator &other) const noexcept { return model.has_value() == other.model.has_value(); }
    };

    explicit Solver(const Program &program, const Options &options = {})
        : handle_(detail::make<Handle>(hunch_solver_new, program.native(), options.native())) {}

    iterator begin() { return {{}, this, solve()}; }
    iterator end() { return {{}, this, std::nullopt}; }
    std::optional<Model> solve() { return find(hunch_solver_solve); }
    std::optional<Model> model() { return find(hunch_solver_model); }
    std::optional<Model> brave_consequences() { return find(hunch_solver_brave_consequences); }
    std::optional<Model> cautious_consequences() { return find(hunch_solver_cautious_consequences); }
    /// Those among the atoms of some predicates, such as "pick/1 -open/2", whether they are shown or not.
    std::optional<Model> consequences_of(EnumMode mode, const std::string &predicates) {
        return find(hunch_solver_consequences_of, static_cast<hunch_enum_mode>(mode), detail::c_string(predicates));
    }
    bool is_exhausted() { return detail::get<std::int32_t>(hunch_solver_is_exhausted, native()) != 0; }
    EnumMode enum_mode() { return EnumMode{detail::get<hunch_enum_mode>(hunch_solver_enum_mode, native())}; }
    void set_enum_mode(EnumMode mode) {
        detail::call(hunch_solver_set_enum_mode, native(), static_cast<hunch_enum_mode>(mode));
    }

    std::optional<Model> improve() { return find(hunch_solver_improve); }
    std::vector<Model> best_models(std::size_t most) {
        const std::shared_ptr<hunch_models> best =
            record<hunch_models, hunch_models_free>(hunch_solver_best_models, most);
        std::vector<Model> models;
        for (std::size_t i = 0; i < best->count; ++i) models.push_back(Model({best, best->items[i]}));
        return models;
    }
    std::vector<std::int64_t> priorities() { return integers(hunch_solver_priorities); }
    std::vector<std::int64_t> lower_bounds() { return integers(hunch_solver_lower_bounds); }
    void set_cost_bound(const std::vector<std::int64_t> &bound) {
        detail::call(hunch_solver_set_cost_bound, native(), bound.data(), bound.size());
    }
    void start_from(const std::vector<std::pair<Term, bool>> &values) { pass(hunch_solver_start_from, values); }

    /// The least and the greatest value, if the argument can have any.
    std::optional<std::pair<std::int64_t, std::int64_t>> range(const Term &atom, std::size_t argument) {
        std::int64_t least = 0, greatest = 0;
        const auto found =
            detail::get<std::int32_t>(hunch_solver_range, native(), atom.native(), argument, &least, &greatest);
        return found ? std::optional(std::pair(least, greatest)) : std::nullopt;
    }
    /// The same for many. At a limit it gives what is known so far, and repeating the call goes on from there.
    std::vector<Extent> ranges(const std::vector<std::pair<Term, std::size_t>> &arguments) {
        std::vector<const hunch_term *> atoms;
        std::vector<std::uint64_t> places;
        for (const auto &[atom, place] : arguments) {
            atoms.push_back(atom.native());
            places.push_back(place);
        }
        std::vector<std::int64_t> ends(4 * atoms.size());
        detail::call(hunch_solver_ranges, native(), atoms.data(), places.data(), atoms.size(), ends.data());
        const auto at = [&](std::size_t i) {
            return ends[i] <= ends[i + 1] ? std::optional(std::pair(ends[i], ends[i + 1])) : std::nullopt;
        };
        std::vector<Extent> extents;
        for (std::size_t i = 0; i < ends.size(); i += 4) extents.push_back({at(i), at(i + 2)});
        return extents;
    }
    /// The value of the argument in the answer set that `solve` has just given, whether the atom is shown or not.
    std::optional<std::int64_t> number(const Term &atom, std::size_t argument) {
        std::int64_t value = 0;
        const auto found = detail::get<std::int32_t>(hunch_solver_number, native(), atom.native(), argument, &value);
        return found ? std::optional(value) : std::nullopt;
    }

    Step step() { return Step(*record<hunch_step, hunch_step_free>(hunch_solver_step)); }
    Value value(const Term &atom) {
        return Value{detail::get<hunch_value>(hunch_solver_value, native(), atom.native())};
    }
    void decide(const Term &atom, bool to) { detail::call(hunch_solver_decide, native(), atom.native(), truth(to)); }
    std::uint32_t add_directive(std::string_view text) {
        return detail::get<std::uint32_t>(hunch_solver_add_directive, native(), text.data(), text.size());
    }
    void remove_directive(std::uint32_t number) { detail::call(hunch_solver_remove_directive, native(), number); }
    std::vector<Step> best_directives(std::size_t most) {
        const auto best = record<hunch_decisions, hunch_decisions_free>(hunch_solver_best_directives, most);
        return detail::convert<Step>(best->items, best->count);
    }
    std::vector<Obstacle> why_not(const Term &atom) {
        const auto found = record<hunch_obstacles, hunch_obstacles_free>(hunch_solver_why_not, atom.native());
        return detail::convert<Obstacle>(found->items, found->count);
    }

    void assume(const std::vector<std::pair<Term, bool>> &assumptions) { pass(hunch_solver_assume, assumptions); }
    /// After a change, the answers are those of a fresh solver on the changed program. One that throws changes nothing.
    void add_facts(const List &atoms) { detail::call(hunch_solver_add_facts, native(), atoms.native()); }
    void remove_facts(const List &atoms) { detail::call(hunch_solver_remove_facts, native(), atoms.native()); }
    void add_group(const std::string &name, std::string_view text) {
        detail::call(hunch_solver_add_group, native(), detail::c_string(name), text.data(), text.size());
    }
    void remove_group(const std::string &name) {
        detail::call(hunch_solver_remove_group, native(), detail::c_string(name));
    }
    void add_part(const std::string &name, const List &arguments = std::vector<Term>()) {
        detail::call(hunch_solver_add_part, native(), detail::c_string(name), arguments.native());
    }
    /// These statements wait for `ground`, whose rules see only the atoms that exist by then.
    void add_text(const std::string &name, std::string_view text) {
        detail::call(hunch_solver_add_text, native(), detail::c_string(name), text.data(), text.size());
    }
    void add_file(const std::string &path) { detail::call(hunch_solver_add_file, native(), detail::c_string(path)); }
    void ground(const List &parts) { detail::call(hunch_solver_ground, native(), parts.native()); }
    /// The function gets the name of each call as a string, and then the arguments.
    void set_context(Program::Function function) {
        detail::call(hunch_solver_set_context, native(), Program::apply, new Program::Function(std::move(function)),
                     detail::release<Program::Function>);
    }
    Program to_program() { return Program(detail::make<Program::Handle>(hunch_solver_to_program, native())); }
    void add_nogood(const std::vector<std::pair<Term, bool>> &values) { pass(hunch_solver_add_nogood, values); }
    List list(Listing listing) {
        return List(detail::make<List::Handle>(hunch_solver_list, native(), static_cast<hunch_listing>(listing)));
    }
    void release_external(const Term &atom) { detail::call(hunch_solver_release_external, native(), atom.native()); }
    /// Without a value, the atom is left to the search.
    void set_external(const Term &atom, std::optional<bool> to) {
        detail::call(hunch_solver_set_external, native(), atom.native(), to ? truth(*to) : HUNCH_VALUE_UNASSIGNED);
    }
    /// Both give positions in the latest assumptions.
    std::vector<std::size_t> core() { return positions(hunch_solver_core); }
    std::vector<std::size_t> minimal_core() { return positions(hunch_solver_minimal_core); }
    std::vector<Reason> explain() {
        const auto found = record<hunch_reasons, hunch_reasons_free>(hunch_solver_explain);
        return detail::convert<Reason>(found->items, found->count);
    }
    std::optional<std::vector<Reason>> next_repair(const List &kept = std::vector<Term>{}) {
        const auto found = record<hunch_reasons, hunch_reasons_free>(hunch_solver_next_repair, kept.native());
        return found ? std::optional(detail::convert<Reason>(found->items, found->count)) : std::nullopt;
    }
    List possible_atoms(const std::string &name, std::size_t arity, std::size_t first, std::size_t count) {
        const char *raw_name = detail::c_string(name);
        return List(detail::make<List::Handle>(hunch_solver_possible_atoms, native(), raw_name, arity, first, count));
    }

    void set_time_limit(std::optional<std::chrono::milliseconds> time) {
        detail::call(hunch_solver_set_time_limit, native(), detail::limit(time));
    }
    void set_conflict_limit(std::optional<std::uint64_t> conflicts) {
        detail::call(hunch_solver_set_conflict_limit, native(), conflicts.value_or(HUNCH_NO_LIMIT));
    }
    Interrupter interrupter() const {
        return Interrupter(detail::make<Interrupter::Handle>(hunch_solver_interrupter, native()));
    }
    /// An empty callback removes the one before.
    void on_warning(Callback<Warning> callback) { listen<hunch_warning>(hunch_solver_on_warning, std::move(callback)); }
    void on_progress(Callback<Statistics> callback) {
        listen<hunch_statistics>(hunch_solver_on_progress, std::move(callback));
    }
    Statistics statistics() { return *record<hunch_statistics, hunch_statistics_free>(hunch_solver_statistics); }
    Profile profile() {
        const auto rows = record<hunch_profile, hunch_profile_free>(hunch_solver_profile);
        return {detail::convert<DirectiveRow>(rows->directives, rows->directive_count),
                detail::convert<RuleRow>(rows->rules, rows->rule_count),
                detail::convert<ConflictRow>(rows->conflicts, rows->conflict_count)};
    }
    hunch_solver *native() const noexcept { return handle_.get(); }

  private:
    static hunch_value truth(bool is_true) noexcept { return is_true ? HUNCH_VALUE_TRUE : HUNCH_VALUE_FALSE; }
    template <class Record, auto Free, class Function, class... Arguments>
    detail::Owned<Record, Free> record(Function function, Arguments... arguments) {
        return detail::make<detail::Owned<Record, Free>>(function, native(), arguments...);
    }
    template <class Function, class... Arguments> std::optional<Model> find(Function function, Arguments... arguments) {
        Model::Handle found = detail::make<Model::Handle>(function, native(), arguments...);
        return found ? std::optional(Model(std::move(found))) : std::nullopt;
    }
    template <class Function> void pass(Function function, const std::vector<std::pair<Term, bool>> &pairs) {
        std::vector<const hunch_term *> atoms;
        std::vector<hunch_value> values;
        for (const auto &[atom, is_true] : pairs) {
            atoms.push_back(atom.native());
            values.push_back(truth(is_true));
        }
        detail::call(function, native(), atoms.data(), values.data(), atoms.size());
    }
    template <class Function> std::vector<std::int64_t> integers(Function function) {
        const auto found = record<hunch_integers, hunch_integers_free>(function);
        return {found->values, found->values + found->count};
    }
    template <class Function> std::vector<std::size_t> positions(Function function) {
        const auto found = record<hunch_core, hunch_core_free>(function);
        return {found->positions, found->positions + found->count};
    }
    template <class Record, class Function, class Event> void listen(Function function, Callback<Event> callback) {
        if (!callback) return detail::call(function, native(), nullptr, nullptr, nullptr);
        const auto notify = [](void *data, const Record *event) noexcept {
            return detail::shield([&] { return (*static_cast<Callback<Event> *>(data))(Event(*event)); });
        };
        detail::call(function, native(), +notify, new Callback<Event>(std::move(callback)),
                     detail::release<Callback<Event>>);
    }
    Handle handle_;
};

} // namespace hunch
