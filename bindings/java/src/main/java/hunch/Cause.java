package hunch;

/**
 * The instance of a directive that a decision follows.
 *
 * @param directive the number of the directive
 * @param location where the directive is written
 * @param weight the weight of the instance
 * @param level the level of the instance
 */
public record Cause(int directive, Location location, long weight, long level) {}
