package hunch;

/**
 * Why one directive does not decide an atom now.
 *
 * @param kind what is in the way
 * @param directive the number of the directive
 * @param location where the failing literal is written, or else the directive
 * @param message the reason in words
 */
public record Obstacle(Kind kind, int directive, Location location, String message) {
    /** What stands between a directive and an atom. Later versions may add constants. */
    public enum Kind {
        /** Nothing: the directive is applicable, though another may have a higher priority. */
        NONE,
        /** The atom is already T or F. */
        HEAD_ASSIGNED,
        /** A literal of the condition fails. */
        CONDITION_FAILS,
        /** The condition holds, but no applicable rule could derive the atom. */
        NO_APPLICABLE_RULE
    }
}
