// Stores the things of two people in cabinets, and the cabinets in rooms. The argument is the folder of house.lp.

using System;
using System.IO;
using System.Linq;
using System.Threading;
using Hunch;

internal static class House
{
    private static int Main(string[] arguments)
    {
        string encodings = arguments.FirstOrDefault() ?? "examples-c/encodings";
        try
        {
            using (var program = new LogicProgram())
            using (var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1)))
            {
                program.AddFile(Path.Combine(encodings, "house.lp"));
                program.AddFile(Path.Combine(encodings, "house-directives.lp"));
                AddThings(program, "Ann", "skis", "tent", "boots", "rope", "helmet", "stove", "map");
                AddThings(program, "Bob", "cello", "scores", "lamp", "kettle");
                program.AddFacts(new[] { "skis", "cello" }.Select(thing => Term.Function("long", Term.String(thing))));
                program.AddIntegerFacts("cabinet", 1, new long[] { 1, 2, 3, 4, 5 });
                program.AddIntegerFacts("room", 1, new long[] { 1, 2, 3 });
                using (var solver = new Solver(program))
                {
                    solver.Warned += (sender, warning) => Console.Error.WriteLine(warning);
                    Print(solver.Solve(patience.Token));
                }
            }
            return 0;
        }
        catch (Exception failure) when (failure is HunchException || failure is OperationCanceledException)
        {
            Console.Error.WriteLine(failure.Message);
            return 1;
        }
    }

    private static void AddThings(LogicProgram program, string person, params string[] things)
    {
        foreach (Term thing in things.Select(Term.String))
        {
            program.AddFact(Term.Function("thing", thing));
            program.AddFact(Term.Function("owner", thing, Term.String(person)));
        }
    }

    private static void Print(Model layout)
    {
        if (layout == null)
        {
            Console.WriteLine("The things do not fit.");
            return;
        }
        var stored = layout.AtomsOf("in", 2);
        var contents = stored.ToLookup(atom => atom[1], atom => atom[0].AsString());
        var rooms = layout.AtomsOf("at", 2).OrderBy(atom => atom).ToLookup(atom => atom[1], atom => atom[0]);
        foreach (var room in rooms.OrderBy(room => room.Key))
        {
            Console.WriteLine($"Room {room.Key}");
            foreach (Term cabinet in room)
            {
                string size = layout.Contains(Term.Function("high", cabinet)) ? "high" : "small";
                Console.WriteLine($"  {size} cabinet {cabinet}: {string.Join(", ", contents[cabinet])}");
            }
        }
        Console.WriteLine($"{stored.Count} things are in {contents.Count} cabinets in {rooms.Count} rooms.");
    }
}
