// The solver's side of the configurator. One solver lives for the whole dialogue, and the user's picks are its
// assumptions: consequences tell what is forced and what is ruled out, an explanation tells why, and repairs tell what
// to give up. A new part is a fact that is added to the live solver.

#pragma once

#include <hunch.hpp>

#include <algorithm>
#include <deque>
#include <set>

using hunch::Term;

/// A value of a feature.
struct Option {
    std::string feature, value;
    std::int64_t price, position;
    Term atom;
};

using Picks = std::vector<const Option *>;

/// Why picks do not go together. None of the picks or rules can be left out.
struct Clash {
    Picks picks;
    std::vector<std::string> rules;
    /// Some of the ways out. Each gives up as few of the earlier picks as it can.
    std::vector<Picks> repairs;
};

constexpr std::size_t PAGE = 16, MOST_REPAIRS = 5;

/// The catalogue and rules of a product, and the questions that the solver answers about them.
class Product {
  public:
    explicit Product(const hunch::Program &program) : solver_(program) {
        const auto facts = solver_.cautious_consequences();
        if (!facts || facts->atoms_of("offer", 4).empty())
            throw std::runtime_error("This is no product: it needs an answer set that shows offer/4, as in camper.lp.");
        const hunch::List listed = facts->atoms_of("offer", 4);
        std::vector<Term> offers(listed.begin(), listed.end());
        const auto place = [](const Term &offer) { return Term::tuple({offer[3], offer[0], offer[2], offer[1]}); };
        std::sort(offers.begin(), offers.end(), [&](const Term &a, const Term &b) { return place(a) < place(b); });
        const std::set<Term> menu = choices();
        for (const Term &offer : offers) {
            const Option option = option_of(offer);
            if (menu.count(option.atom)) options_.push_back(option);
        }
        if (!assume({}).solve()) throw std::runtime_error("No configuration meets the rules of this product.");
    }

    /// By the position of their feature, and then by price. Added ones come last.
    const std::deque<Option> &options() const { return options_; }

    /// Adds a further value to the feature of an option, unless that would make the picks clash.
    bool add(const Option &sibling, const Term &value, std::int64_t price, const Picks &picks) {
        const Term offer = Term::function("offer", {sibling.atom[0], value, price, sibling.position});
        solver_.add_facts({offer});
        const bool fits = assume(picks).solve().has_value();
        if (fits) options_.push_back(option_of(offer));
        else solver_.remove_facts({offer});
        return fits;
    }

    /// No repair gives up the last pick.
    std::optional<Clash> clash(const Picks &picks) {
        if (assume(picks).solve()) return std::nullopt;
        Clash found;
        for (const hunch::Reason &reason : solver_.explain()) {
            if (reason.kind == HUNCH_REASON_ASSUMPTION) found.picks.push_back(picks[reason.position]);
            if (reason.kind == HUNCH_REASON_CONSTRAINT) found.rules.push_back(in_words(reason));
        }
        while (found.repairs.size() < MOST_REPAIRS) {
            const auto repair = solver_.next_repair({picks.back()->atom});
            if (!repair) break;
            Picks &given_up = found.repairs.emplace_back();
            for (const hunch::Reason &reason : *repair) given_up.push_back(picks[reason.position]);
        }
        return found;
    }

    // The following need picks that do not clash.

    hunch::Model possible(const Picks &picks) { return assume(picks).brave_consequences().value(); }
    hunch::Model forced(const Picks &picks) { return assume(picks).cautious_consequences().value(); }

    /// The least and the greatest value of total/1, if the product has that.
    std::optional<std::pair<std::int64_t, std::int64_t>> prices(const Picks &picks) {
        return assume(picks).range(Term::function("total", {0}), 0);
    }

    Picks cheapest(const Picks &picks) {
        const hunch::Model best = assume(picks).improve().value();
        Picks complete;
        for (const Option &option : options_)
            if (best.contains(option.atom)) complete.push_back(&option);
        return complete;
    }

  private:
    static Option option_of(const Term &offer) {
        const Term feature = offer[0], value = offer[1], atom = Term::function("pick", {feature, value});
        return {feature.to_string(), value.to_string(), offer[2].as_integer(), offer[3].as_integer(), atom};
    }

    /// All that the rules could ever pick.
    std::set<Term> choices() {
        std::set<Term> atoms;
        for (;;) {
            const hunch::List page = solver_.possible_atoms("pick", 2, atoms.size(), PAGE);
            atoms.insert(page.begin(), page.end());
            if (page.size() < PAGE) return atoms;
        }
    }

    static std::string in_words(const hunch::Reason &constraint) {
        for (const auto &[name, value] : constraint.variables)
            if (name == "Why" && value.kind() == HUNCH_TERM_STRING) return value.as_string();
        return constraint.report;
    }

    hunch::Solver &assume(const Picks &picks) {
        std::vector<std::pair<Term, bool>> assumptions;
        for (const Option *pick : picks) assumptions.emplace_back(pick->atom, true);
        solver_.assume(assumptions);
        return solver_;
    }

    hunch::Solver solver_;
    /// Picks point at these, and a deque keeps them in place as it grows.
    std::deque<Option> options_;
};
