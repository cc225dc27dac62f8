package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Optional;
import org.junit.jupiter.api.Test;

class NumbersTest extends Fixture {
    @Test
    void aRangeFollowsTheAssumptions() {
        Solver solver = solver("{ size(width,-60..900) } = 1. { wall }. :- wall, size(width,W), W > 240.");
        Term width = Term.parse("size(width,0)");
        solver.assume(new Assumption(Term.parse("wall"), true));
        assertEquals(Optional.of(new IntegerRange(-60, 240)), solver.range(width, 1));
        assertEquals(Optional.empty(), solver.range(Term.parse("size(depth,0)"), 1));
        assertThrows(IllegalArgumentException.class, () -> solver.range(width, 2));
        assertThrows(IllegalArgumentException.class, () -> solver.range(width, -1));
    }
}
