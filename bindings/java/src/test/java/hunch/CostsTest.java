package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class CostsTest extends Fixture {
    private static final String SHOP =
            "{ take(3..5) }. :- not take(_). :~ take(P). [P@2] #heuristic take(P) : P = 3..5.";

    @Test
    void aModelIsImprovedFromAGivenStart() {
        Solver solver = solver(SHOP);
        assertEquals(List.of(2L), solver.priorities());
        assertEquals(List.of(), solver.lowerBounds());
        solver.startFrom(List.of(new Assumption(Term.parse("take(4)"), false)));
        assertEquals("take(3) take(5)", sorted(solver.solve().orElseThrow()));
        Model best = solver.improve().orElseThrow();
        assertTrue(best.isOptimal());
        assertEquals(List.of(3L), best.costs());
        assertEquals(List.of(3L), solver.lowerBounds());
    }

    @Test
    void anInterruptGivesTheBestSoFar() {
        Solver solver = solver(SHOP);
        solver.solve();
        solver.interrupt();
        Model best = solver.improve().orElseThrow();
        assertEquals(List.of(12L), best.costs());
        assertFalse(best.isOptimal());
    }

    @Test
    void modelsAreRankedAndListedWithinABound() {
        Solver solver = solver(program(SHOP), Options.DEFAULT.withOptMode(Options.OptMode.ENUM));
        assertEquals("[take(3), take(4)]", solver.bestModels(2).toString());
        assertThrows(IllegalArgumentException.class, () -> solver.bestModels(-1));
        solver.setCostBound(5);
        assertEquals(List.of("take(3)", "take(4)", "take(5)"), answers(solver));
        solver.setCostBound(2);
        assertEquals(Optional.empty(), solver.improve());
        solver.setCostBound();
        assertEquals(7, solver.bestModels(99).size());
    }
}
