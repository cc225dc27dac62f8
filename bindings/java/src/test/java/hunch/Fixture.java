package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;

/** Makes programs and solvers that are closed after each test. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class Fixture {
    /** Has no answer set, and takes far longer than any test to show it. */
    static final String PIGEONS = "1 { in(P,1..15) } 1 :- P = 1..16.  :- in(P,H), in(Q,H), P < Q.  :- in(P,P+1).";

    static final String AWKWARD = "Gr\u00fc\u00dfe \"\u4e16\u754c\" \\n \n \0 \ud83d\ude42";

    private final List<AutoCloseable> opened = new ArrayList<>();

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable handle : opened) {
            handle.close();
        }
    }

    Program program(String text) {
        Program program = new Program();
        opened.add(program);
        program.addText("test.lp", text);
        return program;
    }

    Solver solver(Program program, Options options) {
        Solver solver = new Solver(program, options);
        opened.add(solver);
        return solver;
    }

    Solver solver(Program program) {
        return solver(program, Options.DEFAULT);
    }

    Solver solver(String text) {
        return solver(program(text));
    }

    static String sorted(Model model) {
        return model.atoms().stream().sorted().map(Term::toString).collect(Collectors.joining(" "));
    }

    static List<String> answers(Solver solver) {
        return solver.stream().map(Fixture::sorted).sorted().toList();
    }

    static HunchException fails(HunchException.Kind kind, Executable call) {
        HunchException failure = assertThrows(HunchException.class, call);
        assertEquals(kind, failure.kind(), failure.getMessage());
        return failure;
    }
}
