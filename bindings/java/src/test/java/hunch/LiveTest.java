package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import org.junit.jupiter.api.Test;

class LiveTest extends Fixture {
    @Test
    void factsAndGroupsComeAndGo() {
        Solver solver = solver("p(1).");
        solver.addFacts(List.of(Term.parse("p(2)")));
        solver.addGroup("copy", "q(X) :- p(X).");
        solver.removeFacts(List.of(Term.parse("p(1)")));
        fails(HunchException.Kind.UNSAFE, () -> solver.addGroup("copy", "q(X)."));
        assertEquals(List.of("p(2) q(2)"), answers(solver));
        solver.removeGroup("copy");
        assertEquals(List.of("p(2)"), answers(solver));
    }

    @Test
    void partsAreAddedAndExternalsReleased() {
        Solver solver = solver("#program step(t). at(t). #program last. #external e. [true]");
        solver.addPart("step", Term.integer(7));
        solver.addPart("last");
        assertThrows(IllegalArgumentException.class, () -> solver.addPart("step"));
        assertEquals(List.of("e at(7)"), answers(solver));
        solver.releaseExternal(Term.constant("e"));
        assertEquals(List.of("at(7)"), answers(solver));
    }
}
