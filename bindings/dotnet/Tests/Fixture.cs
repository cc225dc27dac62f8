using System;
using System.Collections.Generic;
using System.Linq;
using NUnit.Framework;

namespace Hunch.Tests
{
    /// <summary>Makes programs and solvers that are disposed after each test.</summary>
    public abstract class Fixture
    {
        /// <summary>Has no answer set, and takes far longer than any test to show it.</summary>
        protected const string Pigeons = "1 { in(P,1..15) } 1 :- P = 1..16.  :- in(P,H), in(Q,H), P < Q.  :- in(P,P+1).";

        protected const string Awkward = "Gr\u00fc\u00dfe \"\u4e16\u754c\" \\n \n \0 \U0001F642";

        private readonly List<IDisposable> opened = new List<IDisposable>();

        public void DisposeAll()
        {
            opened.ForEach(handle => handle.Dispose());
            opened.Clear();
        }

        protected static string Sorted(Model model) => string.Join(" ", model.Atoms.OrderBy(atom => atom));

        protected static string[] Answers(Solver solver) =>
            solver.Models().Select(Sorted).OrderBy(answer => answer, StringComparer.Ordinal).ToArray();

        protected static HunchException Fails(ErrorKind kind, TestDelegate call)
        {
            var failure = Assert.Throws<HunchException>(call);
            Assert.AreEqual(kind, failure.Kind, failure.Message);
            return failure;
        }

        protected LogicProgram Load(string text)
        {
            var program = new LogicProgram();
            opened.Add(program);
            program.AddText("test.lp", text);
            return program;
        }

        protected Solver Start(LogicProgram program, SolverOptions options = null)
        {
            var solver = new Solver(program, options);
            opened.Add(solver);
            // A test that fails to stop a search then ends with the wrong error, and does not hang.
            solver.SetTimeLimit(TimeSpan.FromMinutes(2));
            return solver;
        }

        protected Solver Start(string text) => Start(Load(text));
    }
}
