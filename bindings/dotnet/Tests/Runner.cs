using System;
using System.Linq;
using System.Reflection;
using NUnit.Framework;

namespace Hunch.Tests
{
    /// <summary>Runs this assembly's tests, on Mono and on .NET. The runners of NUnit 2 need remoting.</summary>
    internal static class Runner
    {
        private static int Main()
        {
            bool[] results = (
                from type in typeof(Runner).Assembly.GetExportedTypes()
                from test in type.GetMethods()
                from arguments in Cases(test)
                select Passes(type, test, arguments)).ToArray();
            int failed = results.Count(passed => !passed);
            Console.WriteLine($"{results.Length - failed} passed, {failed} failed");
            return results.Length > 0 && failed == 0 ? 0 : 1;
        }

        private static object[][] Cases(MethodInfo method) => method.IsDefined(typeof(TestAttribute))
            ? new[] { new object[0] }
            : method.GetCustomAttributes<TestCaseAttribute>().Select(one => one.Arguments).ToArray();

        private static bool Passes(Type type, MethodInfo test, object[] arguments)
        {
            object instance = Activator.CreateInstance(type);
            try
            {
                test.Invoke(instance, arguments);
                return true;
            }
            catch (TargetInvocationException failure)
            {
                Console.WriteLine($"{type.Name}.{test.Name}({string.Join(", ", arguments)}): {failure.InnerException}");
                return false;
            }
            finally
            {
                (instance as Fixture)?.DisposeAll();
            }
        }
    }
}
