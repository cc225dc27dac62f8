package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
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

    @Test
    void aClickReadsWhatIsNotShown() {
        Solver solver = solver(
                "{ width(60..900) } = 1. { wall }. :- wall, width(W), W > 240. price(3*W) :- width(W). #show.");
        Term price = Term.parse("price(0)");
        solver.assume(new Assumption(Term.parse("width(300)"), true));
        assertEquals("width(300)", solver.consequencesOf(EnumMode.BRAVE, "wall/0 width/1").orElseThrow().toString());
        solver.solve();
        assertEquals(OptionalLong.of(900), solver.number(price, 0));
        solver.assume(new Assumption(Term.parse("wall"), true));
        Optional<IntegerRange> prices = Optional.of(new IntegerRange(180, 720));
        assertEquals(
                List.of(new Extent(prices, prices), new Extent(Optional.empty(), Optional.empty())),
                solver.ranges(List.of(new Argument(price, 0), new Argument(Term.parse("depth(0)"), 0))));
        assertEquals(List.of(), solver.ranges(List.of()));
    }
}
