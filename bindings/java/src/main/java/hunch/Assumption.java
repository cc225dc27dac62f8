package hunch;

import java.util.Objects;

/**
 * The demand that an atom be true or false.
 *
 * @param atom the atom, which need not have an instance yet
 * @param value what it must be
 */
public record Assumption(Term atom, boolean value) {
    /** Makes an assumption. */
    public Assumption {
        Objects.requireNonNull(atom, "atom");
    }

    /** The atom, after {@code not} if it must be false. */
    @Override
    public String toString() {
        return (value ? "" : "not ") + atom;
    }
}
