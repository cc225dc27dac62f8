using System;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class NumbersTests : Fixture
    {
        [Test]
        public void ARangeFollowsTheAssumptions()
        {
            Solver solver = Start("{ size(width,-60..900) } = 1. { wall }. :- wall, size(width,W), W > 240.");
            Term width = Term.Parse("size(width,0)");
            solver.Assume(new Assumption(Term.Parse("wall"), true));
            IntegerRange range = solver.FindRange(width, 1);
            Assert.AreEqual(-60, range.Least);
            Assert.AreEqual(240, range.Greatest);
            Assert.AreEqual("-60..240", range.ToString());
            Assert.IsNull(solver.FindRange(Term.Parse("size(depth,0)"), 1));
            Assert.Throws<ArgumentException>(() => solver.FindRange(width, 2));
            Assert.Throws<ArgumentOutOfRangeException>(() => solver.FindRange(width, -1));
        }
    }
}
