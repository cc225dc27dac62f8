package hunch;

import java.util.List;

/**
 * Computes {@code @name(...)}. A solver remembers each result, so the same arguments must give the same terms. It runs
 * on the thread that called the solver, and so on several threads at once if several solvers are running.
 */
@FunctionalInterface
public interface HostFunction {
    /**
     * Gives any number of terms, where none drops the instance of the rule.
     *
     * @throws Exception to end the solver, with a {@link HunchException} that has it as its cause
     */
    List<Term> apply(List<Term> arguments) throws Exception;
}
