// Runs the tests of hunch.hpp.

#include "test.hpp"

#include <iostream>
#include <map>

namespace test {

static std::map<std::string, Function> &all() {
    static std::map<std::string, Function> tests;
    return tests;
}

bool add(const char *name, Function function) { return all().emplace(name, function).second; }

hunch::Program program_of(std::string_view text) {
    hunch::Program program;
    program.add_text("test.lp", text);
    return program;
}

std::string text_of(const hunch::Model &model) {
    const std::vector<std::string> atoms = model.atoms().to_strings();
    std::string text;
    for (const std::string &atom : std::set(atoms.begin(), atoms.end())) text += (text.empty() ? "" : " ") + atom;
    return text;
}

std::multiset<std::string> answers_of(hunch::Solver &solver) {
    std::multiset<std::string> answers;
    for (const hunch::Model &model : solver) answers.insert(text_of(model));
    return answers;
}

} // namespace test

int main() {
    std::size_t passed = 0;
    for (const auto &[name, function] : test::all()) {
        try {
            function();
            ++passed;
        } catch (const test::Failure &failure) {
            std::cerr << failure.file << ':' << failure.line << ": " << name << ": " << failure.condition << '\n';
        } catch (const std::exception &failure) {
            std::cerr << name << " threw: " << failure.what() << '\n';
        }
    }
    std::cout << "hunch.hpp: " << passed << " of " << test::all().size() << " tests passed\n";
    return passed == test::all().size() ? 0 : 1;
}
