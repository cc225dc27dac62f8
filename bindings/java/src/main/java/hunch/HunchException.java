package hunch;

import java.util.Optional;

/**
 * A call failed or stopped early. The message is {@code file:line:column: error: reason}, followed by the source line
 * with a caret.
 */
public final class HunchException extends RuntimeException {
    /** What went wrong. Later versions may add constants. */
    public enum Kind {
        /** The text is not a program, or not a term. */
        SYNTAX,
        /** A variable is not bound. */
        UNSAFE,
        /** The program uses something that Hunch does not support, or that the host has forbidden. */
        UNSUPPORTED,
        /** A file cannot be read. */
        IO,
        /** An integer does not fit in 64 bits. */
        OVERFLOW,
        /** Something is past a fixed limit on nesting, arity or size. */
        SIZE_LIMIT,
        /** The memory limit was reached. */
        MEMORY_LIMIT,
        /** A host function threw. The call in which it did has that exception as its cause. */
        CALLBACK,
        /** The time limit was reached. */
        TIME_LIMIT,
        /** The conflict limit was reached. */
        CONFLICT_LIMIT,
        /** The call was interrupted. */
        INTERRUPTED,
        /** The call met a fault in Hunch. */
        PANIC,
        /** An earlier call met a fault in Hunch, and the program or solver can only be closed. */
        POISONED
    }

    private static final long serialVersionUID = 1;

    private final Kind kind;
    private final String reason;
    private final Location location;
    private final boolean resumable;

    HunchException(Kind kind, String reason, String report, Location location, boolean resumable, Throwable cause) {
        super(report, cause);
        this.kind = kind;
        this.reason = reason;
        this.location = location;
        this.resumable = resumable;
    }

    /** What went wrong. */
    public Kind kind() {
        return kind;
    }

    /** The message without location or source line. */
    public String reason() {
        return reason;
    }

    /** The place in the program that is to blame. */
    public Optional<Location> location() {
        return Optional.ofNullable(location);
    }

    /** Whether the call merely stopped at a time limit, a conflict limit or an interrupt, and can be repeated. */
    public boolean isResumable() {
        return resumable;
    }
}
