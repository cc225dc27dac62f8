package hunch;

/** The native library. */
public final class Hunch {
    private Hunch() {}

    /** Loads the library if need be, and gives its version, such as {@code 0.1.0}. */
    public static String version() {
        return Text.at(C.hunch_version());
    }
}
