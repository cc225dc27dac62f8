using System;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class CancelTests : Fixture
    {
        [Test]
        public void AnotherThreadCancelsTheToken()
        {
            Solver solver = Start(Pigeons);
            var source = new CancellationTokenSource();
            Task call = SolveInBackground(solver, source.Token);
            Assert.Throws<InvalidOperationException>(() => solver.GetStatistics());
            source.Cancel();
            Assert.Catch<OperationCanceledException>(call.GetAwaiter().GetResult);
            Assert.IsTrue(call.IsCanceled);
            solver.Assume(new Assumption(Term.Parse("in(1,1)"), true), new Assumption(Term.Parse("in(2,1)"), true));
            Assert.IsNull(solver.Solve());
        }

        [Test]
        public void AnotherThreadDisposesTheSolver()
        {
            Solver solver = Start(Pigeons);
            Task call = SolveInBackground(solver, CancellationToken.None);
            solver.Dispose();
            Fails(ErrorKind.Interrupted, call.GetAwaiter().GetResult);
            Assert.Throws<ObjectDisposedException>(() => solver.Solve());
            solver.Interrupt();
            Assert.IsFalse(solver.ClearInterrupt());
        }

        [Test]
        public void ACancellationAtAnyMomentLosesNoModelAndSparesTheNextCall()
        {
            Solver solver = Start("{ p(1..10) }.");
            int found = 0;
            while (!solver.IsExhausted)
            {
                var source = new CancellationTokenSource();
                Task cancel = Task.Run(() => source.Cancel());
                try
                {
                    foreach (Model model in solver.Models(source.Token))
                    {
                        found++;
                    }
                }
                catch (OperationCanceledException)
                {
                    found += solver.Models().Take(1).Count();
                }
                cancel.Wait();
            }
            Assert.AreEqual(1024, found);
        }

        [Test]
        public void AnInterruptBetweenCallsLosesNoModel()
        {
            Solver solver = Start("{ a }.");
            solver.Interrupt();
            Fails(ErrorKind.Interrupted, () => solver.Solve());
            Assert.Throws<OperationCanceledException>(() => solver.Solve(new CancellationToken(true)));
            solver.Interrupt();
            Assert.IsTrue(solver.ClearInterrupt());
            Assert.AreEqual(new[] { "", "a" }, Answers(solver));
        }

        [Test]
        public void LimitsAreResumable()
        {
            Solver solver = Start(Pigeons);
            solver.SetConflictLimit(10);
            Assert.IsTrue(Fails(ErrorKind.ConflictLimit, () => solver.Solve()).IsResumable);
            Assert.GreaterOrEqual(solver.GetStatistics().Conflicts, 10);
            solver.SetConflictLimit(null);
            solver.SetTimeLimit(TimeSpan.FromMilliseconds(5));
            Assert.IsTrue(Fails(ErrorKind.TimeLimit, () => solver.Solve()).IsResumable);
        }

        /// <summary>Returns once the search is under way.</summary>
        private static Task SolveInBackground(Solver solver, CancellationToken token)
        {
            var running = new TaskCompletionSource<bool>();
            solver.Progressed += (sender, statistics) => running.TrySetResult(true);
            Task call = Task.Run(() => solver.Solve(token), token);
            Assert.AreEqual(0, Task.WaitAny(running.Task, call));
            return call;
        }
    }
}
