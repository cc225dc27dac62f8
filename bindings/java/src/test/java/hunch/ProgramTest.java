package hunch;

import static hunch.HunchException.Kind.INTERRUPTED;
import static hunch.HunchException.Kind.IO;
import static hunch.HunchException.Kind.MEMORY_LIMIT;
import static hunch.HunchException.Kind.SYNTAX;
import static hunch.HunchException.Kind.TIME_LIMIT;
import static hunch.HunchException.Kind.UNSAFE;
import static hunch.HunchException.Kind.UNSUPPORTED;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProgramTest extends Fixture {
    @Test
    void everySourceReachesTheModel(@TempDir Path folder) throws IOException {
        Program program = program("#const n = 1.  text(n,m).");
        program.addBytes("wide.lp", "bytes.".getBytes(StandardCharsets.UTF_16));
        program.addFile(Files.writeString(folder.resolve("file.lp"), "file."));
        program.addFact(Term.parse("-fact(1)"));
        program.addFacts(List.of());
        program.addFacts(List.of(Term.constant("one"), Term.constant("two")));
        program.addIntegerFacts("row", 2, new long[] {1, 2, 3, 4});
        program.setConstant("n", Term.integer(5));
        program.setConstantText("m", "n*2");
        assertEquals(List.of("bytes file one two row(1,2) row(3,4) text(5,10) -fact(1)"), answers(solver(program)));
    }

    @Test
    void aCopyGoesItsOwnWay() {
        Program program = program("a.");
        try (Program copy = program.copy()) {
            copy.addText("more.lp", "b.");
            assertEquals(List.of("a b"), answers(solver(copy)));
        }
        assertEquals(List.of("a"), answers(solver(program)));
    }

    @Test
    void textStaysText() {
        Program program = program("q(X) :- p(X).  q(\"\u00e9\ud83d\ude42\").  #show q/1.");
        program.addFact(Term.function("p", Term.string(AWKWARD)));
        List<Term> atoms = solver(program).solve().orElseThrow().atoms();
        assertEquals(
                List.of(AWKWARD, "\u00e9\ud83d\ude42"),
                atoms.stream().sorted().map(atom -> atom.argument(0).asString()).toList());
        assertThrows(IllegalArgumentException.class, () -> program.addText("cut\0.lp", "a."));
    }

    @Test
    void aLargeModelIsReadInBulk() {
        long[] numbers = LongStream.range(0, 100_000).toArray();
        Program program = program("a. z(\"text\").");
        program.addIntegerFacts("n", 1, numbers);
        Model model = solver(program).solve().orElseThrow();
        long[] read = model.integers("n", 1);
        Arrays.sort(read);
        assertArrayEquals(numbers, read);
        assertEquals(List.of(), model.atoms("n", 2));
        assertTrue(model.contains(Term.parse("n(99999)")));
        assertFalse(model.contains(Term.parse("n(100000)")));
        assertThrows(IllegalStateException.class, () -> model.integers("z", 1));
    }

    @Test
    void anErrorNamesItsPlace() {
        HunchException failure = fails(SYNTAX, () -> program("").addText("k\u00fcche.lp", "a.\nb(\"\u00e4\") c."));
        assertEquals(new Location("k\u00fcche.lp", 2, 8), failure.location().orElseThrow());
        assertTrue(failure.getMessage().startsWith("k\u00fcche.lp:2:8: error: " + failure.reason()));
        assertFalse(failure.isResumable());
    }

    @Test
    void badInputIsRefused(@TempDir Path folder) {
        Program program = program("");
        fails(IO, () -> program.addFile(folder.resolve("missing.lp")));
        program.allowIncludes(false);
        fails(UNSUPPORTED, () -> program.addText("test.lp", "#include \"other.lp\"."));
        assertThrows(IllegalArgumentException.class, () -> program.addFact(Term.integer(1)));
        assertThrows(IllegalArgumentException.class, () -> program.addIntegerFacts("p", 2, new long[3]));
        assertThrows(IllegalArgumentException.class, () -> program.removeDirective(0));
        assertThrows(IllegalArgumentException.class, () -> program.setTimeLimit(Duration.ofNanos(-1)));
        fails(UNSAFE, () -> solver("p(X) :- not q(X)."));
    }

    @Test
    void loadsStopAtLimitsAndInterrupts() {
        Program program = program("");
        String text = "p(X) :- q(X), not r(X).".repeat(20_000);
        program.setTimeLimit(Duration.ZERO);
        fails(TIME_LIMIT, () -> program.addText("large.lp", text));
        program.setTimeLimit(null);
        program.setMemoryLimitBytes(10_000);
        fails(MEMORY_LIMIT, () -> program.addText("large.lp", text));
        program.setMemoryLimitBytes(Long.MAX_VALUE);
        program.interrupt();
        fails(INTERRUPTED, () -> program.addText("large.lp", text));
        program.interrupt();
        assertTrue(program.clearInterrupt());
        program.addText("large.lp", text);
    }
}
