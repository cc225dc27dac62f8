// Learning directives.

#include "test.hpp"

using namespace hunch;
using namespace test;

TEST(directives_are_learned_until_the_callback_says_no) {
    const Program program = program_of("{ take(I) : item(I,_) } 2. #maximize { W,I : take(I), item(I,W) }.");
    const Learning learned = program.learn({{"small.lp", "item(a,3). item(b,9). item(c,2). item(d,7). item(e,4)."}});
    CHECK(learned.directives.find("#heuristic take(I) : item(I,W). [W]") != std::string::npos);
    const Learning stopped = program.learn({}, {}, std::nullopt, [](const Learning &) { return false; });
    CHECK(stopped.directives.find("interrupted") != std::string::npos);
    CHECK_FAILS(SYNTAX, program.learn({{"bad.lp", "item("}}));
}
