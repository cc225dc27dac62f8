// A product configurator for the terminal. This is the dialogue, and product.hpp asks the solver.
//
//     configurator examples-c/encodings/camper.lp

#include "product.hpp"

#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>

namespace {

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
                         "  add FEATURE VALUE PRICE\n"
                         "                  put a new part into the catalogue\n"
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
        std::cout << (is_complete ? "\nComplete. Price: " : "\nPrice: from ") << price_of(complete);
        if (const auto prices = product_.prices(picks()); prices && !is_complete) std::cout << " to " << prices->second;
        std::cout << '\n';
    }

    /// Gives false when the user quits.
    bool obey(const std::string &line) {
        std::string first, second, third;
        std::int32_t price = 0;
        std::istringstream words(line);
        const bool has_price = !(words >> first >> second >> third >> price).fail();
        if (first == "quit" || first == "exit") return false;
        if (first == "add" && has_price) add(second, third, price);
        else if (first == "help" || !third.empty()) std::cout << HELP;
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

    void add(const std::string &feature, const std::string &value, std::int64_t price) try {
        const Term part = Term::parse(value);
        const Option *sibling = nullptr;
        for (const Option &option : product_.options()) {
            if (option.feature != feature) continue;
            if (option.atom[1] == part) throw std::runtime_error("That is on offer already.");
            sibling = &option;
        }
        if (!sibling) throw std::runtime_error("There is no feature \"" + feature + "\".");
        if (!product_.add(*sibling, part, price, picks())) throw std::runtime_error("That would clash with your picks.");
        change_to(picks());
    } catch (const std::exception &refusal) {
        std::cout << refusal.what() << '\n';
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
