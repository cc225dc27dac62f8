package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SolverTest extends Fixture {
    private static final Term A = Term.constant("a");
    private static final Term B = Term.constant("b");
    private static final Term C = Term.constant("c");

    @Test
    void iterationNeverSearchesAhead() {
        Solver solver = solver("{ a; b }.");
        assertEquals(1, solver.stream().limit(1).toList().size());
        Iterator<Model> models = solver.iterator();
        assertTrue(models.hasNext() && models.hasNext());
        assertEquals(2, solver.statistics().models());
        assertEquals(2, answers(solver).size());
        assertTrue(solver.isExhausted());
        assertEquals(Optional.empty(), solver.solve());
    }

    @Test
    void theLastModelIsOptimal() {
        Solver solver = solver("1 { p(1..3) } 1.  #minimize { X@1 : p(X); 7@2 }.");
        assertEquals(Optional.empty(), solver.model());
        solver.forEach(model -> assertEquals(2, model.costs().size()));
        Model best = solver.model().orElseThrow();
        assertEquals(List.of(7L, 1L), best.costs());
        assertTrue(best.isOptimal());
    }

    @Test
    void optionsReachTheSolver() {
        Program program = program("{ a; b }.  #show a/0.");
        Options options = Options.DEFAULT.withSeed(-1).withRandomTies(true).withRestartInterval(5).withThreads(1);
        assertEquals(List.of("", "a"), answers(solver(program, options.withProject(true))));
        assertEquals(List.of("", "a", "a b", "b"), answers(solver(program, options.withAllAtoms(true))));
        assertEquals(EnumMode.BRAVE, solver(program, options.withEnumMode(EnumMode.BRAVE)).enumMode());
        List.of(Options.Grounding.values()).forEach(options::withGrounding);
        List.of(Options.DirectiveMode.values()).forEach(options::withDirectives);
        List.of(Options.Restarts.values()).forEach(options::withRestarts);
        List.of(Options.OptMode.values()).forEach(options::withOptMode);
        assertThrows(IllegalArgumentException.class, () -> options.withThreads(0));
        assertThrows(IllegalArgumentException.class, () -> options.with("colour", "red"));
        Solver endless = solver(program("p(0).  p(X+1) :- p(X)."), options.withMemoryLimitMegabytes(8));
        fails(HunchException.Kind.MEMORY_LIMIT, endless::solve);
    }

    @Test
    void aCoreNamesTheAssumptionsThatClash() {
        Solver solver = solver("{ a; b; c }.  :- a, not c.");
        assertThrows(IllegalStateException.class, solver::core);
        List<Assumption> clash = List.of(new Assumption(A, true), new Assumption(C, false));
        solver.assume(new Assumption(B, true), clash.get(0), clash.get(1));
        assertEquals(List.of(), answers(solver));
        assertTrue(solver.core().containsAll(clash));
        assertEquals(clash, solver.minimalCore());
        solver.assume();
        assertEquals(6, answers(solver).size());
    }

    @Test
    void externalsAndConsequences() {
        Solver solver = solver("#external a.  { b }.  c :- a.");
        assertEquals("b", sorted(solver.braveConsequences().orElseThrow()));
        solver.setExternal(A, Value.TRUE);
        assertEquals("a c", sorted(solver.cautiousConsequences().orElseThrow()));
        solver.setExternal(A, Value.UNASSIGNED);
        assertEquals(4, answers(solver).size());
        solver.setEnumMode(EnumMode.BRAVE);
        assertEquals("a b c", sorted(solver.stream().reduce((earlier, later) -> later).orElseThrow()));
        assertThrows(IllegalArgumentException.class, () -> solver.setExternal(A, Value.MUST_BE_TRUE));
    }

    @Test
    void stepsTellWhichDirectiveDecided() {
        Program program = program("{ a; b; c }.\n#heuristic a. [3@2]\n#heuristic c : b. [9@9]");
        program.removeDirective(program.addDirective("#heuristic c. [9@9]"));
        Solver solver = solver(program);
        Step.Decision best = solver.bestDirectives(5).get(0);
        assertEquals(new Step.Decision(A, true, Optional.of(new Cause(0, new Location("test.lp", 2, 1), 3, 2))), best);
        Obstacle obstacle = solver.whyNot(C).get(0);
        assertEquals(Obstacle.Kind.CONDITION_FAILS, obstacle.kind());
        assertEquals(List.of(1, 3), List.of(obstacle.directive(), obstacle.location().line()));
        assertFalse(obstacle.message().isEmpty());
        assertEquals(best, solver.step());
        assertEquals(List.of(Value.TRUE, Value.UNASSIGNED), List.of(solver.value(A), solver.value(B)));

        solver.decide(B, false);
        solver.removeDirective(solver.addDirective("#heuristic c. [2]"));
        solver.addDirective("#heuristic -c. [1]");
        assertFalse(assertInstanceOf(Step.Decision.class, solver.step()).value());
        assertEquals(new Step.Found(), solver.step());
        assertEquals("a", solver.model().orElseThrow().toString());

        Profile.DirectiveRow row = solver.profile().directives().get(0);
        assertEquals(new Profile.DirectiveRow(0, new Location("test.lp", 2, 1), 1, 0, row.time()), row);
        assertEquals(1, solver.profile().rules().get(0).location().line());
    }

    @Test
    void stepsEndInExhaustion() {
        Solver solver = solver("1 { in(P,1..3) } 1 :- P = 1..4.  :- in(P,H), in(Q,H), P < Q.");
        List<Step.Conflict> conflicts = new ArrayList<>();
        for (Step step = solver.step(); !(step instanceof Step.Exhausted); step = solver.step()) {
            if (step instanceof Step.Conflict conflict) {
                conflicts.add(conflict);
            }
        }
        assertTrue(conflicts.get(0).fromLevel() > conflicts.get(0).toLevel());
        Violation violation = conflicts.get(0).violation().orElseThrow();
        assertEquals(1, violation.location().line());
        assertTrue(solver.profile().conflicts().stream().anyMatch(row -> row.sample().equals(Optional.of(violation))));
    }
}
