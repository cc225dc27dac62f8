package hunch;

import java.util.Optional;

/**
 * Something that is allowed, but probably not meant.
 *
 * @param kind what it is about
 * @param message the message without location or source line
 * @param location the place that it is about
 * @param report {@code file:line:column: info: message}, followed by the source line with a caret
 */
public record Warning(Kind kind, String message, Optional<Location> location, String report) {
    /** What a warning is about. Later versions may add constants. */
    public enum Kind {
        /** Something that has no kind of its own. */
        OTHER,
        /** A predicate is used, but is in no fact and no head. */
        UNDEFINED_ATOM,
        /** An operation such as {@code 1/0} has no value, so an instance was dropped. */
        UNDEFINED_OPERATION,
        /** A directive can never fire. */
        IDLE_DIRECTIVE
    }

    /** The report. */
    @Override
    public String toString() {
        return report;
    }
}
