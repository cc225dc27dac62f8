// A product configurator for the terminal. One solver lives for the whole session, and the user's picks are its
// assumptions: consequences tell what is forced and what is ruled out, and a minimal core explains a clash.
//
//     configurator examples-c/encodings/camper.lp

#include <hunch.hpp>

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>

namespace {

using hunch::Term;

/// A value of a feature.
struct Option {
    std::string feature, value;
    std::int64_t price;
    Term atom;
};

using Picks = std::vector<const Option *>;

/// Why picks do not go together. None of the picks or rules can be left out.
struct Clash {
    Picks picks;
    std::vector<std::string> rules;
};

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
        for (const Term &offer : offers) {
            const Term feature = offer[0], value = offer[1], atom = Term::function("pick", {feature, value});
            options_.push_back({feature.to_string(), value.to_string(), offer[2].as_integer(), atom});
        }
        for (const Term &rule : facts->atoms_of("rule", 2))
            rules_.emplace_back(Term::function("enforced", {rule[0]}), rule[1].as_string());
        std::sort(rules_.begin(), rules_.end());
        if (clash({})) throw std::runtime_error("No configuration meets the rules of this product.");
    }

    /// By the position of their feature, and then by price.
    const std::vector<Option> &options() const { return options_; }

    std::optional<Clash> clash(const Picks &picks) {
        assume(picks);
        if (solver_.solve()) return std::nullopt;
        Clash found;
        for (const std::size_t position : solver_.minimal_core()) {
            if (position < picks.size()) found.picks.push_back(picks[position]);
            else found.rules.push_back(rules_[position - picks.size()].second);
        }
        return found;
    }

    // The following need picks that do not clash.

    hunch::Model possible(const Picks &picks) { return assume(picks).brave_consequences().value(); }
    hunch::Model forced(const Picks &picks) { return assume(picks).cautious_consequences().value(); }

    Picks cheapest(const Picks &picks) {
        assume(picks);
        // Each model is cheaper than the one before.
        std::optional<hunch::Model> best;
        for (const hunch::Model &model : solver_) {
            best = model;
            if (model.costs().empty()) break;
        }
        Picks complete;
        for (const Option &option : options_)
            if (best.value().contains(option.atom)) complete.push_back(&option);
        return complete;
    }

  private:
    hunch::Solver &assume(const Picks &picks) {
        std::vector<std::pair<Term, bool>> assumptions;
        for (const Option *pick : picks) assumptions.emplace_back(pick->atom, true);
        for (const auto &rule : rules_) assumptions.emplace_back(rule.first, true);
        solver_.assume(assumptions);
        return solver_;
    }

    hunch::Solver solver_;
    std::vector<Option> options_;
    std::vector<std::pair<Term, std::string>> rules_;
};

std::int64_t price_of(const Picks &picks) {
    std::int64_t total = 0;
    for (const Option *pick : picks) total += pick->price;
    return total;
}

std::ostream &operator<<(std::ostream &out, const Option &option) {
    return out << option.feature << ' ' << option.value;
}

const char *const HELP = "Commands:\n"
                         "  FEATURE VALUE   pick an option; if it is ruled out, you are told why\n"
                         "  FEATURE         list the values of a feature with their prices\n"
                         "  drop FEATURE    take back the pick of a feature\n"
                         "  undo            take back the last change\n"
                         "  cheapest        fill in the rest at the lowest price\n"
                         "  show, help, quit\n";

/// The dialogue with the user.
class Session {
  public:
    explicit Session(Product &product) : product_(product) {}

    void show() {
        const hunch::Model possible = product_.possible(picks()), forced = product_.forced(picks());
        std::map<std::string, Row> rows;
        std::vector<std::string> features;
        for (const Option &option : product_.options()) {
            if (rows.count(option.feature) == 0) features.push_back(option.feature);
            Row &row = rows[option.feature];
            if (std::count(picks().begin(), picks().end(), &option)) row.settled = option.value + " (picked)";
            else if (forced.contains(option.atom)) row.settled = option.value + " (forced)";
            else (possible.contains(option.atom) ? row.open : row.ruled_out) += option.value + ' ';
        }
        std::cout << '\n';
        print("FEATURE", {"SETTLED", "OPEN", "RULED OUT"});
        for (const std::string &feature : features) print(feature, rows[feature]);
        const Picks complete = product_.cheapest(picks());
        const bool is_complete = forced.atoms_of("pick", 2).size() == complete.size();
        std::cout << (is_complete ? "\nComplete. Price: " : "\nPrice: from ") << price_of(complete) << '\n';
    }

    /// Gives false when the user quits.
    bool obey(const std::string &line) {
        std::string first, second, third;
        std::istringstream(line) >> first >> second >> third;
        if (first == "quit" || first == "exit") return false;
        if (first == "help" || !third.empty()) std::cout << HELP;
        else if (first == "show" || first.empty()) show();
        else if (first == "drop") drop(second);
        else if (first == "undo") undo();
        else if (first == "cheapest") change_to(product_.cheapest(picks()));
        else choose(first, second);
        return true;
    }

  private:
    struct Row {
        std::string settled, open, ruled_out;
    };

    static void print(const std::string &feature, const Row &row) {
        std::cout << "  " << std::left << std::setw(11) << feature << ' ' << std::setw(19) << row.settled << ' '
                  << std::setw(22) << row.open << ' ' << row.ruled_out << '\n';
    }

    const Picks &picks() const { return history_.back(); }

    Picks picks_without(const std::string &feature) const {
        Picks others;
        for (const Option *earlier : picks())
            if (earlier->feature != feature) others.push_back(earlier);
        return others;
    }

    void change_to(Picks changed) {
        if (changed != picks()) history_.push_back(std::move(changed));
        show();
    }

    void undo() {
        if (history_.size() == 1) {
            std::cout << "There is nothing to undo.\n";
            return;
        }
        history_.pop_back();
        show();
    }

    void drop(const std::string &feature) {
        Picks others = picks_without(feature);
        if (others == picks()) std::cout << "There is no pick for \"" << feature << "\".\n";
        else change_to(std::move(others));
    }

    void choose(const std::string &feature, const std::string &value) {
        Picks offered;
        for (const Option &option : product_.options()) {
            if (option.feature == feature && option.value == value) return pick(option);
            if (option.feature == feature) offered.push_back(&option);
        }
        if (offered.empty()) std::cout << "There is no feature or command \"" << feature << "\". Try \"help\".\n";
        else if (!value.empty()) std::cout << '"' << value << "\" is not on offer. These are:\n";
        for (const Option *option : offered)
            std::cout << "  " << std::left << std::setw(24) << feature + ' ' + option->value << std::right
                      << std::setw(8) << option->price << '\n';
    }

    /// A pick replaces an earlier one of the same feature, and is refused if it clashes with the others.
    void pick(const Option &option) {
        Picks changed = picks_without(option.feature);
        changed.push_back(&option);
        const std::optional<Clash> clash = product_.clash(changed);
        if (!clash) return change_to(std::move(changed));

        std::cout << "You cannot have " << option;
        const char *joint = " together with ";
        for (const Option *other : clash->picks)
            if (other != &option) std::cout << std::exchange(joint, " and ") << *other;
        std::cout << ":\n";
        for (const std::string &rule : clash->rules) std::cout << "  - " << rule << '\n';
        std::cout << "Your picks are unchanged. \"drop FEATURE\" takes one back.\n";
    }

    Product &product_;
    /// The picks after each change, from none to the present ones.
    std::vector<Picks> history_{Picks{}};
};

} // namespace

int main(int argc, char **argv) try {
    if (argc != 2) throw std::runtime_error("usage: configurator PRODUCT.lp");
    hunch::Program program;
    program.add_file(argv[1]);
    Product product(program);
    Session session(product);

    std::cout << HELP;
    session.show();
    std::string line;
    while (std::cout << "> " << std::flush, std::getline(std::cin, line))
        if (!session.obey(line)) return 0;
    std::cout << '\n';
} catch (const std::exception &failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
