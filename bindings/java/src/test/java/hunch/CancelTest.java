package hunch;

import static hunch.HunchException.Kind.CONFLICT_LIMIT;
import static hunch.HunchException.Kind.INTERRUPTED;
import static hunch.HunchException.Kind.TIME_LIMIT;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class CancelTest extends Fixture {
    @Test
    void anotherThreadInterruptsTheSolver() throws Exception {
        Solver solver = solver(PIGEONS);
        stopWhileSolving(solver, thread -> {
            assertThrows(IllegalStateException.class, solver::statistics);
            solver.interrupt();
        });
        solver.assume(new Assumption(Term.parse("in(1,1)"), true), new Assumption(Term.parse("in(2,1)"), true));
        assertEquals(List.of(), answers(solver));
    }

    @Test
    void anotherThreadInterruptsTheThread() throws Exception {
        stopWhileSolving(solver(PIGEONS), Thread::interrupt);
    }

    @Test
    void anotherThreadClosesTheSolver() throws Exception {
        Solver solver = solver(PIGEONS);
        stopWhileSolving(solver, thread -> solver.close());
        assertThrows(IllegalStateException.class, solver::solve);
        solver.interrupt();
        assertFalse(solver.clearInterrupt());
    }

    @Test
    void anInterruptBetweenCallsLosesNoModel() {
        Solver solver = solver("{ a }.");
        solver.interrupt();
        fails(INTERRUPTED, solver::solve);
        Thread.currentThread().interrupt();
        fails(INTERRUPTED, solver::solve);
        assertTrue(Thread.interrupted());
        solver.interrupt();
        assertTrue(solver.clearInterrupt());
        assertEquals(List.of("", "a"), answers(solver));
    }

    @Test
    void limitsAreResumable() {
        Solver solver = solver(PIGEONS);
        solver.setConflictLimit(10);
        assertTrue(fails(CONFLICT_LIMIT, solver::solve).isResumable());
        assertTrue(solver.statistics().conflicts() >= 10);
        solver.setConflictLimit(Long.MAX_VALUE);
        solver.setTimeLimit(Duration.ofMillis(5));
        assertTrue(fails(TIME_LIMIT, solver::solve).isResumable());
    }

    private static void stopWhileSolving(Solver solver, Consumer<Thread> stop) throws Exception {
        CountDownLatch running = new CountDownLatch(1);
        solver.onProgress(statistics -> running.countDown());
        FutureTask<HunchException> call = new FutureTask<>(() -> fails(INTERRUPTED, solver::solve));
        Thread thread = new Thread(call);
        thread.start();
        running.await();
        stop.accept(thread);
        assertTrue(call.get().isResumable());
    }
}
