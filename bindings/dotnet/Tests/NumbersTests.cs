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

        [Test]
        public void AClickReadsWhatIsNotShown()
        {
            Solver solver = Start(
                "{ width(60..900) } = 1. { wall }. :- wall, width(W), W > 240. price(3*W) :- width(W). #show.");
            Term price = Term.Parse("price(0)");
            solver.Assume(new Assumption(Term.Parse("width(300)"), true));
            Assert.AreEqual("width(300)", solver.FindConsequencesOf(EnumMode.Brave, "wall/0 width/1").ToString());
            solver.Solve();
            Assert.AreEqual(900, solver.GetNumber(price, 0));
            solver.Assume(new Assumption(Term.Parse("wall"), true));
            var extents = solver.FindRanges(new[] { new Argument(price, 0), new Argument(Term.Parse("depth(0)"), 0) });
            Assert.AreEqual("180..720", extents[0].Found.ToString());
            Assert.IsTrue(extents[0].IsExact);
            Assert.IsNull(extents[1].Possible);
        }
    }
}
