package hunch;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import java.util.stream.IntStream;

/**
 * Searches for the answer sets of a program. It takes one call at a time, from any thread.
 *
 * <p>A solver is always in one <em>search</em>: a walk through the answer sets under the current assumptions and
 * externals. Changing those starts a new search, which keeps what has been grounded and learned.
 *
 * <p>A call that grounds or searches stops at a limit, at {@link #interrupt}, and when its thread is interrupted, whose
 * status it leaves set. It then throws a {@link HunchException} that {@linkplain HunchException#isResumable is
 * resumable}, and repeating it loses nothing.
 */
public final class Solver implements AutoCloseable, Iterable<Model> {
    private final Handle handle;
    private final Callbacks.Listeners listeners = new Callbacks.Listeners();
    private final Callbacks.Functions functions;
    /** What the positions in a core refer to. */
    private volatile List<Assumption> assumptions = List.of();

    /** Checks and compiles a program with the default options. */
    public Solver(Program program) {
        this(program, Options.DEFAULT);
    }

    /** Checks and compiles a program, on which the solver does not depend afterwards. Grounding is left for later. */
    public Solver(Program program, Options options) {
        long address = options.lend(settings -> program.handle.use(
                source -> Calls.pointer((result, error) -> C.hunch_solver_new(source, settings, result, error))));
        functions = program.functions;
        handle = new Handle(
                "solver", address, C::hunch_solver_free, C::hunch_solver_interrupter, listeners, program.functions);
        handle.run((self, error) -> C.hunch_solver_on_warning(
                self, Callbacks.WARNING, Callbacks.register(listeners), Callbacks.RELEASE, error));
        handle.run((self, error) -> C.hunch_solver_on_progress(
                self, Callbacks.PROGRESS, Callbacks.register(listeners), Callbacks.RELEASE, error));
    }

    /** Runs to the next model of this search, if there is one. With costs, each is better than the one before. */
    public Optional<Model> solve() {
        return searching().read(C::hunch_solver_solve, C::hunch_model_free, Records::model);
    }

    /** The remaining models of this search. Each is searched for only when it is asked for, and is given only once. */
    @Override
    public Iterator<Model> iterator() {
        return Spliterators.iterator(spliterator());
    }

    /** The same models as {@link #iterator}. It does not split, since that would search ahead. */
    @Override
    public Spliterator<Model> spliterator() {
        return new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED | Spliterator.NONNULL) {
            @Override
            public boolean tryAdvance(Consumer<? super Model> action) {
                Optional<Model> next = solve();
                next.ifPresent(action);
                return next.isPresent();
            }

            @Override
            public Spliterator<Model> trySplit() {
                return null;
            }
        };
    }

    /** The same models as {@link #iterator}. */
    public Stream<Model> stream() {
        return StreamSupport.stream(spliterator(), false);
    }

    /** The latest model of this search. Once an optimising search is exhausted, it is marked as optimal. */
    public Optional<Model> model() {
        return handle.read(C::hunch_solver_model, C::hunch_model_free, Records::model);
    }

    /** Whether this search is known to have no further model. */
    public boolean isExhausted() {
        return handle.integer(C::hunch_solver_is_exhausted) != 0;
    }

    /** What this search yields. A query in the program makes it cautious. */
    public EnumMode enumMode() {
        return EnumMode.values()[handle.integer(C::hunch_solver_enum_mode)];
    }

    /** Changes what a search yields, and starts a new one. */
    public void setEnumMode(EnumMode mode) {
        handle.run((self, error) -> C.hunch_solver_set_enum_mode(self, mode.ordinal(), error));
    }

    /** Starts a new search under these assumptions. They replace earlier ones, so giving none starts over. */
    public void assume(Assumption... assumptions) {
        assume(List.of(assumptions));
    }

    /** Starts a new search under these assumptions, which replace earlier ones. */
    public void assume(Collection<Assumption> assumptions) {
        List<Assumption> copy = List.copyOf(assumptions);
        int[] values = copy.stream().mapToInt(assumption -> code(assumption.value())).toArray();
        Packing.withList(copy.stream().map(Assumption::atom).toList(), list -> {
            long[] atoms = Packing.borrow(list, values.length);
            searching().run((self, error) -> {
                int status = C.hunch_solver_assume(self, atoms, values, values.length, error);
                // Here, since the library may have taken them although a listener threw.
                if (status == 0) {
                    this.assumptions = copy;
                }
                return status;
            });
        });
    }

    /**
     * Adds facts to this solver's program. After any such change, the answers are those of a fresh solver on the
     * changed program, and a new search starts from the last answer. A change that throws leaves the solver as it was.
     */
    public void addFacts(Iterable<Term> atoms) {
        Packing.withList(atoms, list -> searching().run((self, error) -> C.hunch_solver_add_facts(self, list, error)));
    }

    /** Removes facts that were added as such, or written in {@code base} with plain values. */
    public void removeFacts(Iterable<Term> atoms) {
        Packing.withList(atoms, list ->
                searching().run((self, error) -> C.hunch_solver_remove_facts(self, list, error)));
    }

    /** Adds statements as a group, in place of any group that has this name. */
    public void addGroup(String name, String text) {
        byte[] bytes = Text.utf8(text);
        searching().run((self, error) ->
                C.hunch_solver_add_group(self, Text.cString(name), bytes, bytes.length, error));
    }

    /** Removes a group, with its directives. */
    public void removeGroup(String name) {
        searching().run((self, error) -> C.hunch_solver_remove_group(self, Text.cString(name), error));
    }

    /** Adds the statements under {@code #program name(parameters).} The rules so far apply to their atoms too. */
    public void addPart(String name, Term... arguments) {
        Packing.withList(List.of(arguments), list ->
                searching().run((self, error) -> C.hunch_solver_add_part(self, Text.cString(name), list, error)));
    }

    /** Adds statements to their parts, where they wait for {@link #ground}. That goes for {@code base} too. */
    public void addText(String name, String text) {
        byte[] bytes = Text.utf8(text);
        searching().run((self, error) -> C.hunch_solver_add_text(self, Text.cString(name), bytes, bytes.length, error));
    }

    /** The same for the statements in a file of the default file system. */
    public void addFile(Path path) {
        byte[] name = Text.cString(path.toFile().getPath());
        searching().run((self, error) -> C.hunch_solver_add_file(self, name, error));
    }

    /** Adds parts such as {@code step(3)} as clingo does: their rules see only the atoms that exist by now. */
    public void ground(Term... parts) {
        Packing.withList(List.of(parts), list ->
                searching().run((self, error) -> C.hunch_solver_ground(self, list, error)));
    }

    /**
     * Computes each {@code @name(...)} that the program has not defined, in the parts that are grounded from now on.
     * The function gets the name as a string, and then the arguments.
     */
    public void setContext(HostFunction function) {
        Objects.requireNonNull(function, "function");
        handle.run((self, error) -> C.hunch_solver_set_context(
                self, Callbacks.FUNCTION, functions.register(function), Callbacks.RELEASE, error));
    }

    /** The program with all changes so far, for solvers with other options. It has no values of externals. */
    public Program toProgram() {
        return new Program(
                handle.use(self -> Calls.pointer((result, error) -> C.hunch_solver_to_program(self, result, error))),
                functions);
    }

    /** Rules out, for the rest of this search, the answer sets in which all these atoms have these values. */
    public void addNogood(Collection<Assumption> values) {
        List<Assumption> copy = List.copyOf(values);
        int[] codes = copy.stream().mapToInt(value -> code(value.value())).toArray();
        Packing.withList(copy.stream().map(Assumption::atom).toList(), list -> {
            long[] atoms = Packing.borrow(list, codes.length);
            searching().run((self, error) -> C.hunch_solver_add_nogood(self, atoms, codes, codes.length, error));
        });
    }

    /** Lists atoms, terms or declarations. The search goes on where it was. */
    public List<Term> list(Listing listing) {
        int code = listing.ordinal();
        return searching().read(
                (self, result, error) -> C.hunch_solver_list(self, code, result, error),
                C::hunch_list_free,
                Packing::read);
    }

    /** Makes an {@code #external} atom false for good, unless a later change gives it a rule. A new search starts. */
    public void releaseExternal(Term atom) {
        Packing.withTerm(atom, term ->
                searching().run((self, error) -> C.hunch_solver_release_external(self, term, error)));
    }

    /**
     * Makes an {@code #external} atom {@code TRUE} or {@code FALSE}, or with {@code UNASSIGNED} leaves it to the
     * search. A new search starts, under the same assumptions.
     */
    public void setExternal(Term atom, Value value) {
        Packing.withTerm(atom, term ->
                searching().run((self, error) -> C.hunch_solver_set_external(self, term, value.ordinal(), error)));
    }

    /**
     * Assumptions that together rule out every answer set, in the order in which they were given. There are none if the
     * program itself has no answer set. This takes no further search.
     *
     * @throws IllegalStateException unless the search has ended without an answer set
     */
    public List<Assumption> core() {
        return handle.read(C::hunch_solver_core, C::hunch_core_free, this::blamed);
    }

    /** A {@link #core} from which no assumption can be left out. This takes up to one search for each. */
    public List<Assumption> minimalCore() {
        return searching().read(C::hunch_solver_minimal_core, C::hunch_core_free, this::blamed);
    }

    /**
     * Assumptions, values of externals, and instances of constraints and of choice bounds that have no answer set
     * together, and of which none can be left out.
     *
     * @throws IllegalStateException unless the search has ended without an answer set
     */
    public List<Reason> explain() {
        return searching().read(C::hunch_solver_explain, C::hunch_reasons_free, Records::reasons).orElseThrow();
    }

    /**
     * The next minimal set of choices without which there is an answer set, if there is a further one. The choices are
     * the assumptions and the externals that were set, but for those on the kept atoms. A new search, or other kept
     * atoms, start the listing over.
     *
     * @throws IllegalStateException unless the search has ended without an answer set
     */
    public Optional<List<Reason>> nextRepair(Term... kept) {
        return Packing.lend(List.of(kept), list -> searching().read(
                (self, result, error) -> C.hunch_solver_next_repair(self, list, result, error),
                C::hunch_reasons_free,
                Records::reasons));
    }

    /**
     * One page of the atoms of a predicate that its rules could derive: at most {@code count}, from position
     * {@code first} on. A leading {@code -} in the name is classical negation.
     */
    public List<Term> possibleAtoms(String name, int arity, int first, int count) {
        if (arity < 0 || first < 0 || count < 0) {
            throw new IllegalArgumentException("an arity, a position or a count cannot be negative");
        }
        byte[] text = Text.cString(name);
        return searching().read(
                (self, result, error) -> C.hunch_solver_possible_atoms(self, text, arity, first, count, result, error),
                C::hunch_list_free,
                Packing::read);
    }

    /**
     * The shown atoms that are in some answer set under the assumptions, whatever its costs. A new search starts
     * afterwards. If there is no answer set, the result is empty and a {@link #core} can be read.
     */
    public Optional<Model> braveConsequences() {
        return searching().read(C::hunch_solver_brave_consequences, C::hunch_model_free, Records::model);
    }

    /** The same as {@link #braveConsequences}, for the shown atoms that are in every answer set. */
    public Optional<Model> cautiousConsequences() {
        return searching().read(C::hunch_solver_cautious_consequences, C::hunch_model_free, Records::model);
    }

    /** The consequences among the atoms of some predicates, such as {@code "pick/1 -open/2"}, shown or not. */
    public Optional<Model> consequencesOf(EnumMode mode, String predicates) {
        byte[] text = Text.cString(predicates);
        return searching().read(
                (self, result, error) -> C.hunch_solver_consequences_of(self, mode.ordinal(), text, result, error),
                C::hunch_model_free,
                Records::model);
    }

    /**
     * Searches for better models until the best is proven optimal, or a limit or an interrupt ends the call, and gives
     * the best of this search. Those throw only while there is no model. A further call goes on from there.
     */
    public Optional<Model> improve() {
        return searching().read(C::hunch_solver_improve, C::hunch_model_free, Records::model);
    }

    /** At most so many models of the least costs, best first. A new search starts afterwards. */
    public List<Model> bestModels(int most) {
        return searching().read(
                (self, result, error) -> C.hunch_solver_best_models(self, Calls.limit(most), result, error),
                C::hunch_models_free,
                Records::models);
    }

    /** The priorities of the costs, highest first. This grounds the program. */
    public List<Long> priorities() {
        return searching().read(C::hunch_solver_priorities, C::hunch_integers_free, Records::integers);
    }

    /** For each priority, what an optimal model costs there at least. There are none until this search has a model. */
    public List<Long> lowerBounds() {
        return handle.read(C::hunch_solver_lower_bounds, C::hunch_integers_free, Records::integers);
    }

    /**
     * Starts a new search. From now on, models cost at most this much: lexicographically, from the highest priority on.
     * Giving no costs lifts the bound.
     */
    public void setCostBound(long... bound) {
        handle.run((self, error) -> C.hunch_solver_set_cost_bound(self, bound, bound.length, error));
    }

    /**
     * Starts a new search that tries these values first, until it has a model. Unlike assumptions they give way where
     * they must. To start from a model, give its atoms as true.
     */
    public void startFrom(Collection<Assumption> values) {
        List<Assumption> copy = List.copyOf(values);
        int[] codes = copy.stream().mapToInt(value -> code(value.value())).toArray();
        Packing.withList(copy.stream().map(Assumption::atom).toList(), list -> {
            long[] atoms = Packing.borrow(list, codes.length);
            handle.run((self, error) -> C.hunch_solver_start_from(self, atoms, codes, codes.length, error));
        });
    }

    /**
     * The least and the greatest integer that an argument, counted from 0, has in any answer set under the assumptions,
     * among the atoms that agree with this one in all other arguments. A new search starts afterwards.
     */
    public Optional<IntegerRange> range(Term atom, int argument) {
        if (argument < 0) {
            throw new IllegalArgumentException("a position cannot be negative");
        }
        long[] least = {0};
        long[] greatest = {0};
        int found = Packing.fromTerm(atom, term -> searching().integer(
                (self, result, error) -> C.hunch_solver_range(self, term, argument, least, greatest, result, error)));
        return found == 0 ? Optional.empty() : Optional.of(new IntegerRange(least[0], greatest[0]));
    }

    /**
     * The same as {@link #range} for many arguments, which is faster than one by one. A limit or an interrupt throws
     * only while no integer has been found. Otherwise it gives what is known, and a further call goes on from there.
     */
    public List<Extent> ranges(List<Argument> arguments) {
        List<Argument> copy = List.copyOf(arguments);
        long[] positions = copy.stream().mapToLong(Argument::position).toArray();
        long[] ends = new long[4 * positions.length];
        Packing.withList(copy.stream().map(Argument::atom).toList(), list -> {
            long[] atoms = Packing.borrow(list, positions.length);
            searching().run((self, error) -> C.hunch_solver_ranges(self, atoms, positions, atoms.length, ends, error));
        });
        return IntStream.range(0, positions.length).mapToObj(index -> Extent.read(ends, index)).toList();
    }

    /** The integer that an argument has in the model that {@link #solve} has just given, shown or not. */
    public OptionalLong number(Term atom, int argument) {
        if (argument < 0) {
            throw new IllegalArgumentException("a position cannot be negative");
        }
        long[] value = {0};
        int found = Packing.fromTerm(atom, term -> searching().integer(
                (self, result, error) -> C.hunch_solver_number(self, term, argument, value, result, error)));
        return found == 0 ? OptionalLong.empty() : OptionalLong.of(value[0]);
    }

    /** Takes one step: a decision with its propagation, or a conflict with its backjump. */
    public Step step() {
        return searching().read(C::hunch_solver_step, C::hunch_step_free, Records::step);
    }

    /** The value that an atom has now, whether it is shown or not. */
    public Value value(Term atom) {
        int value = Packing.fromTerm(atom, term ->
                searching().integer((self, result, error) -> C.hunch_solver_value(self, term, result, error)));
        return Value.values()[value];
    }

    /**
     * Decides an atom as a directive would, and propagates. Like any decision, it may be undone later.
     *
     * @throws IllegalStateException if the atom cannot be decided any more, the next step is a conflict, or the search
     *     is at a model or exhausted
     */
    public void decide(Term atom, boolean value) {
        Packing.withTerm(atom, term ->
                searching().run((self, error) -> C.hunch_solver_decide(self, term, code(value), error)));
    }

    /** Adds one {@code #heuristic} statement without a modifier to this solver alone, and gives its number. */
    public int addDirective(String text) {
        byte[] bytes = Text.utf8(text);
        return searching().integer((self, number, error) ->
                C.hunch_solver_add_directive(self, bytes, bytes.length, number, error));
    }

    /** Removes a directive from this solver alone. Its decisions stand. */
    public void removeDirective(int directive) {
        handle.run((self, error) -> C.hunch_solver_remove_directive(self, directive, error));
    }

    /** At most so many of the decisions that directives could make now, best first. */
    public List<Step.Decision> bestDirectives(int most) {
        return searching().read(
                (self, result, error) -> C.hunch_solver_best_directives(self, Calls.limit(most), result, error),
                C::hunch_decisions_free,
                Records::decisions);
    }

    /** For each directive whose head matches the atom, what keeps it from deciding the atom now. */
    public List<Obstacle> whyNot(Term atom) {
        return Packing.fromTerm(atom, term -> searching().read(
                (self, result, error) -> C.hunch_solver_why_not(self, term, result, error),
                C::hunch_obstacles_free,
                Records::obstacles));
    }

    /** The totals of the work done so far. */
    public Statistics statistics() {
        return handle.read(C::hunch_solver_statistics, C::hunch_statistics_free, Records::statistics);
    }

    /** The work done so far for each directive and each rule. */
    public Profile profile() {
        return handle.read(C::hunch_solver_profile, C::hunch_profile_free, Records::profile);
    }

    /**
     * Sets the listener for warnings, or with null drops them. They come during calls that ground or search, on the
     * caller's thread. What the listener throws comes out of that call, and the solver can go on afterwards.
     */
    public void onWarning(Consumer<? super Warning> listener) {
        listeners.warning = listener;
    }

    /** Sets or removes a listener that is called like that for warnings, about ten times a second during a call. */
    public void onProgress(Consumer<? super Statistics> listener) {
        listeners.progress = listener;
    }

    /** Limits the time of each later call. Null lifts the limit. */
    public void setTimeLimit(Duration limit) {
        handle.run((self, error) -> C.hunch_solver_set_time_limit(self, Calls.limit(limit), error));
    }

    /** Limits the conflicts of each later call. {@link Long#MAX_VALUE} lifts the limit. */
    public void setConflictLimit(long conflicts) {
        handle.run((self, error) -> C.hunch_solver_set_conflict_limit(self, Calls.limit(conflicts), error));
    }

    /**
     * Stops the running call, or else the next that grounds or searches. Any thread and any callback may call this at
     * any time, even after closing.
     */
    public void interrupt() {
        handle.interrupt();
    }

    /** Withdraws an {@link #interrupt} that came too late for its call, and tells whether there was one. */
    public boolean clearInterrupt() {
        return handle.clearInterrupt();
    }

    /** Frees the solver. A call that is running is interrupted, and the memory goes when it returns. */
    @Override
    public void close() {
        handle.close();
    }

    /** The progress callback notices an interrupted thread during a long call, and this does between short ones. */
    private Handle searching() {
        if (Thread.currentThread().isInterrupted()) {
            String reason = "the thread was interrupted";
            throw new HunchException(HunchException.Kind.INTERRUPTED, reason, "error: " + reason, null, true, null);
        }
        return handle;
    }

    private List<Assumption> blamed(long core) {
        return Records.core(core, assumptions);
    }

    private static int code(boolean value) {
        return (value ? Value.TRUE : Value.FALSE).ordinal();
    }
}
