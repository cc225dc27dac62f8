package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class ExplainingTest extends Fixture {
    @Test
    void aClashIsExplainedAndRepaired() {
        Solver solver = solver("{ p(1..3) }.\n:- p(X), p(X+1).");
        List<Term> possible = solver.possibleAtoms("p", 1, 1, 9);
        assertEquals("[p(2), p(3)]", possible.toString());
        assertThrows(IllegalArgumentException.class, () -> solver.possibleAtoms("p", 1, -1, 9));
        assertThrows(IllegalStateException.class, solver::explain);
        List<Assumption> picks = possible.stream().map(atom -> new Assumption(atom, true)).toList();
        solver.assume(picks);
        assertEquals(Optional.empty(), solver.solve());

        List<Reason> reasons = solver.explain();
        assertEquals(Optional.of(picks.get(1)), reasons.get(1).choice());
        Reason rule = reasons.get(2);
        assertEquals(Reason.Kind.CONSTRAINT, rule.kind());
        assertEquals(Map.of("X", Term.integer(2)), rule.variables());
        assertEquals(rule.location().orElseThrow() + ": " + rule.statement() + " with X=2", rule.toString());

        assertEquals(OptionalInt.of(1), solver.nextRepair().orElseThrow().get(0).position());
        assertEquals(OptionalInt.of(0), solver.nextRepair(possible.get(1)).orElseThrow().get(0).position());
        assertEquals(Optional.empty(), solver.nextRepair(possible.get(1)));
    }
}
