using System;
using System.Linq;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class CostsTests : Fixture
    {
        private const string Shop = "{ take(3..5) }. :- not take(_). :~ take(P). [P@2] #heuristic take(P) : P = 3..5.";

        [Test]
        public void AModelIsImprovedFromAGivenStart()
        {
            Solver solver = Start(Shop);
            CollectionAssert.AreEqual(new[] { 2L }, solver.GetPriorities());
            CollectionAssert.IsEmpty(solver.GetLowerBounds());
            solver.StartFrom(new[] { new Assumption(Term.Parse("take(4)"), false) });
            Assert.AreEqual("take(3) take(5)", Sorted(solver.Solve()));
            Model best = solver.Improve();
            Assert.IsTrue(best.IsOptimal);
            CollectionAssert.AreEqual(new[] { 3L }, best.Costs);
            CollectionAssert.AreEqual(new[] { 3L }, solver.GetLowerBounds());
        }

        [Test]
        public void AnInterruptGivesTheBestSoFar()
        {
            Solver solver = Start(Shop);
            solver.Solve();
            solver.Interrupt();
            Model best = solver.Improve();
            Assert.AreEqual(12, best.Costs.Single());
            Assert.IsFalse(best.IsOptimal);
        }

        [Test]
        public void ModelsAreRankedAndListedWithinABound()
        {
            Solver solver = Start(Load(Shop), new SolverOptions { OptMode = OptMode.Enum });
            Assert.AreEqual("take(3) take(4)", string.Join(" ", solver.FindBestModels(2)));
            Assert.Throws<ArgumentOutOfRangeException>(() => solver.FindBestModels(-1));
            solver.SetCostBound(5);
            CollectionAssert.AreEqual(new[] { "take(3)", "take(4)", "take(5)" }, Answers(solver));
            solver.SetCostBound(2);
            Assert.IsNull(solver.Improve());
            solver.SetCostBound();
            Assert.AreEqual(7, solver.FindBestModels(99).Count);
        }
    }
}
