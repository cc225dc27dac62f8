package hunch;

import com.sun.jna.Pointer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.LongFunction;

/** Copies the records of hunch.h into Java values. Each method reads the fields in the header's order. */
final class Records {
    private Records() {}

    /** Gives null for NULL. */
    static Location location(long address) {
        if (address == 0) {
            return null;
        }
        Fields fields = new Fields(address);
        return new Location(fields.text(), fields.int32(), fields.int32());
    }

    static Step step(long address) {
        Fields fields = new Fields(address);
        int kind = fields.int32();
        boolean value = fields.int32() == Value.TRUE.ordinal();
        long atom = fields.int64();
        Optional<Cause> cause = cause(fields.int64());
        return switch (kind) {
            case 1 -> new Step.Decision(Packing.readTerm(atom), value, cause);
            case 3 -> new Step.Bulk(cause.orElseThrow());
            case 4 -> new Step.Conflict(fields.int32(), fields.int32(), violation(fields.int64()));
            case 5 -> new Step.Restart();
            case 6 -> new Step.Found();
            case 7 -> new Step.Exhausted();
            default -> new Step.Internal();
        };
    }

    static List<Step.Decision> decisions(long address) {
        return new Fields(address).list(item -> (Step.Decision) step(item));
    }

    static Learning learning(long address) {
        Fields fields = new Fields(address);
        return new Learning(fields.text(), fields.text());
    }

    static List<Obstacle> obstacles(long address) {
        return new Fields(address).list(item -> {
            Fields fields = new Fields(item);
            Obstacle.Kind kind = Obstacle.Kind.values()[fields.int32()];
            return new Obstacle(kind, fields.int32(), location(fields.int64()), fields.text());
        });
    }

    static List<Assumption> core(long address, List<Assumption> assumptions) {
        return new Fields(address).list(position -> assumptions.get((int) position));
    }

    static Optional<List<Reason>> reasons(long address) {
        return address == 0 ? Optional.empty() : Optional.of(new Fields(address).list(Records::reason));
    }

    static List<Long> integers(long address) {
        return new Fields(address).list(value -> value);
    }

    static List<Model> models(long address) {
        return new Fields(address).list(item -> model(item).orElseThrow());
    }

    static Statistics statistics(long address) {
        return new Statistics(int64s(address, Statistics.FIELDS));
    }

    static Profile profile(long address) {
        Fields fields = new Fields(address);
        return new Profile(
                fields.list(Records::directiveRow), fields.list(Records::ruleRow), fields.list(Records::conflictRow));
    }

    static Warning warning(long address) {
        Fields fields = new Fields(address);
        String message = fields.text();
        String report = fields.text();
        Optional<Location> location = Optional.ofNullable(location(fields.int64()));
        return new Warning(Warning.Kind.values()[fields.int32()], message, location, report);
    }

    static Optional<Model> model(long model) {
        if (model == 0) {
            return Optional.empty();
        }
        Calls.Maker<long[]> atoms = (list, error) -> C.hunch_model_atoms(model, list, error);
        long[] costs = int64s(C.hunch_model_costs(model), C.hunch_model_cost_count(model));
        return Optional.of(new Model(
                Calls.read(atoms, C::hunch_list_free, Packing::read),
                Arrays.stream(costs).boxed().toList(),
                C.hunch_model_is_optimal(model) != 0));
    }

    private static Reason reason(long address) {
        Fields fields = new Fields(address);
        Reason.Kind kind = Reason.Kind.values()[fields.int32()];
        boolean value = fields.int32() == Value.TRUE.ordinal();
        long atom = fields.int64();
        int position = (int) fields.int64();
        Optional<Location> location = Optional.ofNullable(location(fields.int64()));
        String statement = fields.text();
        String report = fields.text();
        Map<String, Term> variables = new LinkedHashMap<>();
        fields.list(Fields::new).forEach(each -> variables.put(each.text(), Packing.readTerm(each.int64())));
        return new Reason(
                kind,
                atom == 0 ? Optional.empty() : Optional.of(new Assumption(Packing.readTerm(atom), value)),
                kind == Reason.Kind.ASSUMPTION ? OptionalInt.of(position) : OptionalInt.empty(),
                location,
                statement,
                Collections.unmodifiableMap(variables),
                report);
    }

    private static Optional<Cause> cause(long address) {
        if (address == 0) {
            return Optional.empty();
        }
        Fields fields = new Fields(address);
        long weight = fields.int64();
        long level = fields.int64();
        Location location = location(fields.int64());
        return Optional.of(new Cause(fields.int32(), location, weight, level));
    }

    private static Profile.DirectiveRow directiveRow(long address) {
        Fields fields = new Fields(address);
        long decisions = fields.int64();
        long undone = fields.int64();
        Duration time = Duration.ofNanos(fields.int64());
        Location location = location(fields.int64());
        return new Profile.DirectiveRow(fields.int32(), location, decisions, undone, time);
    }

    private static Profile.RuleRow ruleRow(long address) {
        Fields fields = new Fields(address);
        long instances = fields.int64();
        Duration time = Duration.ofNanos(fields.int64());
        Location location = location(fields.int64());
        return new Profile.RuleRow(location, Profile.Regime.values()[fields.int32()], instances, time);
    }

    private static Profile.ConflictRow conflictRow(long address) {
        Fields fields = new Fields(address);
        return new Profile.ConflictRow(
                fields.int64(), violation(fields.int64()), Optional.ofNullable(location(fields.int64())));
    }

    private static Optional<Violation> violation(long address) {
        if (address == 0) {
            return Optional.empty();
        }
        Fields fields = new Fields(address);
        return Optional.of(new Violation(location(fields.int64()), fields.text()));
    }

    private static long[] int64s(long address, long count) {
        return count == 0 ? new long[0] : new Pointer(address).getLongArray(0, Math.toIntExact(count));
    }

    /** A cursor over a struct. The records are laid out without padding between fields. */
    private static final class Fields {
        private final Pointer struct;
        private long end;

        Fields(long address) {
            struct = new Pointer(address);
        }

        int int32() {
            end += Integer.BYTES;
            return struct.getInt(end - Integer.BYTES);
        }

        long int64() {
            end += Long.BYTES;
            return struct.getLong(end - Long.BYTES);
        }

        String text() {
            return Text.at(int64());
        }

        /** Reads a count, and the pointer to an array that follows it. */
        <T> List<T> list(LongFunction<T> item) {
            long count = int64();
            return Arrays.stream(int64s(int64(), count)).mapToObj(item).toList();
        }
    }
}
