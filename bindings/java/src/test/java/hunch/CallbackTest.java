package hunch;

import static hunch.HunchException.Kind.CALLBACK;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

class CallbackTest extends Fixture {
    @Test
    void aFunctionGivesAnyNumberOfTerms() {
        Program program = program("none(@all()).  one(@all(7)).  two(@all(a,f(1))).");
        program.defineFunction("all", arguments -> List.of(Term.constant("replaced")));
        program.defineFunction("all", arguments -> arguments);
        assertEquals(List.of("one(7) two(a) two(f(1))"), answers(solver(program)));
    }

    @Test
    void textStaysTextInAFunction() {
        Program program = program("q(@twice(X)) :- p(X).");
        program.addFact(Term.function("p", Term.string(AWKWARD)));
        program.defineFunction("twice", arguments -> List.of(Term.string(arguments.get(0).asString().repeat(2))));
        assertTrue(solver(program).solve().orElseThrow().contains(Term.function("q", Term.string(AWKWARD + AWKWARD))));
    }

    @Test
    void whatAFunctionThrowsIsTheCause() {
        IOException thrown = new IOException("no pr\u00efce\0 list");
        Program program = program("\np(@price(1)).");
        program.defineFunction("price", arguments -> {
            throw thrown;
        });
        Solver solver = solver(program);
        HunchException failure = fails(CALLBACK, solver::solve);
        assertSame(thrown, failure.getCause());
        assertTrue(failure.reason().contains("no pr\u00efce\\0 list"), failure.reason());
        assertEquals(2, failure.location().orElseThrow().line());
        fails(CALLBACK, solver::solve);

        program.defineFunction("price", arguments -> null);
        assertInstanceOf(NullPointerException.class, fails(CALLBACK, solver(program)::solve).getCause());
    }

    @Test
    void aFunctionMayRunAnotherSolverAndCatchItsFailure() {
        Program inner = program("p(@broken()).");
        inner.defineFunction("broken", arguments -> List.of(arguments.get(0)));
        Program outer = program("p(@nested()).");
        outer.defineFunction("nested", arguments -> {
            fails(CALLBACK, solver(inner)::solve);
            return solver("a.").solve().orElseThrow().atoms();
        });
        assertEquals(List.of("p(a)"), answers(solver(outer)));
    }

    /** An exception waits in a thread-local, so it would be lost if a callback ran on a thread of the library. */
    @Test
    void callbacksStayOnTheCallersThreadInAParallelSearch() {
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        Program program = program(PIGEONS + "#heuristic in(P,H) : P = 1..16, H = 1..15. [@weight(P,H)]");
        program.defineFunction("weight", arguments -> {
            threads.add(Thread.currentThread());
            return arguments.subList(0, 1);
        });
        Solver solver = solver(program, Options.DEFAULT.withThreads(2));
        solver.onProgress(statistics -> {
            threads.add(Thread.currentThread());
            throw new ArithmeticException();
        });
        assertThrows(ArithmeticException.class, solver::solve);
        assertEquals(Set.of(Thread.currentThread()), threads);
    }

    @Test
    void warningsArrive() {
        Solver solver = solver("a.\nb :- missing.");
        List<Warning> warnings = new ArrayList<>();
        solver.onWarning(warnings::add);
        assertEquals(List.of("a"), answers(solver));
        assertEquals(List.of(Warning.Kind.UNDEFINED_ATOM), warnings.stream().map(Warning::kind).toList());
        assertEquals(new Location("test.lp", 2, 6), warnings.get(0).location().orElseThrow());
        assertTrue(warnings.get(0).report().startsWith("test.lp:2:6: info: " + warnings.get(0).message()));
    }

    @Test
    void whatAListenerThrowsComesOutAndLosesNoModel() {
        Error thrown = new LinkageError();
        Solver solver = solver("{ a }.  b :- missing.  c :- absent.");
        solver.onWarning(warning -> {
            throw thrown;
        });
        assertSame(thrown, assertThrows(LinkageError.class, solver::solve));
        solver.onWarning(null);
        assertEquals(List.of("", "a"), answers(solver));
    }

    @Test
    void aSolverIsBusyInItsOwnCallback() {
        Solver solver = solver(PIGEONS);
        solver.onProgress(statistics -> solver.solve());
        assertThrows(IllegalStateException.class, solver::solve);
        assertEquals(0, solver.statistics().models());
    }
}
