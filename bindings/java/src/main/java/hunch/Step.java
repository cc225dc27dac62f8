package hunch;

import java.util.Optional;

/** What happened in one step of the search. The interface is not sealed, since later versions may add cases. */
public interface Step {
    /**
     * An atom was decided, and the consequences were propagated.
     *
     * @param atom the atom
     * @param value whether it was decided true or false
     * @param cause the directive behind it, or none if the solver's own order decided
     */
    record Decision(Term atom, boolean value, Optional<Cause> cause) implements Step {}

    /** The solver decided something that is no atom of the program, or took the other branch of a decision. */
    record Internal() implements Step {}

    /**
     * A directive made false, all at once, the instances of a large choice rule that nothing else has named.
     *
     * @param cause the directive
     */
    record Bulk(Cause cause) implements Step {}

    /**
     * The solver met a conflict, learned from it and jumped back.
     *
     * @param fromLevel the decision level of the conflict
     * @param toLevel the decision level after the jump
     * @param violation the rule instance that it broke, if one was found
     */
    record Conflict(int fromLevel, int toLevel, Optional<Violation> violation) implements Step {}

    /** The search started over, keeping what it has learned. */
    record Restart() implements Step {}

    /** An answer set was found. {@link Solver#model} gives it. */
    record Found() implements Step {}

    /** There is no further answer set. */
    record Exhausted() implements Step {}
}
