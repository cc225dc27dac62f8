using System;
using System.Collections.Generic;
using NUnit.Framework;

namespace Hunch.Tests
{
    public class LearningTests : Fixture
    {
        [Test]
        public void DirectivesAreLearnedUntilAnInterrupt()
        {
            using (var program = new LogicProgram())
            {
                program.AddText("bag.lp", "{ take(I) : item(I,_) } 2. #maximize { W,I : take(I), item(I,W) }.");
                var examples = new Dictionary<string, string>
                {
                    ["small.lp"] = "item(a,3). item(b,9). item(c,2). item(d,7). item(e,4).",
                };
                StringAssert.Contains("#heuristic take(I) : item(I,W). [W]", program.Learn(examples, null).Directives);
                Learning stopped = program.Learn(examples, null, onProgress: best => program.Interrupt());
                StringAssert.Contains("interrupted", stopped.Directives);
                Assert.Throws<FormatException>(
                    () => program.Learn(examples, null, onProgress: best => throw new FormatException()));
            }
        }
    }
}
