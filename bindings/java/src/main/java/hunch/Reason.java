package hunch;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * A member of an explanation or of a repair.
 *
 * @param kind what it is
 * @param choice for an assumption or an external, the atom and its value
 * @param position for an assumption, its position among them
 * @param location where the statement is written; an assumption has none
 * @param statement the statement as it is written, on one line; it is empty for an assumption
 * @param variables for an instance, the values of the statement's global variables, in the order of the text
 * @param report all of this as one line for a person
 */
public record Reason(
        Kind kind,
        Optional<Assumption> choice,
        OptionalInt position,
        Optional<Location> location,
        String statement,
        Map<String, Term> variables,
        String report) {
    /** What a member is. Later versions may add constants. */
    public enum Kind {
        /** One of the host's assumptions. */
        ASSUMPTION,
        /** The value of an external atom, whether the host or the program has given it. */
        EXTERNAL,
        /** An instance of an integrity constraint. */
        CONSTRAINT,
        /** An instance of the bounds of a choice, or of an aggregate in a head. */
        BOUNDS
    }

    /** The report. */
    @Override
    public String toString() {
        return report;
    }
}
