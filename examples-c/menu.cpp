// A first program with hunch.hpp: facts and a price list come from the host, and answer sets go back to it.

#include <hunch.hpp>

#include <iostream>
#include <map>

using hunch::Term;

int main() try {
    const std::map<std::string, int> prices = {{"soup", 5}, {"salad", 7}, {"risotto", 12}, {"crème brûlée", 6}};

    hunch::Program program;
    program.add_text("menu.lp", R"(
        2 { order(D) : dish(D) } 2.
        :- #sum { @price(D),D : order(D) } > budget.
        #show order/1.
    )");
    program.set_constant("budget", 12);
    for (const auto &entry : prices) program.add_fact(Term::function("dish", {Term::string(entry.first)}));
    program.define_function("price", [&](const std::vector<Term> &arguments) {
        return std::vector<Term>{prices.at(arguments.at(0).as_string())};
    });

    for (const hunch::Model &model : hunch::Solver(program)) {
        std::cout << "Within the budget:";
        for (const Term &order : model.atoms_of("order", 1)) std::cout << ' ' << order[0];
        std::cout << '\n';
    }
} catch (const std::exception &failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
