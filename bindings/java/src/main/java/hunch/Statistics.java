package hunch;

import java.time.Duration;

/** The work of a solver since it was made. It is immutable. */
public final class Statistics {
    static final int FIELDS = 14;

    /** In the order of {@code hunch_statistics}. */
    private final long[] fields;

    Statistics(long[] fields) {
        this.fields = fields;
    }

    /** Models found. */
    public long models() {
        return fields[0];
    }

    /** Decisions made. */
    public long decisions() {
        return fields[1];
    }

    /** The decisions that followed a directive. */
    public long directiveDecisions() {
        return fields[2];
    }

    /** Conflicts met. */
    public long conflicts() {
        return fields[3];
    }

    /** Restarts made. */
    public long restarts() {
        return fields[4];
    }

    /** Literals propagated. */
    public long propagations() {
        return fields[5];
    }

    /** Atoms known to be true before the search. */
    public long facts() {
        return fields[6];
    }

    /** Variables of the search. */
    public long variables() {
        return fields[7];
    }

    /** Nogoods that came from the program. */
    public long nogoods() {
        return fields[8];
    }

    /** Learned nogoods that are kept now. */
    public long learnedNogoods() {
        return fields[9];
    }

    /** How often lazy rules were made eager. */
    public long promotions() {
        return fields[10];
    }

    /** An estimate of the native memory in use. */
    public long memoryBytes() {
        return fields[11];
    }

    /** The time spent on facts and eager rules. */
    public Duration groundingTime() {
        return Duration.ofNanos(fields[12]);
    }

    /** The time spent on the search, with the lazy rules. */
    public Duration solvingTime() {
        return Duration.ofNanos(fields[13]);
    }

    /** The main counts, for a log. */
    @Override
    public String toString() {
        return models() + " models, " + decisions() + " decisions, " + conflicts() + " conflicts";
    }
}
