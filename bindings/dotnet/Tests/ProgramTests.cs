using System;
using System.IO;
using System.Linq;
using System.Text;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class ProgramTests : Fixture
    {
        [Test]
        public void EverySourceReachesTheModel()
        {
            LogicProgram program = Load("#const n = 1.  text(n,m).");
            program.AddBytes("wide.lp", Encoding.Unicode.GetBytes("\ufeffbytes."));
            string path = Path.Combine(Path.GetTempPath(), $"k\u00fcche-{Guid.NewGuid()}.lp");
            Fails(ErrorKind.IO, () => program.AddFile(path));
            File.WriteAllText(path, "file.");
            program.AddFile(path);
            File.Delete(path);
            program.AddFact(Term.Function("-fact", 1));
            program.AddFacts(new Term[0]);
            program.AddFacts(new[] { "one", "two" }.Select(Term.Constant));
            program.AddIntegerFacts("row", 2, new long[] { 1, 2, 3, 4 });
            program.SetConstant("n", 5);
            program.SetConstantText("m", "n*2");
            Assert.AreEqual("bytes file one two row(1,2) row(3,4) text(5,10) -fact(1)", Sorted(Start(program).Solve()));
        }

        [Test]
        public void ACopyGoesItsOwnWay()
        {
            LogicProgram program = Load("a.");
            using (LogicProgram copy = program.Copy())
            {
                copy.AddText("more.lp", "b.");
                Assert.AreEqual(new[] { "a b" }, Answers(Start(copy)));
            }
            Assert.AreEqual(new[] { "a" }, Answers(Start(program)));
        }

        [Test]
        public void TextStaysText()
        {
            LogicProgram program = Load("q(X) :- p(X).  q(\"\u00e9\U0001F642\").  #show q/1.");
            program.AddFact(Term.Function("p", Term.String(Awkward)));
            var texts = Start(program).Solve().Atoms.Select(atom => atom[0].AsString());
            CollectionAssert.AreEquivalent(new[] { Awkward, "\u00e9\U0001F642" }, texts);
            Assert.Throws<ArgumentException>(() => program.AddText("cut\0.lp", "a."));
        }

        [Test]
        public void ALargeModelIsReadInBulk()
        {
            long[] numbers = Enumerable.Range(0, 100000).Select(number => (long)number).ToArray();
            LogicProgram program = Load("a. z(\"text\").");
            program.AddIntegerFacts("n", 1, numbers);
            Model model = Start(program).Solve();
            Assert.IsTrue(model.IntegersOf("n", 1).OrderBy(number => number).SequenceEqual(numbers));
            Assert.IsEmpty(model.AtomsOf("n", 2));
            Assert.IsTrue(model.Contains(Term.Function("n", 99999)));
            Assert.IsFalse(model.Contains(Term.Function("n", 100000)));
            Assert.Throws<InvalidOperationException>(() => model.IntegersOf("z", 1));
        }

        [Test]
        public void AnErrorNamesItsPlace()
        {
            var failure = Fails(ErrorKind.Syntax, () => Load("").AddText("k\u00fcche.lp", "a.\nb(\"\u00e4\") c."));
            Assert.AreEqual("k\u00fcche.lp:2:8", failure.Location.ToString());
            StringAssert.StartsWith($"{failure.Location}: error: {failure.Reason}", failure.Message);
            Assert.IsFalse(failure.IsResumable);
        }

        [Test]
        public void BadInputIsRefused()
        {
            LogicProgram program = Load("");
            program.AllowIncludes(false);
            Fails(ErrorKind.Unsupported, () => program.AddText("test.lp", "#include \"other.lp\"."));
            Assert.Throws<ArgumentException>(() => program.AddFact(1));
            Assert.Throws<ArgumentNullException>(() => program.AddFacts(new Term[1]));
            Assert.Throws<ArgumentException>(() => program.AddIntegerFacts("p", 2, new long[3]));
            Assert.Throws<ArgumentException>(() => program.RemoveDirective(0));
            Assert.Throws<ArgumentOutOfRangeException>(() => program.SetTimeLimit(TimeSpan.FromTicks(-1)));
            Fails(ErrorKind.Unsafe, () => Start("p(X) :- not q(X)."));
        }

        [Test]
        public void LoadsStopAtLimitsAndInterrupts()
        {
            LogicProgram program = Load("");
            string text = string.Concat(Enumerable.Repeat("p(X) :- q(X), not r(X).", 20000));
            TestDelegate load = () => program.AddText("large.lp", text);
            program.SetTimeLimit(TimeSpan.Zero);
            Fails(ErrorKind.TimeLimit, load);
            program.SetTimeLimit(null);
            program.SetMemoryLimitBytes(10000);
            Fails(ErrorKind.MemoryLimit, load);
            program.SetMemoryLimitBytes(null);
            program.Interrupt();
            Fails(ErrorKind.Interrupted, load);
            program.Interrupt();
            Assert.IsTrue(program.ClearInterrupt());
            Assert.DoesNotThrow(load);
        }
    }
}
