package hunch;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** An answer set, or a set of consequences. It is an immutable copy that outlives its solver and needs no closing. */
public final class Model {
    private final List<Term> atoms;
    private final List<Long> costs;
    private final boolean optimal;
    private volatile Set<Term> index;

    Model(List<Term> atoms, List<Long> costs, boolean optimal) {
        this.atoms = atoms;
        this.costs = costs;
        this.optimal = optimal;
    }

    /** The shown atoms and terms, each once, with those of one predicate next to each other. */
    public List<Term> atoms() {
        return atoms;
    }

    /** The shown atoms of one predicate. A leading {@code -} in the name is classical negation. */
    public List<Term> atoms(String name, int arity) {
        int start = 0;
        while (start < atoms.size() && !atoms.get(start).matches(name, arity)) {
            start++;
        }
        int end = start;
        while (end < atoms.size() && atoms.get(end).matches(name, arity)) {
            end++;
        }
        return atoms.subList(start, end);
    }

    /**
     * The arguments of a predicate over integers, row after row: {@code in(1,2) in(3,4)} gives 1, 2, 3, 4.
     *
     * @throws IllegalStateException if an argument is no integer
     */
    public long[] integers(String name, int arity) {
        return atoms(name, arity).stream().flatMap(atom -> atom.arguments().stream()).mapToLong(Term::asLong).toArray();
    }

    /** The arguments of each shown atom of one predicate, as {@link Term#value} gives them. */
    public List<List<Object>> rows(String name, int arity) {
        return atoms(name, arity).stream().map(atom -> atom.arguments().stream().map(Term::value).toList()).toList();
    }

    /** The shown atoms as they are written in a program. */
    public List<String> texts() {
        return atoms.stream().map(Term::toString).toList();
    }

    /** Whether an atom is among the shown ones. After the first call, this takes constant time. */
    public boolean contains(Term atom) {
        if (index == null) {
            index = new HashSet<>(atoms);
        }
        return index.contains(atom);
    }

    /** The costs, from the highest priority to the lowest. There are none if the program does not optimise. */
    public List<Long> costs() {
        return costs;
    }

    /** Whether the costs were proven to be the least possible when the solver gave out this model. */
    public boolean isOptimal() {
        return optimal;
    }

    /** The atoms, separated by spaces. */
    @Override
    public String toString() {
        return String.join(" ", texts());
    }
}
