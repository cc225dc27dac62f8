using System;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class LiveTests : Fixture
    {
        [Test]
        public void FactsAndGroupsComeAndGo()
        {
            Solver solver = Start("p(1).");
            solver.AddFacts(new[] { Term.Parse("p(2)") });
            solver.AddGroup("copy", "q(X) :- p(X).");
            solver.RemoveFacts(new[] { Term.Parse("p(1)") });
            Fails(ErrorKind.Unsafe, () => solver.AddGroup("copy", "q(X)."));
            Assert.AreEqual(new[] { "p(2) q(2)" }, Answers(solver));
            solver.RemoveGroup("copy");
            Assert.AreEqual(new[] { "p(2)" }, Answers(solver));
        }

        [Test]
        public void PartsAreAddedAndExternalsReleased()
        {
            Solver solver = Start("#program step(t). at(t). #program last. #external e. [true]");
            solver.AddPart("step", new[] { Term.Integer(7) });
            solver.AddPart("last");
            Assert.Throws<ArgumentException>(() => solver.AddPart("step"));
            Assert.AreEqual(new[] { "e at(7)" }, Answers(solver));
            solver.ReleaseExternal(Term.Constant("e"));
            Assert.AreEqual(new[] { "at(7)" }, Answers(solver));
        }
    }
}
