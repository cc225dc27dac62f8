import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import hunch.HunchException;
import hunch.Model;
import hunch.Program;
import hunch.Solver;
import hunch.Term;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Stores the things of two people in cabinets, and the cabinets in rooms. The argument is the folder of house.lp. */
public final class House {
    private static final Map<String, List<String>> BELONGINGS = new TreeMap<>(Map.of(
            "Ann", List.of("skis", "tent", "boots", "rope", "helmet", "stove", "map"),
            "Bob", List.of("cello", "scores", "lamp", "kettle")));
    private static final Set<String> LONG = Set.of("skis", "cello");

    private House() {}

    public static void main(String[] arguments) {
        Path encodings = Path.of(arguments.length > 0 ? arguments[0] : "examples-c/encodings");
        try (Program program = new Program()) {
            program.addFile(encodings.resolve("house.lp"));
            program.addFile(encodings.resolve("house-directives.lp"));
            addInstance(program);
            try (Solver solver = new Solver(program)) {
                solver.onWarning(System.err::println);
                solver.setTimeLimit(Duration.ofMinutes(1));
                Optional<Model> layout = solver.solve();
                layout.ifPresentOrElse(House::print, () -> System.out.println("The things do not fit."));
            }
        } catch (HunchException failure) {
            System.err.println(failure.getMessage());
            System.exit(1);
        }
    }

    private static void addInstance(Program program) {
        BELONGINGS.forEach((person, things) -> {
            for (String name : things) {
                Term thing = Term.string(name);
                program.addFact(Term.function("thing", thing));
                program.addFact(Term.function("owner", thing, Term.string(person)));
                if (LONG.contains(name)) {
                    program.addFact(Term.function("long", thing));
                }
            }
        });
        program.addIntegerFacts("cabinet", 1, new long[] {1, 2, 3, 4, 5});
        program.addIntegerFacts("room", 1, new long[] {1, 2, 3});
    }

    private static void print(Model layout) {
        List<Term> stored = layout.atoms("in", 2);
        Map<Term, List<String>> contents = stored.stream()
                .collect(groupingBy(in -> in.argument(1), mapping(in -> in.argument(0).asString(), toList())));
        Map<Term, List<Term>> rooms = layout.atoms("at", 2).stream()
                .sorted()
                .collect(groupingBy(at -> at.argument(1), TreeMap::new, mapping(at -> at.argument(0), toList())));
        rooms.forEach((room, cabinets) -> {
            System.out.println("Room " + room);
            for (Term cabinet : cabinets) {
                String size = layout.contains(Term.function("high", cabinet)) ? "high" : "small";
                System.out.printf("  %s cabinet %s: %s%n", size, cabinet, String.join(", ", contents.get(cabinet)));
            }
        });
        System.out.printf("%d things are in %d cabinets in %d rooms.%n", stored.size(), contents.size(), rooms.size());
    }
}
