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
    void aGroundedPartSeesNoLaterAtom() {
        Solver solver = solver("");
        solver.addText("text", "p(1). q(@same(X)) :- p(X). { r }. #show q/1. #program more(n). p(n).");
        fails(HunchException.Kind.IO, () -> solver.addFile(java.nio.file.Path.of("no such file")));
        solver.setContext(arguments -> arguments.subList(1, 2));
        solver.ground(Term.parse("base"));
        solver.ground(Term.parse("more(2)"));
        assertEquals(List.of(Term.parse("(\"q\",1)")), solver.list(Listing.SHOWN_PREDICATES));
        solver.addNogood(List.of(new Assumption(Term.parse("r"), true)));
        assertEquals(List.of("q(1)"), answers(solver));
        try (Program program = solver.toProgram(); Solver second = new Solver(program)) {
            assertEquals(List.of("q(1)", "q(1)"), answers(second));
        }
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
