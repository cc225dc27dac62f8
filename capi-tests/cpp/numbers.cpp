// The range of an argument.

#include "test.hpp"

using namespace hunch;
using namespace test;

TEST(a_range_follows_the_assumptions) {
    Solver solver(program_of("{ size(width,-60..900) } = 1. { wall }. :- wall, size(width,W), W > 240."));
    solver.assume({{Term::parse("wall"), true}});
    const auto [least, greatest] = solver.range(Term::parse("size(width,0)"), 1).value();
    CHECK(least == -60 && greatest == 240 && !solver.range(Term::parse("size(depth,0)"), 1));
    CHECK_FAILS(INVALID_ARGUMENT, solver.range(Term::parse("wall"), 0));
    const auto extents = solver.ranges({{Term::parse("size(width,0)"), 1}, {Term::parse("size(depth,0)"), 1}});
    CHECK(extents.at(0).is_exact() && extents.at(0).found->second == 240 && !extents.at(1).possible);
    CHECK(solver.consequences_of(hunch::EnumMode::Cautious, "wall/0")->contains(Term::parse("wall")));
    solver.assume({{Term::parse("size(width,77)"), true}});
    CHECK(solver.solve() && solver.number(Term::parse("size(width,0)"), 1) == 77);
}
