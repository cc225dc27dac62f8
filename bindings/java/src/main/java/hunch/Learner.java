package hunch;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** Lends the examples and the listener to the library for one call of {@link Program#learn}. */
final class Learner {
    private Learner() {}

    static Learning learn(Handle program, Map<String, String> examples, Options options, long limit,
            Consumer<? super Learning> listener) {
        List<Memory> kept = new ArrayList<>();
        List<Map.Entry<String, String>> entries = List.copyOf(examples.entrySet());
        long[] names = entries.stream().mapToLong(entry -> copy(entry.getKey(), kept)).toArray();
        long[] texts = entries.stream().mapToLong(entry -> copy(entry.getValue(), kept)).toArray();
        LongConsumer target = best -> {
            if (listener != null) {
                listener.accept(Records.learning(best));
            }
        };
        long data = Callbacks.register(target);
        try {
            return options.lend(settings -> program.read(
                    (self, result, error) -> C.hunch_program_learn(
                            self, settings, names, texts, names.length, limit, Callbacks.LEARNING, data, result, error),
                    C::hunch_learning_free,
                    Records::learning));
        } finally {
            Callbacks.RELEASE.invoke(data);
            Reference.reachabilityFence(target);
            Reference.reachabilityFence(kept);
        }
    }

    private static long copy(String text, List<Memory> kept) {
        byte[] bytes = Text.cString(text);
        Memory memory = new Memory(bytes.length);
        memory.write(0, bytes, 0, bytes.length);
        kept.add(memory);
        return Pointer.nativeValue(memory);
    }
}
