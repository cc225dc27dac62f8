package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Tables of mixed values. */
class RowsTest {
    private static Model solve(Program program) {
        try (Solver solver = new Solver(program, Options.DEFAULT)) {
            return solver.iterator().next();
        }
    }

    @Test
    void rowsComeOutAsTheyWentIn() {
        try (Program program = new Program()) {
            Term ann = Term.constant("ann");
            program.addRows("in", List.of(List.of(1, "a\r\n\"b", ann), new Object[] {Long.MIN_VALUE, "7", (byte) 2}));
            program.addRows("-p", List.of("x"));
            Model model = solve(program);
            Set<List<Object>> rows = Set.of(List.of(1L, "a\r\n\"b", ann), List.of(Long.MIN_VALUE, "7", 2L));
            assertEquals(rows, Set.copyOf(model.rows("in", 3)));
            Set<String> texts = Set.of("in(1,\"a\\r\\n\\\"b\",ann)", "in(-9223372036854775808,\"7\",2)", "-p(\"x\")");
            assertEquals(texts, Set.copyOf(model.texts()));
        }
    }

    @Test
    void aBadValueAddsNoRow() {
        try (Program program = new Program()) {
            for (Object bad : Arrays.asList(1.5, true, 'c', null)) {
                assertThrows(IllegalArgumentException.class, () -> program.addRows("p", Arrays.asList(1, bad)));
            }
            assertThrows(IllegalArgumentException.class, () -> program.addRows("P", List.of(1)));
            assertEquals(List.of(), solve(program).texts());
        }
    }
}
