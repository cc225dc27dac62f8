package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LifetimeTest extends Fixture {
    @Test
    void aCollectionDuringACallbackTakesNothingThatIsInUse() {
        assertEquals("p(2) p(3) p(4)", sorted(solverWithoutProgram().solve().orElseThrow()));
    }

    @Test
    void aCallbackMayCloseItsOwnSolver() {
        Solver solver = solver(PIGEONS);
        solver.onProgress(statistics -> {
            solver.close();
            System.gc();
        });
        fails(HunchException.Kind.INTERRUPTED, solver::solve);
    }

    @Test
    void handlesMayBeClosedOrCollectedInAnyOrder() throws Exception {
        Random random = new Random(1);
        List<Model> models = new ArrayList<>();
        for (int round = 0; round < 20; round++) {
            dropInRandomOrder(random, models);
        }
        // The library releases the callbacks only when it frees their programs and solvers.
        collectUntil(() -> Callbacks.registered() == 0);
        assertEquals(List.of("p(7)"), models.stream().map(Model::toString).distinct().toList());
    }

    @Test
    void aReplacedFunctionIsLetGo() throws InterruptedException {
        Program program = program("p(@f()).");
        List<Term> result = new ArrayList<>();
        WeakReference<Object> captured = new WeakReference<>(result);
        program.defineFunction("f", constant(result));
        result = null;
        program.defineFunction("f", constant(List.of(Term.integer(1))));
        collectUntil(() -> captured.get() == null);
        assertEquals(List.of("p(1)"), answers(solver(program)));
    }

    @Test
    void aClosedProgramRefusesCalls() {
        Program program = program("a.");
        program.close();
        program.close();
        assertThrows(IllegalStateException.class, () -> program.addText("more.lp", "b."));
        assertThrows(IllegalStateException.class, () -> solver(program));
    }

    @Test
    void threadsShareAProgram() {
        Program program = program("{ p(@same(1..5)) }.");
        program.defineFunction("same", arguments -> arguments);
        List<Long> counts = IntStream.range(0, 16).parallel().mapToObj(index -> {
            try (Solver solver = new Solver(program)) {
                return solver.stream().count();
            }
        }).toList();
        assertEquals(Collections.nCopies(16, 32L), counts);
    }

    /** Nothing in Java refers to the program, nor to the solver once the call has begun. */
    private static Solver solverWithoutProgram() {
        Program program = new Program();
        program.addText("test.lp", "p(@next(1..3)).");
        long[] step = {1};
        program.defineFunction("next", arguments -> {
            System.gc();
            Thread.sleep(20);
            return List.of(Term.integer(arguments.get(0).asLong() + step[0]));
        });
        return new Solver(program);
    }

    private static void dropInRandomOrder(Random random, List<Model> models) throws Exception {
        List<AutoCloseable> handles = family();
        Collections.shuffle(handles, random);
        while (!handles.isEmpty()) {
            if (handles.get(0) instanceof Solver solver) {
                models.add(solver.solve().orElseThrow());
            }
            if (random.nextBoolean()) {
                handles.get(0).close();
            }
            handles.remove(0);
            System.gc();
        }
    }

    private static List<AutoCloseable> family() {
        Program program = new Program();
        program.addText("test.lp", "p(@f()).");
        program.defineFunction("f", constant(List.of(Term.integer(7))));
        Program copy = program.copy();
        Solver solver = new Solver(copy);
        solver.onProgress(statistics -> solver.clearInterrupt());
        return new ArrayList<>(List.of(program, copy, solver, new Solver(program)));
    }

    private static HostFunction constant(List<Term> result) {
        return arguments -> result;
    }

    /** The fixture's timeout fails the test if the condition never holds. */
    private static void collectUntil(BooleanSupplier condition) throws InterruptedException {
        while (!condition.getAsBoolean()) {
            System.gc();
            Thread.sleep(10);
        }
    }
}
