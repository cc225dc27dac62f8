package hunch;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Rules, facts, constants and directives, parsed once for any number of solvers.
 *
 * <p>A call that fails leaves the program as it was. Any number of threads may make solvers and copies from it at once,
 * while no call is changing it.
 */
public final class Program implements AutoCloseable {
    final Handle handle;
    final Callbacks.Functions functions;

    /** Makes an empty program. */
    public Program() {
        this(Calls.pointer(C::hunch_program_new), new Callbacks.Functions());
    }

    Program(long address, Callbacks.Functions functions) {
        this.handle = new Handle("program", address, C::hunch_program_free, C::hunch_program_interrupter, functions);
        this.functions = functions;
    }

    /** Copies the program, so that one encoding can be given different facts without being parsed again. */
    public Program copy() {
        long copy = handle.use(self -> Calls.pointer((result, error) -> C.hunch_program_copy(self, result, error)));
        return new Program(copy, functions);
    }

    /** Adds statements. The name is what locations call this text, in place of a file. */
    public void addText(String name, String text) {
        byte[] bytes = Text.utf8(text);
        handle.run((self, error) -> C.hunch_program_add_text(self, Text.cString(name), bytes, bytes.length, error));
    }

    /** Adds the contents of a file or a resource. They are UTF-8, or UTF-16 with a byte-order mark. */
    public void addBytes(String name, byte[] contents) {
        int size = contents.length;
        handle.run((self, error) -> C.hunch_program_add_bytes(self, Text.cString(name), contents, size, error));
    }

    /**
     * Adds the statements in a file of the default file system, unless it has been added or included before and has
     * not changed since.
     */
    public void addFile(Path path) {
        byte[] name = Text.cString(path.toFile().getPath());
        handle.run((self, error) -> C.hunch_program_add_file(self, name, error));
    }

    /** Adds a fact. */
    public void addFact(Term atom) {
        Packing.withTerm(atom, term -> handle.run((self, error) -> C.hunch_program_add_fact(self, term, error)));
    }

    /** Adds facts in one call: all of them, or none. */
    public void addFacts(Iterable<Term> atoms) {
        Packing.withList(atoms, list -> handle.run((self, error) -> C.hunch_program_add_facts(self, list, error)));
    }

    /**
     * Adds a fact for each row, in one call: "in" and {@code List.of(List.of(1, "hall"))} give {@code in(1,"hall").}
     * A row is a list or an {@code Object[]} of what {@link Term#of} takes, or else the only argument of its fact.
     */
    public void addRows(String name, Iterable<?> rows) {
        String checked = Term.constant(name).name();
        List<Term> atoms = new ArrayList<>();
        for (Object row : rows) {
            List<?> values = row instanceof List<?> list ? list
                    : Arrays.asList(row instanceof Object[] array ? array : new Object[] {row});
            atoms.add(Term.trustedFunction(checked, values.stream().map(Term::of).toList()));
        }
        addFacts(atoms);
    }

    /** Adds a table of integers as facts: "in", arity 2 and the values 1, 2, 3, 4 give {@code in(1,2). in(3,4).} */
    public void addIntegerFacts(String name, int arity, long[] values) {
        if (arity < 1 || values.length % arity != 0) {
            throw new IllegalArgumentException(values.length + " values do not make rows of " + arity);
        }
        int rows = values.length / arity;
        handle.run((self, error) ->
                C.hunch_program_add_integer_facts(self, Text.cString(name), arity, values, rows, error));
    }

    /** Sets a constant. This overrides {@code #const}. */
    public void setConstant(String name, Term value) {
        Packing.withTerm(value, term ->
                handle.run((self, error) -> C.hunch_program_set_constant(self, Text.cString(name), term, error)));
    }

    /** Sets a constant to a term that is written as in a program, and may use arithmetic and other constants. */
    public void setConstantText(String name, String text) {
        byte[] bytes = Text.utf8(text);
        handle.run((self, error) ->
                C.hunch_program_set_constant_text(self, Text.cString(name), bytes, bytes.length, error));
    }

    /**
     * Adds one {@code #heuristic} statement, and gives its number. Directives are numbered from 0 in the order in
     * which they were added, in text or one by one.
     */
    public int addDirective(String text) {
        byte[] bytes = Text.utf8(text);
        return handle.integer((self, number, error) ->
                C.hunch_program_add_directive(self, bytes, bytes.length, number, error));
    }

    /** Removes a directive. Solvers that were made before keep it. */
    public void removeDirective(int directive) {
        handle.run((self, error) -> C.hunch_program_remove_directive(self, directive, error));
    }

    /** Defines {@code @name(...)} for the solvers that are made from now on, or replaces its definition. */
    public void defineFunction(String name, HostFunction function) {
        Objects.requireNonNull(function, "function");
        byte[] bytes = Text.cString(name);
        handle.run((self, error) -> C.hunch_program_define_function(
                self, bytes, Callbacks.FUNCTION, functions.register(function), Callbacks.RELEASE, error));
    }

    /** Allows or forbids {@code #include} in all later loads. At first only files may include. */
    public void allowIncludes(boolean allowed) {
        handle.run((self, error) -> C.hunch_program_allow_includes(self, allowed ? 1 : 0, error));
    }

    /** Limits the time of each later load, and of making each solver. Null lifts the limit. */
    public void setTimeLimit(Duration limit) {
        handle.run((self, error) -> C.hunch_program_set_time_limit(self, Calls.limit(limit), error));
    }

    /** Limits the native memory that the program takes. {@link Long#MAX_VALUE} lifts the limit. */
    public void setMemoryLimitBytes(long bytes) {
        handle.run((self, error) -> C.hunch_program_set_memory_limit(self, Calls.limit(bytes), error));
    }

    /**
     * Learns directives from small instances, given as texts by their names. Add them to the program for a large one.
     * An interrupt, of the program or the thread, ends it with the best so far. The limit and the listener may be null.
     */
    public Learning learn(
            Map<String, String> examples, Options options, Duration limit, Consumer<? super Learning> onProgress) {
        return Learner.learn(handle, examples, options, Calls.limit(limit), onProgress);
    }

    /** Stops the running load, or else the next one. Any thread may call this at any time, even after closing. */
    public void interrupt() {
        handle.interrupt();
    }

    /** Withdraws an interrupt that no call has seen, and tells whether there was one. */
    public boolean clearInterrupt() {
        return handle.clearInterrupt();
    }

    /** Frees the program, and interrupts a load that is running. Its solvers and copies are not affected. */
    @Override
    public void close() {
        handle.close();
    }
}
