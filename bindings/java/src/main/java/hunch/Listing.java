package hunch;

/** What {@link Solver#list} gives. */
public enum Listing {
    /** The atoms of the answer set that the search stands at, whether they are shown or not. */
    TRUE_ATOMS,
    /** The terms that {@code #show term : body.} shows in that answer set. */
    TRUE_TERMS,
    /** The terms that such statements could show. */
    POSSIBLE_TERMS,
    /** The atoms that grounding has found to be facts. */
    FACTS,
    /** The atoms that are external. */
    EXTERNALS,
    /** A pair of name and arity for each predicate that the program mentions. */
    PREDICATES,
    /** The same for those that are shown. */
    SHOWN_PREDICATES,
    /** A pair of name and value for each constant. */
    CONSTANTS,
    /** Under the option keep-scripts: the language, the code, the file and the line of each {@code #script}. */
    SCRIPTS
}
