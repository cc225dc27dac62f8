package hunch;

/**
 * What has been learned, so far or in the end.
 *
 * @param directives the best directives; in the end they have comments, and there may be nothing but comments
 * @param summary how many candidates have been tried, and how the best does
 */
public record Learning(String directives, String summary) {}
