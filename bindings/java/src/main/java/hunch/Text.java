package hunch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Pointer;

/** Text on its way to and from the library: always UTF-8, and never silently changed. */
final class Text {
    private Text() {}

    /** Refuses half a surrogate pair, which encoding would turn into a question mark. */
    static String wellFormed(String text) {
        for (int index = 0; index < text.length(); ) {
            int codePoint = text.codePointAt(index);
            if (codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE) {
                throw new IllegalArgumentException("the text has half a surrogate pair at index " + index);
            }
            index += Character.charCount(codePoint);
        }
        return text;
    }

    static byte[] utf8(String text) {
        return wellFormed(text).getBytes(UTF_8);
    }

    static byte[] cString(String text) {
        if (text.indexOf('\0') >= 0) {
            throw new IllegalArgumentException("a name, a path or an option cannot contain NUL");
        }
        return utf8(text + '\0');
    }

    /** For messages, which must arrive whatever is in them. */
    static byte[] lossyCString(String text) {
        return (text.replace("\0", "\\0") + '\0').getBytes(UTF_8);
    }

    static String at(long address) {
        return new Pointer(address).getString(0, UTF_8.name());
    }

    /** The library's order. {@link String#compareTo} differs from it beyond the Basic Multilingual Plane. */
    static int compareCodePoints(String left, String right) {
        int common = Math.min(left.length(), right.length());
        for (int index = 0; index < common; index++) {
            if (left.charAt(index) != right.charAt(index)) {
                return Integer.compare(left.codePointAt(index), right.codePointAt(index));
            }
        }
        return Integer.compare(left.length(), right.length());
    }
}
