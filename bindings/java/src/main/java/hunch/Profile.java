package hunch;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Where in the program the work of a solver went.
 *
 * @param directives a row for each directive without one of clingo's modifiers
 * @param rules a row for each rule, once grounding has begun
 * @param conflicts the most frequent first: those of steps, and with the option {@code diagnose} all
 */
public record Profile(List<DirectiveRow> directives, List<RuleRow> rules, List<ConflictRow> conflicts) {
    /**
     * The work that one directive has caused.
     *
     * @param directive the number of the directive
     * @param location where it is written
     * @param decisions the decisions made
     * @param undone those of them that were undone
     * @param time the time spent finding its instances, estimated by sampling
     */
    public record DirectiveRow(int directive, Location location, long decisions, long undone, Duration time) {}

    /**
     * The work that one rule has caused.
     *
     * @param location where it is written
     * @param regime the laziest regime among its parts
     * @param instances the instances found, where a lazy one counts each time it is found
     * @param time the time spent finding them, estimated by sampling
     */
    public record RuleRow(Location location, Regime regime, long instances, Duration time) {}

    /**
     * The conflicts that broke one rule, after decisions of one directive.
     *
     * @param conflicts how many there were, estimated by sampling beyond the first thousand of a solver
     * @param sample the rule with one instance, if one was found
     * @param directive where the directive is written, unless the solver's own order or the host decided
     */
    public record ConflictRow(long conflicts, Optional<Violation> sample, Optional<Location> directive) {}

    /** How a rule is instantiated. Later versions may add constants. */
    public enum Regime {
        /** It is evaluated to facts before the search. */
        FACTS,
        /** It is instantiated in full before the search. */
        EAGER,
        /** It is instantiated when its positive body holds. */
        LAZY,
        /** It is a choice rule whose instances do not exist until something names them. */
        IMPLICIT
    }
}
