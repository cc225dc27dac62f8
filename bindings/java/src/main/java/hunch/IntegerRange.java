package hunch;

/**
 * The extremes of an argument. Values between the two need not be possible.
 *
 * @param least the least value that it can take
 * @param greatest the greatest value that it can take
 */
public record IntegerRange(long least, long greatest) {}
