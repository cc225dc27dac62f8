// A product configurator for the terminal. One solver lives for the whole session, and the user's picks are its
// assumptions: consequences tell what is forced and what is ruled out, an explanation tells why, and repairs tell what
// to give up.
//
//     configurator examples-c/encodings/camper.lp

#include <hunch.hpp>

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <map>
#include <set>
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
            const Term feature = offer[0], value = offer[1], atom = Term::function("pick", {feature, value});
            if (menu.count(atom))
                options_.push_back({feature.to_string(), value.to_string(), offer[2].as_integer(), atom});
        }
        if (!assume({}).solve()) throw std::runtime_error("No configuration meets the rules of this product.");
    }

    /// By the position of their feature, and then by price.
    const std::vector<Option> &options() const { return options_; }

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
    std::vector<Option> options_;
};

std::int64_t price_of(const Picks &picks) {
    std::int64_t total = 0;
    for (const Option *pick : picks) total += pick->price;
    return total;
}

std::ostream &operator<<(std::ostream &out, const Option &option) {
    return out << option.feature << ' ' << option.value;
}

std::ostream &operator<<(std::ostream &out, const Picks &picks) {
    for (const Option *pick : picks) out << (pick == picks.front() ? "" : " and ") << *pick;
    return out;
}

Picks without(const Picks &picks, const Picks &unwanted) {
    Picks others;
    for (const Option *pick : picks)
        if (!std::count(unwanted.begin(), unwanted.end(), pick)) others.push_back(pick);
    return others;
}

const char *const HELP = "Commands:\n"
                         "  FEATURE VALUE   pick an option; if it is ruled out, you are told why\n"
                         "  repair NUMBER   have the refused option after all, and give up what is in its way\n"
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
        else if (first == "repair") repair(second);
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
        repaired_.clear();
        if (changed != picks()) history_.push_back(std::move(changed));
        show();
    }

    void undo() {
        if (history_.size() == 1) {
            std::cout << "There is nothing to undo.\n";
            return;
        }
        history_.pop_back();
        repaired_.clear();
        show();
    }

    void drop(const std::string &feature) {
        Picks others = picks_without(feature);
        if (others == picks()) std::cout << "There is no pick for \"" << feature << "\".\n";
        else change_to(std::move(others));
    }

    void repair(const std::string &number) {
        for (std::size_t i = 0; i < repaired_.size(); ++i)
            if (number == std::to_string(i + 1)) return change_to(repaired_[i]);
        std::cout << "There is no such repair.\n";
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

        const Picks others = without(clash->picks, {&option});
        std::cout << "You cannot have " << option << (others.empty() ? "" : " together with ") << others << ":\n";
        for (const std::string &rule : clash->rules) std::cout << "  - " << rule << '\n';
        std::cout << "Your picks are unchanged.\n";
        repaired_.clear();
        for (const Picks &given_up : clash->repairs) {
            repaired_.push_back(without(changed, given_up));
            std::cout << "  \"repair " << repaired_.size() << "\" gives up " << given_up << ".\n";
        }
    }

    Product &product_;
    /// The picks after each change, from none to the present ones.
    std::vector<Picks> history_{Picks{}};
    /// What each repair of the latest refusal would make of them.
    std::vector<Picks> repaired_;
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
