package hunch;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;

/**
 * Owns a native program or solver, and its interrupter. The library forbids a call to begin once a handle is being
 * freed, so calls are counted, and whoever is last to leave a closed handle frees it.
 */
final class Handle {
    interface Action {
        int run(long address, long[] error);
    }

    interface Maker<R> {
        int make(long address, R result, long[] error);
    }

    private static final Cleaner CLEANER = Cleaner.create();

    private final String noun;
    private final long address;
    private final long interrupter;
    private final Cleaner.Cleanable cleanable;
    /** What the library may call back, which {@link Callbacks} refers to only weakly. */
    private final Object[] callbacks;

    private int calls;
    private boolean closed;

    Handle(String noun, long address, LongConsumer free, Maker<long[]> interrupterOf, Object... callbacks) {
        long stop = Calls.pointer((result, error) -> interrupterOf.make(address, result, error));
        this.noun = noun;
        this.address = address;
        this.interrupter = stop;
        this.callbacks = callbacks;
        this.cleanable = CLEANER.register(this, () -> {
            free.accept(address);
            C.hunch_interrupter_free(stop);
        });
    }

    <T> T use(LongFunction<T> call) {
        enter();
        try {
            return call.apply(address);
        } finally {
            leave();
            Reference.reachabilityFence(callbacks);
            Reference.reachabilityFence(this);
        }
    }

    void run(Action action) {
        use(self -> {
            Calls.run(error -> action.run(self, error));
            return null;
        });
    }

    int integer(Maker<int[]> maker) {
        return use(self -> Calls.integer((result, error) -> maker.make(self, result, error)));
    }

    <T> T read(Maker<long[]> maker, LongConsumer free, LongFunction<T> reader) {
        return use(self -> Calls.read((result, error) -> maker.make(self, result, error), free, reader));
    }

    synchronized void interrupt() {
        if (!closed) {
            C.hunch_interrupter_interrupt(interrupter);
        }
    }

    synchronized boolean clearInterrupt() {
        return !closed && C.hunch_interrupter_clear(interrupter) != 0;
    }

    synchronized void close() {
        interrupt();
        closed = true;
        freeIfIdle();
    }

    private synchronized void enter() {
        if (closed) {
            throw new IllegalStateException("the " + noun + " is closed");
        }
        calls++;
    }

    private synchronized void leave() {
        calls--;
        freeIfIdle();
    }

    private void freeIfIdle() {
        if (closed && calls == 0) {
            cleanable.clean();
        }
    }
}
