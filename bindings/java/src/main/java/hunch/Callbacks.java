package hunch;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * The way back from the library into Java.
 *
 * <p>The native entry points are static, so no collection can take them away. Their user data is the key of a weak
 * reference to the target, which the handles keep alive. A strong one would keep a solver for ever if its own listener
 * mentioned it. No exception unwinds through the library: it waits here until the native call has returned.
 */
final class Callbacks {
    /** The listeners of one solver. */
    static final class Listeners {
        volatile Consumer<? super Warning> warning;
        volatile Consumer<? super Statistics> progress;
    }

    /** The host functions of a program, its copies and their solvers, each until the library releases it. */
    static final class Functions {
        private final Set<Definition> kept = ConcurrentHashMap.newKeySet();

        long register(HostFunction function) {
            Definition definition = new Definition(this, function);
            kept.add(definition);
            return Callbacks.register(definition);
        }
    }

    /** Not a record, since two definitions by the same function must stay two. */
    private static final class Definition {
        final Functions owner;
        final HostFunction function;

        Definition(Functions owner, HostFunction function) {
            this.owner = owner;
            this.function = function;
        }
    }

    private static final Map<Long, WeakReference<Object>> TARGETS = new ConcurrentHashMap<>();
    private static final AtomicLong KEYS = new AtomicLong();
    private static final ThreadLocal<Throwable> THROWN = new ThreadLocal<>();

    static final C.FunctionCallback FUNCTION = (data, arguments, reply) -> guard(() -> {
        try {
            reply(reply, ((Definition) target(data)).function.apply(Packing.read(arguments)));
            return true;
        } catch (Throwable thrown) {
            C.hunch_reply_fail(reply, Text.lossyCString(thrown.toString()), null);
            THROWN.set(thrown);
            return false;
        }
    });

    static final C.WarningCallback WARNING = (data, warning) -> guard(() -> {
        Consumer<? super Warning> listener = ((Listeners) target(data)).warning;
        if (listener != null) {
            listener.accept(Records.warning(warning));
        }
        return true;
    });

    static final C.ProgressCallback PROGRESS = (data, statistics) -> guard(() -> {
        Consumer<? super Statistics> listener = ((Listeners) target(data)).progress;
        if (listener != null) {
            listener.accept(Records.statistics(statistics));
        }
        return !Thread.currentThread().isInterrupted();
    });

    static final C.LearningCallback LEARNING = (data, best) -> guard(() -> {
        ((LongConsumer) target(data)).accept(best);
        return !Thread.currentThread().isInterrupted();
    });

    static final C.ReleaseCallback RELEASE = data -> {
        if (TARGETS.remove(data).get() instanceof Definition definition) {
            definition.owner.kept.remove(definition);
        }
    };

    private Callbacks() {}

    /** Gives the user data for a target, which must then reach the library together with {@link #RELEASE}. */
    static long register(Object target) {
        long key = KEYS.incrementAndGet();
        TARGETS.put(key, new WeakReference<>(target));
        return key;
    }

    /** The number of callbacks that the library has not released. */
    static int registered() {
        return TARGETS.size();
    }

    /** What a callback threw during the native call that has just returned on this thread, or null. */
    static Throwable takeThrown() {
        Throwable thrown = THROWN.get();
        if (thrown != null) {
            THROWN.set(null);
        }
        return thrown;
    }

    private static Object target(long data) {
        return TARGETS.get(data).get();
    }

    /** The body may call the library itself, and those calls must not find an earlier callback's exception. */
    private static int guard(BooleanSupplier body) {
        Throwable earlier = takeThrown();
        try {
            return body.getAsBoolean() ? 0 : 1;
        } catch (Throwable thrown) {
            THROWN.set(earlier == null ? thrown : earlier);
            return 1;
        } finally {
            if (THROWN.get() == null) {
                THROWN.set(earlier);
            }
        }
    }

    private static void reply(long reply, List<Term> terms) {
        if (terms.size() == 1 && terms.get(0).kind() == Term.Kind.INTEGER) {
            Calls.run(error -> C.hunch_reply_add_integer(reply, terms.get(0).asLong(), error));
            return;
        }
        Packing.withList(terms, list -> {
            for (long term : Packing.borrow(list, terms.size())) {
                Calls.run(error -> C.hunch_reply_add(reply, term, error));
            }
        });
    }
}
