using System;
using System.Diagnostics;
using System.Linq;
using Hunch;

/// <summary>The clicks of whole_click.py, through .NET.</summary>
internal static class Clicks
{
    private static readonly Argument[] Sliders =
        Enumerable.Range(0, 3).Select(module => new Argument(Term.Parse($"length({module},0)"), 1)).ToArray();
    private static readonly Term Price = Term.Parse("price(0)");

    private static long Click(Solver solver, int number)
    {
        solver.Assume(new Assumption(Term.Function("pick", Term.Integer(number % 30 * 10 + number % 7)), true));
        var menu = solver.FindConsequencesOf(EnumMode.Brave, "pick/1").GetTexts();
        long least = solver.FindRanges(Sliders)[0].Found.Least;
        solver.Solve();
        return menu.Count + least + solver.GetNumber(Price, 0).Value;
    }

    private static void Main(string[] arguments)
    {
        using (var program = new LogicProgram())
        {
            program.AddFile(arguments[0]);
            program.SetConstantText("n", arguments[1]);
            using (var solver = new Solver(program))
            {
                int clicks = int.Parse(arguments[2]);
                long sum = Enumerable.Range(0, clicks).Sum(number => Click(solver, number));
                TimeSpan start = Process.GetCurrentProcess().TotalProcessorTime;
                sum += Enumerable.Range(0, clicks).Sum(number => Click(solver, number));
                TimeSpan taken = Process.GetCurrentProcess().TotalProcessorTime - start;
                Console.WriteLine($".NET {taken.TotalMilliseconds / clicks:F2} ms, checksum {sum}");
            }
        }
    }
}
