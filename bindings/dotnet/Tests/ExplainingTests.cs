using System;
using System.Linq;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class ExplainingTests : Fixture
    {
        [Test]
        public void AClashIsExplainedAndRepaired()
        {
            Solver solver = Start("{ p(1..3) }.\n:- p(X), p(X+1).");
            var possible = solver.GetPossibleAtoms("p", 1, 1, 9);
            Assert.AreEqual("p(2) p(3)", string.Join(" ", possible));
            Assert.Throws<ArgumentOutOfRangeException>(() => solver.GetPossibleAtoms("p", 1, -1, 9));
            Assert.Throws<InvalidOperationException>(() => solver.Explain());
            Assumption[] picks = possible.Select(atom => new Assumption(atom, true)).ToArray();
            solver.Assume(picks);
            Assert.IsNull(solver.Solve());

            var reasons = solver.Explain();
            Assert.AreEqual(picks[1], reasons[1].Choice);
            Reason rule = reasons[2];
            Assert.AreEqual(ReasonKind.Constraint, rule.Kind);
            Assert.AreEqual("[X, 2]", rule.Variables.Single().ToString());
            Assert.AreEqual($"{rule.Location}: {rule.Statement} with X=2", rule.ToString());

            Assert.AreEqual(1, solver.FindNextRepair().Single().Position);
            Assert.AreEqual(0, solver.FindNextRepair(possible.Skip(1)).Single().Position);
            Assert.IsNull(solver.FindNextRepair(possible.Skip(1)));
        }
    }
}
