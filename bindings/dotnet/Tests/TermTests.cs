using System;
using System.Linq;
using System.Runtime.InteropServices;
using System.Text;
using Hunch.Native;
using NUnit.Framework;

namespace Hunch.Tests
{
    /// <summary>Terms are implemented in C#, and must behave as the library's do.</summary>
    public class TermTests : Fixture
    {
        private static readonly string[] Names = { "", "-", "a", "-a", "b", "_a'", "aB" };
        private static readonly string[] Strings = { "", "a", "a\0", "-a", "\uffee", "\U0001F642", Awkward };
        private static readonly long[] Integers = { long.MinValue, -1, 0, 1, 1L << 32, long.MaxValue };

        [Test]
        public void PartsCanBeRead()
        {
            Term term = Term.Parse("-in(3,\"hall\",(a,),#inf)");
            Term[] arguments = { 3, Term.String("hall"), Term.Tuple(Term.Constant("a")), Term.Infimum };
            Assert.AreEqual(arguments, term.Arguments);
            Assert.AreEqual("-in 3 hall", $"{term.Name} {term[0].AsInt64()} {term[1].AsString()}");
            Assert.IsTrue(term.Matches("-in", 4) && term[0] == 3 && term != null);
            Assert.IsFalse(term.Matches("in", 4) || term[1].Matches("hall", 0));
            Assert.Throws<InvalidOperationException>(() => term.AsInt64());
            Assert.Throws<ArgumentNullException>(() => Term.Function("p", term, null));
            Fails(ErrorKind.Syntax, () => Term.Parse("p(X)"));
        }

        [Test]
        public void RandomTermsCrossPrintAndCompareAsInTheLibrary()
        {
            var random = new Random(1);
            Term[] terms = RandomTerms(random, 150, 3);
            var buffer = new byte[4096];
            using (TermList list = Packing.Write(terms, nameof(terms)))
            {
                Assert.AreEqual(terms, Packing.Read(list.Address));
                for (int left = 0; left < terms.Length; left++)
                {
                    Assert.AreEqual(0, hunch_term_format(list[left], buffer, Calls.Size(buffer), out var size, out _));
                    Assert.AreEqual(Encoding.UTF8.GetString(buffer, 0, (int)size), terms[left].ToString());
                    for (int right = 0; right < terms.Length; right++)
                    {
                        int order = hunch_term_compare(list[left], list[right]);
                        Assert.AreEqual(order, Math.Sign(terms[left].CompareTo(terms[right])));
                        Assert.AreEqual(order == 0, terms[left] == terms[right]);
                    }
                }
            }
        }

        [Test]
        public void NamesAreRefusedAsInTheLibrary()
        {
            foreach (string name in "a,-a,-,--a,A,_,_A,_a,'a',a1_B,1a,not,-not,note,a b,a\n,\u00e4,a\u00e4".Split(','))
            {
                var raw = new Term(TermKind.Function, 0, name, new Term[0]);
                bool refused = Refuses(() => Packing.Write(raw, nameof(raw)).Dispose());
                Assert.AreEqual(refused, Refuses(() => Term.Constant(name)), name);
            }
        }

        [Test]
        public void HalfASurrogatePairIsRefused()
        {
            Assert.IsTrue(Refuses(() => Term.String("a" + (char)0xD83D)));
            Assert.IsTrue(Refuses(() => Load($"p(\"{(char)0xDE42}\").")));
        }

        [Test]
        public void DepthOverflowsNoStack()
        {
            Term nested = Enumerable.Range(0, 100000).Aggregate(Term.Integer(0), (term, _) => Term.Function("s", term));
            using (TermList list = Packing.Write(nested, nameof(nested)))
            {
                Term copy = Packing.ReadTerm(list[0]);
                Assert.IsTrue(nested == copy && nested.CompareTo(copy[0]) > 0);
                Assert.AreEqual(300001, copy.ToString().Length);
            }
        }

        [DllImport("libhunch")]
        private static extern int hunch_term_compare(IntPtr left, IntPtr right);

        [DllImport("libhunch")]
        private static extern int hunch_term_format(
            IntPtr term, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr size, out IntPtr error);

        private static bool Refuses(Action call)
        {
            try
            {
                call();
                return false;
            }
            catch (ArgumentException)
            {
                return true;
            }
        }

        private static Term[] RandomTerms(Random random, int count, int depth) =>
            Enumerable.Range(0, count).Select(_ => RandomTerm(random, depth)).ToArray();

        private static Term RandomTerm(Random random, int depth)
        {
            switch (random.Next(depth == 0 ? 3 : 7))
            {
                case 0: return random.Next(2) == 0 ? Term.Infimum : Term.Supremum;
                case 1: return Integers[random.Next(Integers.Length)];
                case 2: return Term.String(Strings[random.Next(Strings.Length)]);
            }
            return Term.Function(Names[random.Next(Names.Length)], RandomTerms(random, random.Next(3), depth - 1));
        }
    }
}
