using System;
using NUnit.Framework;

namespace Hunch.Tests
{
    [TestFixture]
    public class RowsTests
    {
        private static Model Solve(LogicProgram program)
        {
            using (var solver = new Solver(program))
            {
                return solver.Solve();
            }
        }

        [Test]
        public void RowsComeOutAsTheyWentIn()
        {
            using (var program = new LogicProgram())
            {
                Term ann = Term.Constant("ann");
                program.AddRows("in", new[] { new object[] { 1, "a\r\n\"b", ann } });
                program.AddRows("-p", new object[] { "x", new[] { 2, 3 }, 4UL });
                Model model = Solve(program);
                CollectionAssert.AreEqual(new[] { new object[] { 1L, "a\r\n\"b", ann } }, model.RowsOf("in", 3));
                string[] texts = { "in(1,\"a\\r\\n\\\"b\",ann)", "-p(\"x\")", "-p(2,3)", "-p(4)" };
                CollectionAssert.AreEquivalent(texts, model.GetTexts());
            }
        }

        [Test]
        public void ABadValueAddsNoRow()
        {
            using (var program = new LogicProgram())
            {
                foreach (object bad in new object[] { 1.5, true, 'c', ulong.MaxValue, null })
                {
                    Assert.Throws<ArgumentException>(() => program.AddRows("p", new[] { 1, bad }));
                }
                Assert.Throws<ArgumentException>(() => program.AddRows("P", new[] { 1 }));
                Assert.IsEmpty(Solve(program).GetTexts());
            }
        }
    }
}
