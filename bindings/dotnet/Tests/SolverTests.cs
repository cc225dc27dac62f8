using System;
using System.Collections.Generic;
using System.Linq;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class SolverTests : Fixture
    {
        private static readonly Term A = Term.Constant("a"), B = Term.Constant("b"), C = Term.Constant("c");

        [Test]
        public void EnumerationNeverSearchesAhead()
        {
            Solver solver = Start("{ a; b }.");
            Assert.AreEqual(2, solver.Models().Take(2).Count());
            Assert.AreEqual(2, solver.GetStatistics().Models);
            Assert.AreEqual(2, solver.Models().Count());
            Assert.IsTrue(solver.IsExhausted);
            Assert.IsNull(solver.Solve());
        }

        [Test]
        public void TheLastModelIsOptimal()
        {
            Solver solver = Start("1 { p(1..3) } 1.  #minimize { X@1 : p(X); 7@2 }.");
            Assert.IsNull(solver.GetModel());
            Assert.AreEqual(new[] { 7, 1 }, solver.Models().Last().Costs);
            Assert.IsTrue(solver.GetModel().IsOptimal);
        }

        [Test]
        public void OptionsReachTheSolver()
        {
            LogicProgram program = Load("{ a; b }.  #show a/0.");
            var projecting = new SolverOptions { Project = true, Seed = -1 };
            Assert.AreEqual(new[] { "", "a" }, Answers(Start(program, projecting)));
            var byName = new SolverOptions { ByName = { ["all-atoms"] = "true" } };
            Assert.AreEqual(new[] { "", "a", "a b", "b" }, Answers(Start(program, byName)));
            Assert.AreEqual(EnumMode.Brave, Start(program, new SolverOptions { EnumMode = EnumMode.Brave }).EnumMode);
            foreach (var property in typeof(SolverOptions).GetProperties().Where(one => one.PropertyType.IsEnum))
            {
                foreach (object value in Enum.GetValues(property.PropertyType))
                {
                    var options = new SolverOptions();
                    property.SetValue(options, value);
                    Assert.IsNotNull(Start(program, options).Solve());
                }
            }
            Assert.Throws<ArgumentException>(() => Start(program, new SolverOptions { Threads = 0 }));
            Solver endless = Start(Load("p(0).  p(X+1) :- p(X)."), new SolverOptions { MemoryLimitMegabytes = 8 });
            Fails(ErrorKind.MemoryLimit, () => endless.Solve());
        }

        [Test]
        public void ACoreNamesTheAssumptionsThatClash()
        {
            Solver solver = Start("{ a; b; c }.  :- a, not c.");
            Assert.Throws<InvalidOperationException>(() => solver.GetCore());
            Assumption[] clash = { new Assumption(A, true), new Assumption(C, false) };
            solver.Assume(new Assumption(B, true), clash[0], clash[1]);
            Assert.IsNull(solver.Solve());
            CollectionAssert.IsSubsetOf(clash, solver.GetCore());
            Assert.AreEqual(clash, solver.FindMinimalCore());
            solver.Assume();
            Assert.AreEqual(6, solver.Models().Count());
        }

        [Test]
        public void ExternalsAndConsequences()
        {
            Solver solver = Start("#external a.  { b }.  c :- a.");
            Assert.AreEqual("b", Sorted(solver.FindBraveConsequences()));
            solver.SetExternal(A, true);
            Assert.AreEqual("a c", Sorted(solver.FindCautiousConsequences()));
            solver.SetExternal(A, null);
            Assert.AreEqual(4, solver.Models().Count());
            solver.SetEnumMode(EnumMode.Brave);
            Assert.AreEqual("a b c", Sorted(solver.Models().Last()));
            Assert.Throws<ArgumentException>(() => solver.SetExternal(B, true));
        }

        [Test]
        public void StepsTellWhichDirectiveDecided()
        {
            LogicProgram program = Load("{ a; b; c }.\n#heuristic a. [3@2]\n#heuristic c : b. [9@9]");
            program.RemoveDirective(program.AddDirective("#heuristic c. [9@9]"));
            Solver solver = Start(program);
            Assert.AreEqual(A, solver.GetBestDirectives(5).Single().Atom);
            Obstacle obstacle = solver.WhyNot(C).Single();
            Assert.AreEqual("ConditionFails 1 3", $"{obstacle.Kind} {obstacle.Directive} {obstacle.Location.Line}");
            Assert.IsNotEmpty(obstacle.Message);
            Cause cause = ((Step.Decision)solver.TakeStep()).Cause;
            Assert.AreEqual("0 test.lp:2:1 3@2", $"{cause.Directive} {cause.Location} {cause.Weight}@{cause.Level}");
            Assert.AreEqual(new[] { Value.True, Value.Unassigned }, new[] { solver.GetValue(A), solver.GetValue(B) });

            solver.Decide(B, false);
            solver.RemoveDirective(solver.AddDirective("#heuristic c. [2]"));
            solver.AddDirective("#heuristic -c. [1]");
            Assert.IsFalse(((Step.Decision)solver.TakeStep()).Value);
            Assert.IsInstanceOf<Step.Found>(solver.TakeStep());
            Assert.AreEqual("a", solver.GetModel().ToString());

            DirectiveRow row = solver.GetProfile().Directives[0];
            Assert.AreEqual(new[] { 0, 1, 0 }, new[] { row.Directive, row.Decisions, row.Undone });
            Assert.AreEqual(cause.Location, row.Location);
            Assert.AreEqual(1, solver.GetProfile().Rules[0].Location.Line);
        }

        [Test]
        public void StepsEndInExhaustion()
        {
            Solver solver = Start("1 { in(P,1..3) } 1 :- P = 1..4.  :- in(P,H), in(Q,H), P < Q.");
            var steps = new List<Step>();
            while (!(steps.LastOrDefault() is Step.Exhausted))
            {
                steps.Add(solver.TakeStep());
            }
            Step.Conflict conflict = steps.OfType<Step.Conflict>().First();
            Assert.Greater(conflict.FromLevel, conflict.ToLevel);
            Assert.AreEqual(1, conflict.Violation.Location.Line);
            Assert.IsTrue(solver.GetProfile().Conflicts.Any(row => row.Sample?.Instance == conflict.Violation.Instance));
        }
    }
}
