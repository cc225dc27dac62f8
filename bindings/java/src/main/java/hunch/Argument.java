package hunch;

import java.util.Objects;

/**
 * One argument of the atoms that agree with this one in all others.
 *
 * @param atom the atom, whose own value in that argument does not matter
 * @param position the position of the argument, counted from 0
 */
public record Argument(Term atom, int position) {
    /** Refuses null, and a negative position. */
    public Argument {
        Objects.requireNonNull(atom, "atom");
        if (position < 0) {
            throw new IllegalArgumentException("a position cannot be negative");
        }
    }
}
