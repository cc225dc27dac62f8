package hunch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;

/** Moves any number of terms across the boundary in one call, as a {@code hunch_packed}. */
final class Packing {
    private static final int NODE_BYTES = 16;
    private static final Term.Kind[] KINDS = Term.Kind.values();

    private Packing() {}

    /** Copies a borrowed list. */
    static List<Term> read(long list) {
        long[] packed = new long[5];
        Calls.run(error -> C.hunch_list_pack(list, packed, error));
        if (packed[1] == 0) {
            return List.of();
        }
        ByteBuffer nodes = view(packed[0], packed[1] * NODE_BYTES);
        String[] texts = readTexts(packed[2], packed[3], (int) packed[4]);
        Deque<Term> stack = new ArrayDeque<>();
        for (int at = nodes.limit() - NODE_BYTES; at >= 0; at -= NODE_BYTES) {
            long value = nodes.getLong(at + 8);
            stack.push(switch (KINDS[nodes.getInt(at) - 1]) {
                case INFIMUM -> Term.INFIMUM;
                case INTEGER -> Term.integer(value);
                case STRING -> Term.trustedString(texts[(int) value]);
                case FUNCTION -> Term.trustedFunction(texts[(int) value], pop(stack, nodes.getInt(at + 4)));
                case SUPREMUM -> Term.SUPREMUM;
            });
        }
        return Collections.unmodifiableList(new ArrayList<>(stack));
    }

    /** Copies a borrowed term. */
    static Term readTerm(long term) {
        Calls.Maker<long[]> maker = (list, error) -> C.hunch_list_new(new long[] {term}, 1, list, error);
        return Calls.read(maker, C::hunch_list_free, Packing::read).get(0);
    }

    /** Lends the terms to a call as a native list. */
    static void withList(Iterable<Term> terms, LongConsumer call) {
        lend(terms, list -> {
            call.accept(list);
            return null;
        });
    }

    /** Lends a term to a call. */
    static void withTerm(Term term, LongConsumer call) {
        withList(List.of(term), list -> call.accept(C.hunch_list_get(list, 0)));
    }

    /** Lends a term to a call that has a result. */
    static <T> T fromTerm(Term term, LongFunction<T> call) {
        return lend(List.of(term), list -> call.apply(C.hunch_list_get(list, 0)));
    }

    /** The addresses of the terms in a native list. */
    static long[] borrow(long list, int count) {
        long[] terms = new long[count];
        for (int index = 0; index < count; index++) {
            terms[index] = C.hunch_list_get(list, index);
        }
        return terms;
    }

    /** Lends the terms as a native list to a call that has a result. */
    static <T> T lend(Iterable<Term> terms, LongFunction<T> call) {
        List<Term> nodes = new ArrayList<>();
        Map<String, Integer> indexes = new HashMap<>();
        List<byte[]> texts = new ArrayList<>();
        long textBytes = 0;
        for (Term.Parts parts = new Term.Parts(terms); parts.hasNext(); ) {
            Term node = parts.next();
            nodes.add(node);
            if (node.text != null && indexes.putIfAbsent(node.text, texts.size()) == null) {
                byte[] text = node.text.getBytes(UTF_8);
                texts.add(text);
                textBytes += text.length + 1;
            }
        }
        long offsetsAt = (long) nodes.size() * NODE_BYTES;
        long textAt = offsetsAt + (texts.size() + 1L) * Long.BYTES;
        if (textAt + textBytes > Integer.MAX_VALUE) {
            throw new IllegalArgumentException("the terms of one call cannot take 2 GiB or more");
        }
        try (Memory memory = new Memory(textAt + textBytes)) {
            long base = Pointer.nativeValue(memory);
            ByteBuffer out = view(base, memory.size());
            for (Term node : nodes) {
                out.putInt(node.kind().ordinal() + 1).putInt(node.arity());
                out.putLong(node.text == null ? node.number : indexes.get(node.text));
            }
            writeTexts(texts, out);
            long[] packed = {base, nodes.size(), base + textAt, base + offsetsAt, texts.size()};
            return Calls.read((list, error) -> C.hunch_list_unpack(packed, list, error), C::hunch_list_free, call);
        }
    }

    private static void writeTexts(List<byte[]> texts, ByteBuffer out) {
        long offset = 0;
        out.putLong(offset);
        for (byte[] text : texts) {
            offset += text.length + 1;
            out.putLong(offset);
        }
        texts.forEach(text -> out.put(text).put((byte) 0));
    }

    private static String[] readTexts(long text, long offsets, int count) {
        String[] texts = new String[count];
        if (count > 0) {
            long[] starts = new Pointer(offsets).getLongArray(0, count + 1);
            byte[] bytes = new Pointer(text).getByteArray(0, (int) starts[count]);
            for (int index = 0; index < count; index++) {
                int start = (int) starts[index];
                texts[index] = new String(bytes, start, (int) starts[index + 1] - start - 1, UTF_8);
            }
        }
        return texts;
    }

    private static List<Term> pop(Deque<Term> stack, int count) {
        Term[] terms = new Term[count];
        for (int index = 0; index < count; index++) {
            terms[index] = stack.pop();
        }
        return List.of(terms);
    }

    private static ByteBuffer view(long address, long size) {
        return new Pointer(address).getByteBuffer(0, size).order(ByteOrder.nativeOrder());
    }
}
