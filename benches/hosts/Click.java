import hunch.Argument;
import hunch.Assumption;
import hunch.EnumMode;
import hunch.Program;
import hunch.Solver;
import hunch.Term;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/** The clicks of whole_click.py, through Java. */
final class Click {
    private static final List<Argument> SLIDERS =
            IntStream.range(0, 3).mapToObj(module -> new Argument(Term.parse("length(" + module + ",0)"), 1)).toList();
    private static final Term PRICE = Term.parse("price(0)");

    private static long click(Solver solver, int number) {
        solver.assume(new Assumption(Term.function("pick", Term.integer(number % 30 * 10 + number % 7)), true));
        List<String> menu = solver.consequencesOf(EnumMode.BRAVE, "pick/1").orElseThrow().texts();
        long least = solver.ranges(SLIDERS).get(0).found().orElseThrow().least();
        solver.solve();
        return menu.size() + least + solver.number(PRICE, 0).orElseThrow();
    }

    public static void main(String[] arguments) {
        try (Program program = new Program()) {
            program.addFile(Path.of(arguments[0]));
            program.setConstantText("n", arguments[1]);
            try (Solver solver = new Solver(program)) {
                int clicks = Integer.parseInt(arguments[2]);
                long sum = IntStream.range(0, clicks).mapToLong(number -> click(solver, number)).sum();
                long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
                sum += IntStream.range(0, clicks).mapToLong(number -> click(solver, number)).sum();
                long taken = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
                System.out.printf("Java %.2f ms, checksum %d%n", taken / 1e6 / clicks, sum);
            }
        }
    }
}
