package hunch;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongFunction;

/**
 * The settings of a solver. They are immutable: each method gives a changed copy, or throws an
 * {@link IllegalArgumentException} for a value that is out of range.
 */
public final class Options {
    /** How rules are instantiated. */
    public enum Grounding {
        /** Small rules in full and large ones on demand. This is the default. */
        AUTO,
        /** On demand wherever possible. */
        LAZY,
        /** In full before the search. */
        EAGER
    }

    /** How far the search follows {@code #heuristic} directives. */
    public enum DirectiveMode {
        /** Every decision follows a directive if one is applicable. This is the default. */
        STRICT,
        /** The directives and the solver's own order take turns between restarts. */
        ALTERNATE,
        /** All directives are ignored. */
        OFF
    }

    /** When the search starts over. */
    public enum Restarts {
        /** Adaptive and Luby restarts in turns. This is the default. */
        AUTO,
        /** Never. */
        NONE,
        /** After the restart interval times the Luby sequence. */
        LUBY,
        /** After the restart interval, which grows by half each time. */
        GEOMETRIC,
        /** When the recently learned nogoods are worse than usual. */
        ADAPTIVE
    }

    /** What becomes of {@code #minimize}, {@code #maximize} and weak constraints. */
    public enum OptMode {
        /** Each answer set is better than the one before, and the last is optimal. This is the default. */
        OPT,
        /** The same, and then every optimal answer set. */
        OPT_N,
        /** They are ignored. */
        IGNORE,
        /** Every answer set within the bound on the costs, with its costs. */
        ENUM
    }

    /** The default settings. */
    public static final Options DEFAULT = new Options(Map.of());

    private final Map<String, String> settings;

    private Options(Map<String, String> settings) {
        this.settings = settings;
    }

    /** Sets an option by the name and value that the command line uses, as in {@code with("opt-mode", "optN")}. */
    public Options with(String name, String value) {
        Map<String, String> changed = new TreeMap<>(settings);
        changed.put(name, value);
        Options options = new Options(changed);
        // Lending them has the library check the new setting.
        return options.lend(address -> options);
    }

    /** Sets how rules are instantiated. */
    public Options withGrounding(Grounding grounding) {
        return with("grounding", word(grounding));
    }

    /** Sets how far directives are followed. */
    public Options withDirectives(DirectiveMode mode) {
        return with("directives", word(mode));
    }

    /** Sets when the search starts over. */
    public Options withRestarts(Restarts restarts) {
        return with("restarts", word(restarts));
    }

    /** Sets the conflicts before the first Luby or geometric restart, 100 by default. */
    public Options withRestartInterval(int conflicts) {
        return with("restart-interval", Integer.toString(conflicts));
    }

    /** Sets what becomes of costs. */
    public Options withOptMode(OptMode mode) {
        return with("opt-mode", mode == OptMode.OPT_N ? "optN" : word(mode));
    }

    /** Sets what the first search yields. */
    public Options withEnumMode(EnumMode mode) {
        return with("enum-mode", word(mode));
    }

    /** Sets whether answer sets that agree on the projected atoms, or else on the shown ones, count as one. */
    public Options withProject(boolean project) {
        return with("project", Boolean.toString(project));
    }

    /** Sets whether models hold every atom, whatever {@code #show} says. */
    public Options withAllAtoms(boolean allAtoms) {
        return with("all-atoms", Boolean.toString(allAtoms));
    }

    /** Sets the source of all randomness, taken as unsigned. With one thread, one seed gives one run. */
    public Options withSeed(long seed) {
        return with("seed", Long.toUnsignedString(seed));
    }

    /** Sets whether ties among directives are broken at random. */
    public Options withRandomTies(boolean randomTies) {
        return with("random-ties", Boolean.toString(randomTies));
    }

    /** Sets how many searches run side by side during a call, from 1 (the default) to 64. */
    public Options withThreads(int threads) {
        return with("threads", Integer.toString(threads));
    }

    /** Sets the native memory that the solver may use, with 0 (the default) for no limit. */
    public Options withMemoryLimitMegabytes(long megabytes) {
        return with("memory-limit", Long.toString(megabytes));
    }

    /** The settings that were made, under their names on the command line. */
    @Override
    public String toString() {
        return settings.toString();
    }

    /** Lends these settings to a call as native options. */
    <T> T lend(LongFunction<T> call) {
        return Calls.read(C::hunch_options_new, C::hunch_options_free, options -> {
            settings.forEach((name, value) ->
                    Calls.run(error -> C.hunch_options_set(options, Text.cString(name), Text.cString(value), error)));
            return call.apply(options);
        });
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
