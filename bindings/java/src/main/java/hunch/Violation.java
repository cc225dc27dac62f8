package hunch;

/**
 * The instance of a rule that a conflict breaks, or else that has forced one of its literals.
 *
 * @param location where the rule is written
 * @param instance the literals of its body, without aggregates and comparisons
 */
public record Violation(Location location, String instance) {}
