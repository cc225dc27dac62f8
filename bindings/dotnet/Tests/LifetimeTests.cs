using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using Hunch.Native;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class LifetimeTests : Fixture
    {
        /// <summary>Of about a hundred objects, a stale word on some stack may make Mono keep a few.</summary>
        private const int Stragglers = 10;

        [Test]
        public void ACollectionDuringACallbackTakesNothingThatIsInUse()
        {
            Solver solver = null;
            Elsewhere(() =>
            {
                var program = new LogicProgram();
                program.AddText("test.lp", "p(@next(1..3)).");
                long[] step = { 1 };
                program.DefineFunction("next", arguments =>
                {
                    Collect();
                    return new Term[] { arguments[0].AsInt64() + step[0] };
                });
                solver = new Solver(program);
            });
            using (solver)
            {
                Assert.AreEqual("p(2) p(3) p(4)", Sorted(solver.Solve()));
            }
        }

        [Test]
        public void ACallbackMayDisposeItsOwnSolver()
        {
            Solver solver = Start(Pigeons);
            solver.Progressed += (sender, statistics) =>
            {
                solver.Dispose();
                Collect();
            };
            Fails(ErrorKind.Interrupted, () => solver.Solve());
        }

        [Test]
        public void HandlesMayBeDisposedOrFinalisedInAnyOrder()
        {
            var random = new Random(1);
            var models = new List<Model>();
            for (int round = 0; round < 20; round++)
            {
                var handles = new List<IDisposable>();
                Elsewhere(() => handles.AddRange(Family().OrderBy(_ => random.Next())));
                while (handles.Count > 0)
                {
                    Elsewhere(() =>
                    {
                        models.AddRange((handles[0] as Solver)?.Models() ?? new Model[0]);
                        if (random.Next(2) == 0)
                        {
                            handles[0].Dispose();
                        }
                        handles.RemoveAt(0);
                    });
                    Collect();
                }
            }
            // The library releases the callbacks only when it frees their programs and solvers.
            CollectUntil(() => Callbacks.Registered <= Stragglers);
            Assert.AreEqual(Enumerable.Repeat("p(7)", 40), models.Select(Sorted));
        }

        [Test]
        public void AReplacedFunctionIsLetGo()
        {
            LogicProgram program = Load("p(@f()).");
            var functions = new List<WeakReference>();
            Elsewhere(() =>
            {
                for (int result = 100; result >= 2; result--)
                {
                    HostFunction function = Constant(result);
                    functions.Add(new WeakReference(function));
                    program.DefineFunction("f", function);
                }
            });
            CollectUntil(() => functions.Count(function => function.IsAlive) <= Stragglers);
            Assert.AreEqual(new[] { "p(2)" }, Answers(Start(program)));
        }

        [Test]
        public void ADisposedProgramRefusesCalls()
        {
            LogicProgram program = Load("a.");
            program.Dispose();
            program.Dispose();
            Assert.Throws<ObjectDisposedException>(() => program.AddText("more.lp", "b."));
            Assert.Throws<ObjectDisposedException>(() => program.DefineFunction("f", Constant(1)));
            Assert.Throws<ObjectDisposedException>(() => Start(program));
        }

        [Test]
        public void ThreadsShareAProgram()
        {
            LogicProgram program = Load("{ p(@same(1..5)) }.");
            program.DefineFunction("same", arguments => arguments);
            var counts = ParallelEnumerable.Range(0, 16).Select(_ =>
            {
                using (var solver = new Solver(program))
                {
                    return solver.Models().Count();
                }
            });
            Assert.AreEqual(Enumerable.Repeat(32, 16), counts.ToArray());
        }

        private static IDisposable[] Family()
        {
            var program = new LogicProgram();
            program.AddText("test.lp", "p(@f()).");
            program.DefineFunction("f", Constant(7));
            LogicProgram copy = program.Copy();
            var solver = new Solver(copy);
            solver.Progressed += (sender, statistics) => solver.ClearInterrupt();
            return new IDisposable[] { program, copy, solver, new Solver(program) };
        }

        private static HostFunction Constant(Term result) => arguments => new[] { result };

        /// <summary>Mono scans stacks conservatively, so garbage is made on a thread that then ends.</summary>
        private static void Elsewhere(Action action)
        {
            Exception failure = null;
            var thread = new Thread(() =>
            {
                try
                {
                    action();
                }
                catch (Exception exception)
                {
                    failure = exception;
                }
            });
            thread.Start();
            thread.Join();
            Assert.IsNull(failure);
        }

        private static void Collect()
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        private static void CollectUntil(Func<bool> condition)
        {
            for (int attempt = 0; attempt < 100 && !condition(); attempt++)
            {
                Collect();
                Thread.Sleep(10);
            }
            Assert.IsTrue(condition());
        }
    }
}
