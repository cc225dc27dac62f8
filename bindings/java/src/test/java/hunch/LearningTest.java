package hunch;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Map;
import org.junit.jupiter.api.Test;

class LearningTest {
    @Test
    void directivesAreLearnedUntilAnInterrupt() {
        try (Program program = new Program()) {
            program.addText("bag.lp", "{ take(I) : item(I,_) } 2. #maximize { W,I : take(I), item(I,W) }.");
            Map<String, String> examples = Map.of("small.lp", "item(a,3). item(b,9). item(c,2). item(d,7). item(e,4).");
            Learning learned = program.learn(examples, Options.DEFAULT, null, null);
            assertTrue(learned.directives().contains("#heuristic take(I) : item(I,W). [W]"));
            Learning stopped = program.learn(Map.of(), Options.DEFAULT, null, best -> program.interrupt());
            assertTrue(stopped.directives().contains("interrupted"));
            assertThrows(ArithmeticException.class, () -> program.learn(examples, Options.DEFAULT, null, best -> {
                throw new ArithmeticException();
            }));
        }
    }
}
