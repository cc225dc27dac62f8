package hunch;

import java.util.Optional;

/**
 * What is known of the extremes of an argument.
 *
 * @param found the extremes among the answer sets found so far, if any has such an atom
 * @param possible those that are still possible, or empty if no answer set has such an atom
 */
public record Extent(Optional<IntegerRange> found, Optional<IntegerRange> possible) {
    /** Whether the two agree, as they do unless a limit or an interrupt has ended the call. */
    public boolean isExact() {
        return found.equals(possible);
    }

    static Extent read(long[] ends, int index) {
        return new Extent(range(ends, 4 * index), range(ends, 4 * index + 2));
    }

    private static Optional<IntegerRange> range(long[] ends, int at) {
        return ends[at] <= ends[at + 1] ? Optional.of(new IntegerRange(ends[at], ends[at + 1])) : Optional.empty();
    }
}
