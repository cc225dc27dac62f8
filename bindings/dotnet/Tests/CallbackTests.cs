using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class CallbackTests : Fixture
    {
        [Test]
        public void AFunctionGivesAnyNumberOfTerms()
        {
            LogicProgram program = Load("none(@all()).  one(@all(7)).  two(@all(a,f(1))).");
            program.DefineFunction("all", arguments => new[] { Term.Constant("replaced") });
            program.DefineFunction("all", arguments => arguments);
            Assert.AreEqual(new[] { "one(7) two(a) two(f(1))" }, Answers(Start(program)));
        }

        [Test]
        public void TextStaysTextInAFunction()
        {
            LogicProgram program = Load("q(@shout(X)) :- p(X).");
            program.AddFact(Term.Function("p", Term.String(Awkward)));
            program.DefineFunction("shout", arguments => arguments.Select(text => Term.String(text.AsString() + "!")));
            Assert.AreEqual(Awkward + "!", Start(program).Solve().AtomsOf("q", 1).Single()[0].AsString());
        }

        [Test]
        public void WhatAFunctionThrowsIsTheInnerException()
        {
            var thrown = new IOException("no pr\u00efce\0 list");
            LogicProgram program = Load("\np(@price(1)).");
            program.DefineFunction("price", arguments => { throw thrown; });
            Solver solver = Start(program);
            HunchException failure = Fails(ErrorKind.Callback, () => solver.Solve());
            Assert.AreSame(thrown, failure.InnerException);
            StringAssert.Contains("no pr\u00efce\\0 list", failure.Reason);
            Assert.AreEqual(2, failure.Location.Line);
            Fails(ErrorKind.Callback, () => solver.Solve());

            program.DefineFunction("price", arguments => null);
            failure = Fails(ErrorKind.Callback, () => Start(program).Solve());
            Assert.IsInstanceOf<InvalidOperationException>(failure.InnerException);
        }

        [Test]
        public void AFunctionMayRunAnotherSolverAndCatchItsFailure()
        {
            LogicProgram inner = Load("p(@broken()).");
            inner.DefineFunction("broken", arguments => new[] { arguments[0] });
            LogicProgram outer = Load("p(@nested()).");
            outer.DefineFunction("nested", arguments =>
            {
                Fails(ErrorKind.Callback, () => Start(inner).Solve());
                return Start("a.").Solve().Atoms;
            });
            Assert.AreEqual(new[] { "p(a)" }, Answers(Start(outer)));
        }

        [Test]
        public void WarningsArrive()
        {
            Solver solver = Start("a.\nb :- missing.");
            var warnings = new List<Warning>();
            solver.Warned += (sender, warning) => warnings.Add(warning);
            Assert.AreEqual(new[] { "a" }, Answers(solver));
            Assert.AreEqual("UndefinedAtom test.lp:2:6", $"{warnings.Single().Kind} {warnings[0].Location}");
            StringAssert.StartsWith("test.lp:2:6: info: " + warnings[0].Message, warnings[0].Report);
        }

        [Test]
        public void WhatAHandlerThrowsComesOutAndLosesNoModel()
        {
            var thrown = new FormatException();
            Solver solver = Start("{ a }.  b :- missing.  c :- absent.");
            EventHandler<Warning> handler = (sender, warning) => { throw thrown; };
            solver.Warned += handler;
            Assert.AreSame(thrown, Assert.Throws<FormatException>(() => solver.Solve()));
            solver.Warned -= handler;
            Assert.AreEqual(new[] { "", "a" }, Answers(solver));
        }

        [Test]
        public void ASolverIsBusyInItsOwnCallback()
        {
            Solver solver = Start(Pigeons);
            solver.Progressed += (sender, statistics) => ((Solver)sender).Solve();
            Assert.Throws<InvalidOperationException>(() => solver.Solve());
            Assert.AreEqual(0, solver.GetStatistics().Models);
        }
    }
}
