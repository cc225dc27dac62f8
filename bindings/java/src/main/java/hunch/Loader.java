package hunch;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.io.File;
import java.io.IOException;
import java.net.URL;

/** Finds the native library: the one that the user has chosen, or else the one in the jar, or else the system's. */
final class Loader {
    private static final String NAME = "hunch";

    private Loader() {}

    static NativeLibrary load() {
        String chosen = System.getProperty("hunch.library");
        if (chosen != null) {
            return NativeLibrary.getInstance(chosen);
        }
        if (Boolean.getBoolean("jna.nounpack")) {
            return installed("jna.nounpack forbids unpacking the one in the jar");
        }
        String folder = folder(Platform.RESOURCE_PREFIX, Platform.isLinux() && hasGlibc());
        String file = Platform.isWindows() ? "hunch.dll" : Platform.isMac() ? "libhunch.dylib" : "libhunch.so";
        // Left to itself, JNA would prefer an installed library of any version to the one in the jar.
        File unpacked;
        try {
            unpacked = Native.extractFromResourcePath("/" + folder + "/" + file, Loader.class.getClassLoader());
        } catch (IOException failure) {
            return installed("none for " + folder + " could be unpacked: " + failure.getMessage());
        }
        try {
            return NativeLibrary.getInstance(unpacked.getAbsolutePath());
        } finally {
            discard(unpacked);
        }
    }

    /** JNA's name for a platform does not tell glibc from musl, which cannot load what was built for the other. */
    static String folder(String platform, boolean hasGlibc) {
        return platform.startsWith("linux") && !hasGlibc ? "musl/" + platform : platform;
    }

    private static NativeLibrary installed(String reason) {
        // JNA's last resort is to unpack from a class loader, and it does not expect jna.nounpack there.
        ClassLoader empty = new ClassLoader(null) {
            @Override
            public URL getResource(String name) {
                return null;
            }
        };
        try {
            return NativeLibrary.getInstance(NAME, empty);
        } catch (UnsatisfiedLinkError missing) {
            UnsatisfiedLinkError explained = new UnsatisfiedLinkError(
                    "Hunch's library is not installed, and " + reason + ". Name one with -Dhunch.library=PATH.");
            explained.initCause(missing);
            throw explained;
        }
    }

    private static boolean hasGlibc() {
        try {
            NativeLibrary.getProcess().getFunction("gnu_get_libc_version");
            return true;
        } catch (UnsatisfiedLinkError missing) {
            return false;
        }
    }

    /** A loaded library needs its file no more, and a JVM that is killed could not delete it later. */
    private static void discard(File unpacked) {
        // From a folder on the class path, JNA gives the library itself and no copy.
        if (!unpacked.getName().startsWith("jna") || unpacked.delete()) {
            return;
        }
        try {
            // Windows keeps a loaded file. The next JVM that starts JNA deletes those with this mark.
            new File(unpacked.getPath() + ".x").createNewFile();
        } catch (IOException unmarked) {
            unpacked.deleteOnExit();
        }
    }
}
