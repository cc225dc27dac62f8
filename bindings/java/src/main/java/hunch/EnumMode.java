package hunch;

/** What a search yields. */
public enum EnumMode {
    /** Answer sets, or cautious consequences if the program has a query. */
    AUTO,
    /** Growing sets of shown atoms. The last holds those that are in some answer set. */
    BRAVE,
    /** Shrinking sets of shown atoms. The last holds those that are in every answer set. */
    CAUTIOUS
}
