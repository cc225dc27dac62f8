using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Hunch.Native;
using NUnit.Framework;

namespace Hunch.Tests
{
    /// <summary>Holds the binding to hunch.h.</summary>
    public class HeaderTests
    {
        private static readonly string Root = Environment.GetEnvironmentVariable("HUNCH_ROOT") ?? ".";
        private static readonly string Header = Regex.Replace(File.ReadAllText($"{Root}/include/hunch.h"), "//.*", "");

        private static readonly Dictionary<string, string[]> Prototypes =
            Find(Header, @"(?m)^(\w[\w ]*[ *])(hunch_\w+)\(([^)]*)\);").ToDictionary(groups => groups[2]);

        [Test]
        public void ReplacementsArePublic()
        {
            string table = File.ReadAllText($"{Root}/bindings/in-host.txt");
            var rows = Find(table, @"(?m)^hunch_\w+ +\S+ +\S+ +(\w+)\.(\w+)");
            Assert.IsNotEmpty(rows);
            foreach (string[] row in rows)
            {
                Assert.IsNotEmpty(typeof(Term).Assembly.GetType($"Hunch.{row[1]}").GetMember(row[2]), row[0]);
            }
        }

        [Test]
        public void DeclarationsHaveTheHeadersTypes()
        {
            foreach (MethodInfo method in typeof(C).GetMethods(BindingFlags.Static | BindingFlags.NonPublic))
            {
                string[] prototype = Prototypes[method.Name];
                var parameters = prototype[3].Split(',').Where(one => one != "void");
                Assert.AreEqual(Width(prototype[1]), Width(method.ReturnType), method.Name);
                CollectionAssert.AreEqual(
                    parameters.Select(one => Width(Regex.Replace(one, @"\w+$", ""))),
                    method.GetParameters().Select(one => Width(one.ParameterType)),
                    method.Name);
                Marshal.Prelink(method);
            }
        }

        [TestCase("TERM", typeof(TermKind))]
        [TestCase("VALUE", typeof(Value))]
        [TestCase("ENUM", typeof(EnumMode))]
        [TestCase("LIST", typeof(Listing))]
        [TestCase("OBSTACLE", typeof(ObstacleKind))]
        [TestCase("REASON", typeof(ReasonKind))]
        [TestCase("REGIME", typeof(Regime))]
        [TestCase("WARNING", typeof(WarningKind))]
        [TestCase("ERROR(?!_NULL|_INVALID|_BU)", typeof(ErrorKind))]
        public void EnumsHaveTheHeadersValues(string prefix, Type type)
        {
            CollectionAssert.AreEquivalent(
                Find(Header, $@"#define HUNCH_{prefix}_(\w+ \d+)").Select(groups => groups[1].Replace("_", "")),
                Enum.GetValues(type).Cast<object>().Select(value => $"{value} {(int)value}".ToUpperInvariant()));
        }

        [Test]
        public unsafe void StatisticsHaveTheHeadersFields()
        {
            string record = Find(Header, @"\{([^}]*)\} hunch_statistics;")[0][1].Replace("nanoseconds", "time");
            string[] names = Find(record, @"(\w+);").Select(groups => groups[1].Replace("_", "")).ToArray();
            fixed (long* values = names.Select((name, index) => 100L * index).ToArray())
            {
                var statistics = new Statistics(new Fields((IntPtr)values));
                const BindingFlags Flags = BindingFlags.IgnoreCase | BindingFlags.Public | BindingFlags.Instance;
                for (int index = 0; index < names.Length; index++)
                {
                    object value = typeof(Statistics).GetProperty(names[index], Flags).GetValue(statistics);
                    Assert.AreEqual(100L * index, (value as TimeSpan?)?.Ticks * 100 ?? (long)value, names[index]);
                }
            }
        }

        [Test]
        public void TheProjectHasTheLibrarysVersion() => StringAssert.Contains(
            $"<Version>{HunchLibrary.Version}</Version>",
            File.ReadAllText($"{Root}/bindings/dotnet/Hunch/Hunch.csproj"));

        private static string Width(string declared)
        {
            string type = declared.Trim();
            bool pointer = type.Contains("*") || type.EndsWith("_callback", StringComparison.Ordinal);
            return pointer ? "pointer" : type == "size_t" || type == "void" ? type : type.Contains("64") ? "64" : "32";
        }

        private static string Width(Type type) =>
            type == typeof(void) ? "void"
            : type == typeof(UIntPtr) ? "size_t"
            : type == typeof(IntPtr) || !type.IsValueType ? "pointer"
            : (8 * Marshal.SizeOf(type)).ToString();

        private static string[][] Find(string text, string pattern) => Regex.Matches(text, pattern).Cast<Match>()
            .Select(match => match.Groups.Cast<Group>().Select(group => group.Value).ToArray())
            .ToArray();
    }
}
