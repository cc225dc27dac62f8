// hunch_values.hpp: the errors, terms, lists and models of hunch.hpp, which is the header to include.
// SPDX-License-Identifier: MIT OR Apache-2.0

#pragma once

#include "hunch.h"

#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace hunch {

inline std::string_view version() noexcept { return hunch_version(); }
inline std::uint32_t version_number() noexcept { return hunch_version_number(); }

/// The extremes of an argument among the answer sets found so far, and those that are still possible.
struct Extent {
    std::optional<std::pair<std::int64_t, std::int64_t>> found, possible;
    bool is_exact() const { return found == possible; }
};

struct Location {
    std::string file;
    std::uint32_t line, column;
    explicit Location(const hunch_location &at) : file(at.file), line(at.line), column(at.column) {}
};

/// A failed call. what() is the report for a person, with the location and the source line.
class Error : public std::runtime_error {
  public:
    Error(hunch_status status, const std::string &message) : runtime_error(message), status_(status) {}
    /// Takes over an owned error.
    explicit Error(std::shared_ptr<hunch_error> error)
        : runtime_error(hunch_error_report(error.get())), status_(hunch_error_status(error.get())),
          error_(std::move(error)) {}

    /// One of HUNCH_ERROR_*.
    hunch_status status() const noexcept { return status_; }
    std::string_view status_name() const noexcept { return hunch_status_name(status_); }
    bool is_resumable() const noexcept { return hunch_status_is_resumable(status_) != 0; }
    std::string message() const { return error_ ? hunch_error_message(error_.get()) : what(); }
    std::optional<Location> location() const {
        const hunch_location *at = hunch_error_location(error_.get());
        return at ? std::optional<Location>(*at) : std::nullopt;
    }

  private:
    hunch_status status_;
    std::shared_ptr<hunch_error> error_;
};

namespace detail {

template <auto Free> struct Deleter {
    template <class T> void operator()(T *handle) const noexcept { Free(handle); }
};
template <class T, auto Free> using Owned = std::unique_ptr<T, Deleter<Free>>;

/// What a callback threw during this thread's innermost call. Callbacks run on the thread that called the solver.
inline thread_local std::exception_ptr thrown;

/// Calls a C function whose last parameter is its error. `keep` takes over its results before anything is thrown.
template <class Keep, class Function, class... Arguments>
void call_keeping(Keep keep, Function function, Arguments... arguments) {
    std::exception_ptr outer = std::exchange(thrown, nullptr);
    hunch_error *raw = nullptr;
    const hunch_status status = function(arguments..., &raw);
    Owned<hunch_error, hunch_error_free> error(raw);
    keep();
    if (std::exception_ptr inner = std::exchange(thrown, outer)) std::rethrow_exception(inner);
    if (status != HUNCH_OK) throw Error(std::move(error));
}

template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
    call_keeping([] {}, function, arguments...);
}

/// Calls a C function whose result is a plain value.
template <class T, class Function, class... Arguments> T get(Function function, Arguments... arguments) {
    T result{};
    call(function, arguments..., &result);
    return result;
}

/// Calls a C function whose result is an owned handle.
template <class Handle, class Function, class... Arguments> Handle make(Function function, Arguments... arguments) {
    typename Handle::pointer raw = nullptr;
    Handle handle;
    call_keeping([&] { handle.reset(raw); }, function, arguments..., &raw);
    return handle;
}

/// Calls a C function whose result is a text buffer.
template <class Function> std::string text(Function function, const hunch_term *term) {
    std::string result(get<std::size_t>(function, term, nullptr, std::size_t{0}), '\0');
    call(function, term, result.data(), result.size() + 1, nullptr);
    return result;
}

inline const char *c_string(const std::string &name) {
    if (name.find('\0') != std::string::npos) throw Error(HUNCH_ERROR_INVALID_ARGUMENT, "a name cannot contain NUL");
    return name.c_str();
}

inline std::uint64_t limit(std::optional<std::chrono::milliseconds> time) {
    return !time ? HUNCH_NO_LIMIT : time->count() < 0 ? 0 : static_cast<std::uint64_t>(time->count());
}

template <class Result, class Record> std::vector<Result> convert(const Record *const *items, std::size_t count) {
    std::vector<Result> results;
    for (std::size_t i = 0; i < count; ++i) results.emplace_back(*items[i]);
    return results;
}

/// Runs a callback's body, and gives the C callback's result. No exception may unwind into the library.
template <class Body> std::int32_t shield(Body body) noexcept {
    try {
        return body() ? 0 : 1;
    } catch (...) {
        if (!thrown) thrown = std::current_exception();
        return 1;
    }
}

template <class Callback> void release(void *data) noexcept { delete static_cast<Callback *>(data); }

/// What the input iterators over terms and models have in common.
template <class Derived, class T, class Reference> struct InputIterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = T;
    using difference_type = std::ptrdiff_t;
    using pointer = const T *;
    using reference = Reference;
    friend Derived operator++(Derived &at, int) {
        Derived before = at;
        ++at;
        return before;
    }
    friend bool operator!=(const Derived &a, const Derived &b) noexcept { return !(a == b); }
};

} // namespace detail

/// A ground term or atom: an immutable value, copied in constant time and ordered as by `<` in a program.
class Term {
    using Handle = detail::Owned<hunch_term, hunch_term_free>;

  public:
    template <class Integer, std::enable_if_t<std::is_integral_v<Integer> && !std::is_same_v<Integer, bool>, int> = 0>
    Term(Integer value) : Term(detail::make<Handle>(hunch_term_new_integer, static_cast<std::int64_t>(value))) {
        if (std::is_unsigned_v<Integer> && static_cast<std::int64_t>(value) < 0)
            throw Error(HUNCH_ERROR_OVERFLOW, "the integer does not fit in 64 bits with a sign");
    }
    /// Copies a term of the C API.
    explicit Term(const hunch_term &term) : Term(detail::make<Handle>(hunch_term_copy, &term)) {}
    Term(const Term &other) : Term(detail::make<Handle>(hunch_term_copy, other.native())) {}
    Term(Term &&) noexcept = default;
    Term &operator=(Term other) noexcept { return handle_.swap(other.handle_), *this; }

    static Term string(std::string_view text) {
        return Term(detail::make<Handle>(hunch_term_new_string, text.data(), text.size()));
    }
    static Term function(const std::string &name, const std::vector<Term> &arguments = {}) {
        const auto raw = natives(arguments);
        return Term(detail::make<Handle>(hunch_term_new_function, detail::c_string(name), raw.data(), raw.size()));
    }
    static Term tuple(const std::vector<Term> &arguments) { return function("", arguments); }
    static Term infimum() { return Term(detail::make<Handle>(hunch_term_new_infimum)); }
    static Term supremum() { return Term(detail::make<Handle>(hunch_term_new_supremum)); }
    static Term parse(std::string_view text) {
        return Term(detail::make<Handle>(hunch_term_parse, text.data(), text.size()));
    }

    /// One of HUNCH_TERM_*.
    hunch_term_kind kind() const noexcept { return hunch_term_kind_of(native()); }
    std::int64_t as_integer() const { return detail::get<std::int64_t>(hunch_term_integer, native()); }
    std::string as_string() const { return detail::text(hunch_term_string, native()); }
    std::string name() const { return detail::text(hunch_term_name, native()); }
    std::string to_string() const { return detail::text(hunch_term_format, native()); }
    std::size_t arity() const noexcept { return hunch_term_arity(native()); }
    bool matches(const std::string &name, std::size_t count) const {
        return hunch_term_matches(native(), detail::c_string(name), count) != 0;
    }
    /// An argument, counted from 0. Throws std::out_of_range if there is none.
    Term operator[](std::size_t index) const { return found(hunch_term_argument(native(), index)); }
    const hunch_term *native() const noexcept { return handle_.get(); }

    friend bool operator==(const Term &a, const Term &b) noexcept { return a.compare(b) == 0; }
    friend bool operator!=(const Term &a, const Term &b) noexcept { return a.compare(b) != 0; }
    friend bool operator<(const Term &a, const Term &b) noexcept { return a.compare(b) < 0; }
    friend bool operator<=(const Term &a, const Term &b) noexcept { return a.compare(b) <= 0; }
    friend bool operator>(const Term &a, const Term &b) noexcept { return a.compare(b) > 0; }
    friend bool operator>=(const Term &a, const Term &b) noexcept { return a.compare(b) >= 0; }
    friend std::ostream &operator<<(std::ostream &out, const Term &term) { return out << term.to_string(); }

  private:
    friend class List;
    explicit Term(Handle handle) noexcept : handle_(std::move(handle)) {}
    int compare(const Term &other) const noexcept { return hunch_term_compare(native(), other.native()); }
    static Term found(const hunch_term *term) { return term ? Term(*term) : throw std::out_of_range("no such term"); }
    static std::vector<const hunch_term *> natives(const std::vector<Term> &terms) {
        std::vector<const hunch_term *> raw;
        for (const Term &term : terms) raw.push_back(term.native());
        return raw;
    }
    Handle handle_;
};

/// An immutable sequence of terms. Copies share it.
class List {
    using Handle = detail::Owned<hunch_list, hunch_list_free>;

  public:
    struct iterator : detail::InputIterator<iterator, Term, Term> {
        const hunch_list *list = nullptr;
        std::size_t index = 0;
        Term operator*() const { return Term::found(hunch_list_get(list, index)); }
        iterator &operator++() noexcept { return ++index, *this; }
        bool operator==(const iterator &other) const noexcept { return index == other.index; }
    };

    List(const std::vector<Term> &terms)
        : handle_(detail::make<Handle>(hunch_list_new, Term::natives(terms).data(), terms.size())) {}
    List(std::initializer_list<Term> terms) : List(std::vector<Term>(terms)) {}
    static List unpack(const hunch_packed &packed) { return List(detail::make<Handle>(hunch_list_unpack, &packed)); }

    std::size_t size() const noexcept { return hunch_list_count(native()); }
    bool empty() const noexcept { return size() == 0; }
    /// Throws std::out_of_range past the end.
    Term operator[](std::size_t index) const { return *iterator{{}, native(), index}; }
    iterator begin() const noexcept { return {{}, native(), 0}; }
    iterator end() const noexcept { return {{}, native(), size()}; }

    /// All terms as text, in one call.
    std::vector<std::string> to_strings() const {
        const char *text = nullptr;
        const auto *offsets = detail::get<const std::uint64_t *>(hunch_list_format, native(), &text);
        std::vector<std::string> texts;
        for (std::size_t i = 0; i < size(); ++i) texts.emplace_back(text + offsets[i], text + offsets[i + 1] - 1);
        return texts;
    }
    /// The arguments of atoms that hold `arity` integers each, row after row, in one call.
    std::vector<std::int64_t> integers(std::size_t arity) const {
        std::vector<std::int64_t> values(arity * size());
        detail::call(hunch_list_integers, native(), arity, values.data(), values.size());
        return values;
    }
    /// The arrays are borrowed from the list, so a temporary one cannot be packed.
    hunch_packed pack() const & { return detail::get<hunch_packed>(hunch_list_pack, native()); }
    hunch_packed pack() const && = delete;
    const hunch_list *native() const noexcept { return handle_.get(); }

  private:
    friend class Model;
    friend class Solver;
    explicit List(Handle handle) : handle_(std::move(handle)) {}
    std::shared_ptr<hunch_list> handle_;
};

/// An answer set, or a set of consequences. It is immutable and outlives its solver. Copies share it.
class Model {
    using Handle = detail::Owned<hunch_model, hunch_model_free>;

  public:
    List atoms() const { return List(detail::make<List::Handle>(hunch_model_atoms, native())); }
    List atoms_of(const std::string &name, std::size_t arity) const {
        return List(detail::make<List::Handle>(hunch_model_atoms_of, native(), detail::c_string(name), arity));
    }
    bool contains(const Term &atom) const noexcept { return hunch_model_contains(native(), atom.native()) != 0; }
    std::vector<std::int64_t> costs() const {
        const std::int64_t *first = hunch_model_costs(native());
        return {first, first + hunch_model_cost_count(native())};
    }
    bool is_optimal() const noexcept { return hunch_model_is_optimal(native()) != 0; }
    const hunch_model *native() const noexcept { return handle_.get(); }

  private:
    friend class Solver;
    explicit Model(std::shared_ptr<const hunch_model> handle) : handle_(std::move(handle)) {}
    std::shared_ptr<const hunch_model> handle_;
};

} // namespace hunch

template <> struct std::hash<hunch::Term> {
    std::size_t operator()(const hunch::Term &term) const noexcept {
        return static_cast<std::size_t>(hunch_term_hash(term.native()));
    }
};
