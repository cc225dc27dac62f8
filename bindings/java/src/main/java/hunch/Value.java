package hunch;

/** The value of an atom in the partial assignment. */
public enum Value {
    /** F: false. */
    FALSE,
    /** T: true, and derived. */
    TRUE,
    /** M: true, but not yet derived. */
    MUST_BE_TRUE,
    /** Neither true nor false so far. */
    UNASSIGNED
}
