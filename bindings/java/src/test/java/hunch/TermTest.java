package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.jna.Function;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Terms are implemented in Java, and must behave as the library's do. */
class TermTest extends Fixture {
    private static final String[] NAMES = {"", "-", "a", "-a", "b", "_a'", "aB"};
    private static final String[] STRINGS = {"", "a", "a\0", "-a", "\uffee", "\ud83d\ude42", "\ud83d\ude43", AWKWARD};
    private static final long[] INTEGERS = {Long.MIN_VALUE, -1, 0, 1, 1L << 32, Long.MAX_VALUE};

    @Test
    void partsCanBeRead() {
        Term term = Term.parse("-in(3,\"hall\",(a,),#inf)");
        Term tuple = Term.tuple(Term.constant("a"));
        assertEquals(List.of(Term.integer(3), Term.string("hall"), tuple, Term.INFIMUM), term.arguments());
        assertEquals("-in", term.name());
        assertEquals(3, term.argument(0).asLong());
        assertEquals("hall", term.argument(1).asString());
        assertTrue(term.matches("-in", 4));
        assertFalse(term.matches("in", 4) || term.argument(1).matches("hall", 0));
        assertThrows(IllegalStateException.class, term::asLong);
        fails(HunchException.Kind.SYNTAX, () -> Term.parse("p(X)"));
    }

    @Test
    void randomTermsCrossPrintAndCompareAsInTheLibrary() {
        Random random = new Random(1);
        List<Term> terms = Stream.generate(() -> randomTerm(random, 3)).limit(150).toList();
        Function format = C.LIBRARY.getFunction("hunch_term_format");
        Function compare = C.LIBRARY.getFunction("hunch_term_compare");
        Packing.withList(terms, list -> {
            assertEquals(terms, Packing.read(list));
            long[] natives = Packing.borrow(list, terms.size());
            for (int left = 0; left < natives.length; left++) {
                byte[] buffer = new byte[4096];
                long[] size = {0};
                assertEquals(0, format.invokeInt(new Object[] {natives[left], buffer, 4096L, size, null}));
                assertEquals(new String(buffer, 0, (int) size[0], StandardCharsets.UTF_8), terms.get(left).toString());
                for (int right = 0; right < natives.length; right++) {
                    int order = compare.invokeInt(new Object[] {natives[left], natives[right]});
                    assertEquals(order, Integer.signum(terms.get(left).compareTo(terms.get(right))));
                    assertEquals(order == 0, terms.get(left).equals(terms.get(right)));
                }
            }
        });
    }

    @Test
    void namesAreRefusedAsInTheLibrary() {
        for (String name : "a,-a,-,--a,A,_,_A,_a,'a',a1_B,1a,not,-not,note,a b,a\n,\u00e4,a\u00e4,a\0".split(",")) {
            Term unchecked = Term.trustedFunction(name, List.of());
            boolean refused = refuses(() -> Packing.withTerm(unchecked, term -> {}));
            assertEquals(refused, refuses(() -> Term.constant(name)), name);
        }
    }

    @Test
    void halfASurrogatePairIsRefused() {
        assertTrue(refuses(() -> Term.string("a\ud83d")));
        assertTrue(refuses(() -> program("p(\"\ude42\").")));
    }

    @Test
    void depthOverflowsNoStack() {
        Term nested = Term.integer(0);
        for (int depth = 0; depth < 100_000; depth++) {
            nested = Term.function("s", nested);
        }
        Term copy = Packing.fromTerm(nested, Packing::readTerm);
        assertTrue(nested.equals(copy));
        assertNotEquals(0, nested.compareTo(copy.argument(0)));
        assertEquals(300_001, copy.toString().length());
    }

    private static boolean refuses(Runnable call) {
        try {
            call.run();
            return false;
        } catch (IllegalArgumentException refusal) {
            return true;
        }
    }

    private static Term randomTerm(Random random, int depth) {
        return switch (random.nextInt(depth == 0 ? 3 : 7)) {
            case 0 -> random.nextBoolean() ? Term.INFIMUM : Term.SUPREMUM;
            case 1 -> Term.integer(INTEGERS[random.nextInt(INTEGERS.length)]);
            case 2 -> Term.string(STRINGS[random.nextInt(STRINGS.length)]);
            default -> Term.function(
                    NAMES[random.nextInt(NAMES.length)],
                    Stream.generate(() -> randomTerm(random, depth - 1)).limit(random.nextInt(3)).toList());
        };
    }
}
