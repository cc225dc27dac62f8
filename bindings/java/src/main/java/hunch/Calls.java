package hunch;

import java.time.Duration;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;

/** The calling convention of the library: statuses become exceptions, and owned results are freed. */
final class Calls {
    interface Action {
        int run(long[] error);
    }

    interface Maker<R> {
        int make(R result, long[] error);
    }

    private Calls() {}

    static void run(Action action) {
        long[] error = {0};
        int status = action.run(error);
        Throwable thrown = Callbacks.takeThrown();
        RuntimeException failure = status == 0 ? null : exception(error[0], thrown);
        if (thrown != null && (failure == null || failure.getCause() != thrown)) {
            Calls.<RuntimeException>rethrow(thrown);
        }
        if (failure != null) {
            throw failure;
        }
    }

    static long pointer(Maker<long[]> maker) {
        long[] result = {0};
        run(error -> maker.make(result, error));
        return result[0];
    }

    static int integer(Maker<int[]> maker) {
        int[] result = {0};
        run(error -> maker.make(result, error));
        return result[0];
    }

    /** Makes an owned result, reads it and frees it. */
    static <T> T read(Maker<long[]> maker, LongConsumer free, LongFunction<T> reader) {
        long[] result = {0};
        try {
            run(error -> maker.make(result, error));
            return reader.apply(result[0]);
        } finally {
            free.accept(result[0]);
        }
    }

    static long limit(long limit) {
        if (limit < 0) {
            throw new IllegalArgumentException("a limit cannot be negative");
        }
        return limit == Long.MAX_VALUE ? C.NO_LIMIT : limit;
    }

    /** Rounds up to milliseconds, so that a short limit does not become 0. */
    static long limit(Duration limit) {
        if (limit == null || limit.getSeconds() >= Long.MAX_VALUE / 1000) {
            return C.NO_LIMIT;
        }
        return limit(limit.isNegative() ? -1 : limit.plusNanos(999_999).toMillis());
    }

    /** Consumes an error. */
    private static RuntimeException exception(long error, Throwable thrown) {
        try {
            int status = C.hunch_error_status(error);
            String name = Text.at(C.hunch_status_name(status)).substring("HUNCH_ERROR_".length());
            String reason = Text.at(C.hunch_error_message(error));
            return switch (name) {
                case "NULL", "INVALID_ARGUMENT", "BUFFER_TOO_SMALL" -> new IllegalArgumentException(reason);
                case "INVALID_STATE", "BUSY" -> new IllegalStateException(reason);
                default -> new HunchException(
                        HunchException.Kind.valueOf(name),
                        reason,
                        Text.at(C.hunch_error_report(error)),
                        Records.location(C.hunch_error_location(error)),
                        C.hunch_status_is_resumable(status) != 0,
                        name.equals("CALLBACK") ? thrown : null);
            };
        } finally {
            C.hunch_error_free(error);
        }
    }

    /** A listener in another JVM language may throw a checked exception. */
    @SuppressWarnings("unchecked")
    private static <E extends Throwable> void rethrow(Throwable thrown) throws E {
        throw (E) thrown;
    }
}
