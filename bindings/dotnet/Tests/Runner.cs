using System;
using System.Collections.Generic;
using System.Linq;
using NUnit.Core;

namespace Hunch.Tests
{
    /// <summary>
    /// Runs this assembly's tests. It stands in for nunit-console, whose remoting listener can keep Mono from exiting.
    /// </summary>
    internal static class Runner
    {
        private static int Main()
        {
            CoreExtensions.Host.InitializeService();
            var runner = new SimpleTestRunner();
            runner.Load(new TestPackage(typeof(Runner).Assembly.Location));
            var output = Console.Out;
            var results = Cases(runner.Run(new NullListener(), TestFilter.Empty, false, LoggingThreshold.Off)).ToList();
            var failures = results.Where(result => !result.IsSuccess).ToList();
            foreach (var failure in failures)
            {
                output.WriteLine($"{failure.FullName}: {failure.Message}\n{failure.StackTrace}");
            }
            output.WriteLine($"{results.Count - failures.Count} passed, {failures.Count} failed");
            return results.Count > 0 && failures.Count == 0 ? 0 : 1;
        }

        private static IEnumerable<TestResult> Cases(TestResult result) =>
            result.HasResults ? result.Results.Cast<TestResult>().SelectMany(Cases) : new[] { result };
    }
}
