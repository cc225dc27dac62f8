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
        public void AGroundedPartSeesNoLaterAtom()
        {
            Solver solver = Start("");
            solver.AddText("text", "p(1). q(@same(X)) :- p(X). { r }. #show q/1. #program more(n). p(n).");
            Assert.Throws<HunchException>(() => solver.AddFile("no such file"));
            solver.SetContext(arguments => new[] { arguments[1] });
            solver.Ground(new[] { Term.Parse("base") });
            solver.Ground(new[] { Term.Parse("more(2)") });
            Assert.AreEqual(new[] { Term.Parse("(\"q\",1)") }, solver.List(Listing.ShownPredicates));
            solver.AddNogood(new[] { new Assumption(Term.Parse("r"), true) });
            Assert.AreEqual(new[] { "q(1)" }, Answers(solver));
            using (LogicProgram program = solver.ToProgram())
            using (var second = new Solver(program))
            {
                Assert.AreEqual(new[] { "q(1)", "q(1)" }, Answers(second));
            }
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
