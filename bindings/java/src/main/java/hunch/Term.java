package hunch;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A ground term or atom. It is an immutable Java value, independent of any program or solver, and is ordered and
 * printed as in a program. No method recurses, so a term may be of any depth.
 */
public final class Term implements Comparable<Term> {
    /** What a term is. */
    public enum Kind {
        /** {@code #inf}. */
        INFIMUM,
        /** An integer of 64 bits. */
        INTEGER,
        /** A string. */
        STRING,
        /** A function or an atom. A constant is one without arguments, and a tuple is one whose name is empty. */
        FUNCTION,
        /** {@code #sup}. */
        SUPREMUM
    }

    /** {@code #inf}, the least term. */
    public static final Term INFIMUM = new Term(Kind.INFIMUM, 0, null, List.of());

    /** {@code #sup}, the greatest term. */
    public static final Term SUPREMUM = new Term(Kind.SUPREMUM, 0, null, List.of());

    private static final Pattern NAME = Pattern.compile("-?(?!not\\z)(?:[_']*[a-z][\\w']*)?");

    private final Kind kind;
    final long number;
    /** The contents of a string or the name of a function, and otherwise null. */
    final String text;

    private final List<Term> arguments;
    private final int hash;

    private Term(Kind kind, long number, String text, List<Term> arguments) {
        this.kind = kind;
        this.number = number;
        this.text = text;
        this.arguments = arguments;
        int mixed = 8 * (text == null ? Long.hashCode(number) : text.hashCode()) + kind.ordinal();
        for (Term argument : arguments) {
            // With the usual factor of 31, a grid of small integers would have few different hashes.
            mixed = Integer.rotateLeft(mixed * 0x9E3779B9, 13) + argument.hash;
        }
        this.hash = mixed;
    }

    /** Makes an integer. */
    public static Term integer(long value) {
        return new Term(Kind.INTEGER, value, null, List.of());
    }

    /** Makes a string. The text needs no quotes or escapes, and may contain NUL. */
    public static Term string(String text) {
        return trustedString(Text.wellFormed(text));
    }

    /** Makes a function without arguments. */
    public static Term constant(String name) {
        return function(name, List.of());
    }

    /** Makes a function or an atom. The name is as in a program, where a leading {@code -} is classical negation. */
    public static Term function(String name, Term... arguments) {
        return function(name, List.of(arguments));
    }

    /** Makes a function or an atom from a list of arguments. */
    public static Term function(String name, List<Term> arguments) {
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException("`" + name + "` cannot be the name of a function");
        }
        return trustedFunction(name, List.copyOf(arguments));
    }

    /** Makes a tuple. */
    public static Term tuple(Term... elements) {
        return trustedFunction("", List.of(elements));
    }

    /**
     * Reads a term as {@link #toString} writes it, such as {@code in(3,"hall")}.
     *
     * @throws HunchException if the text is not one term without variables or arithmetic
     */
    public static Term parse(String text) {
        byte[] bytes = Text.utf8(text);
        Calls.Maker<long[]> parser = (term, error) -> C.hunch_term_parse(bytes, bytes.length, term, error);
        return Calls.read(parser, C::hunch_term_free, Packing::readTerm);
    }

    /**
     * The term that a Java value stands for: a {@code Long}, {@code Integer}, {@code Short} or {@code Byte}, a
     * {@code String}, or a term.
     *
     * @throws IllegalArgumentException for anything else
     */
    public static Term of(Object value) {
        if (value instanceof Term term) {
            return term;
        }
        if (value instanceof String text) {
            return string(text);
        }
        if (value instanceof Long || value instanceof Integer || value instanceof Short || value instanceof Byte) {
            return integer(((Number) value).longValue());
        }
        String type = value == null ? "null" : value.getClass().getName();
        throw new IllegalArgumentException("a term is an integer, a String or a Term, not " + type);
    }

    static Term trustedString(String text) {
        return new Term(Kind.STRING, 0, text, List.of());
    }

    static Term trustedFunction(String name, List<Term> arguments) {
        return new Term(Kind.FUNCTION, 0, name, arguments);
    }

    /** What this term is. */
    public Kind kind() {
        return kind;
    }

    /** The {@code Long} or {@code String} that this term is, or else the term itself. */
    public Object value() {
        return switch (kind) {
            case INTEGER -> number;
            case STRING -> text;
            default -> this;
        };
    }

    /**
     * The value of an integer.
     *
     * @throws IllegalStateException if this is no integer
     */
    public long asLong() {
        return expect(Kind.INTEGER, "an integer").number;
    }

    /**
     * The contents of a string, without quotes or escapes.
     *
     * @throws IllegalStateException if this is no string
     */
    public String asString() {
        return expect(Kind.STRING, "a string").text;
    }

    /**
     * The name of a function. It is empty for a tuple, and has a leading {@code -} for classical negation.
     *
     * @throws IllegalStateException if this is no function
     */
    public String name() {
        return expect(Kind.FUNCTION, "a function").text;
    }

    /** The arguments of a function. Other terms have none. */
    public List<Term> arguments() {
        return arguments;
    }

    /** One of the arguments, counted from 0. */
    public Term argument(int index) {
        return arguments.get(index);
    }

    /** The number of arguments. */
    public int arity() {
        return arguments.size();
    }

    /** Whether this is a function with this name and number of arguments. */
    public boolean matches(String name, int arity) {
        return kind == Kind.FUNCTION && arity() == arity && name.equals(text);
    }

    /** Compares as {@code <} does in a program. */
    @Override
    public int compareTo(Term other) {
        int order = compareHeads(other);
        if (order == 0 && arity() > 0) {
            Parts left = new Parts(arguments);
            Parts right = new Parts(other.arguments);
            while (order == 0 && left.hasNext()) {
                order = left.next().compareHeads(right.next());
            }
        }
        return order;
    }

    @Override
    public boolean equals(Object other) {
        return this == other || other instanceof Term term && hash == term.hash && compareTo(term) == 0;
    }

    @Override
    public int hashCode() {
        return hash;
    }

    /** The term as it is written in a program. */
    @Override
    public String toString() {
        StringBuilder out = new StringBuilder();
        Deque<Object> todo = new ArrayDeque<>(List.of(this));
        while (!todo.isEmpty()) {
            Object next = todo.pop();
            out.append(next instanceof Term term ? term.open(todo) : next);
        }
        return out.toString();
    }

    /** Gives the text up to the first argument, and pushes the terms and punctuation that follow it. */
    private String open(Deque<Object> todo) {
        return switch (kind) {
            case INFIMUM -> "#inf";
            case SUPREMUM -> "#sup";
            case INTEGER -> Long.toString(number);
            case STRING -> '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n")
                    .replace("\r", "\\r") + '"';
            case FUNCTION -> {
                boolean tuple = text.isEmpty() || text.equals("-");
                if (arity() == 0) {
                    yield tuple ? text + "()" : text;
                }
                String after = tuple && arity() == 1 ? ",)" : ")";
                for (int index = arity() - 1; index >= 0; index--) {
                    todo.push(after);
                    todo.push(argument(index));
                    after = ",";
                }
                yield text + "(";
            }
        };
    }

    /** Compares everything but the arguments themselves. */
    private int compareHeads(Term other) {
        int order = Integer.compare(rank(), other.rank());
        if (order != 0 || text == null) {
            return order != 0 ? order : Long.compare(number, other.number);
        }
        order = Integer.compare(arity(), other.arity());
        return order != 0 ? order : Text.compareCodePoints(text, other.text);
    }

    /** Constants come before strings and other functions after them, each with the negated ones last. */
    private int rank() {
        return switch (kind) {
            case INFIMUM -> 0;
            case INTEGER -> 1;
            case STRING -> 4;
            case FUNCTION -> (arity() == 0 ? 2 : 5) + (text.startsWith("-") ? 1 : 0);
            case SUPREMUM -> 7;
        };
    }

    private Term expect(Kind expected, String noun) {
        if (kind != expected) {
            throw new IllegalStateException("`" + this + "` is not " + noun);
        }
        return this;
    }

    /** Some terms and all their parts, each function before its arguments. */
    static final class Parts implements Iterator<Term> {
        private final Iterator<Term> roots;
        private final Deque<Term> todo = new ArrayDeque<>();

        Parts(Iterable<Term> terms) {
            roots = terms.iterator();
        }

        @Override
        public boolean hasNext() {
            return !todo.isEmpty() || roots.hasNext();
        }

        @Override
        public Term next() {
            Term term = todo.isEmpty() ? roots.next() : todo.pop();
            for (int index = term.arity() - 1; index >= 0; index--) {
                todo.push(term.argument(index));
            }
            return term;
        }
    }
}
