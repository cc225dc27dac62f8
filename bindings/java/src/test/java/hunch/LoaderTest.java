package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starts JVMs of their own on a jar, since each loads the library only once. */
class LoaderTest {
    private static Path folder;
    private static Path classes;

    /** Ends as a killed JVM does, without the shutdown hooks. */
    static final class Child {
        public static void main(String[] arguments) {
            System.out.print(Hunch.version());
            System.out.flush();
            Runtime.getRuntime().halt(0);
        }
    }

    @BeforeAll
    static void makeJar(@TempDir Path temporary) throws Exception {
        folder = temporary;
        classes = source(Hunch.class);
        String[] arguments = {"-c0f", folder.resolve("hunch.jar").toString(), "-C", classes.toString(), "."};
        assertEquals(0, ToolProvider.findFirst("jar").orElseThrow().run(System.out, System.err, arguments));
    }

    @Test
    void theLibraryInTheJarLeavesNoFileBehind() throws Exception {
        assertEquals(Hunch.version(), run());
        assertEquals(List.of(), leftovers());
    }

    @Test
    void withoutUnpackingAnInstalledLibraryIsUsed() throws Exception {
        Path installed = classes.resolve(Platform.RESOURCE_PREFIX);
        assertEquals(Hunch.version(), run("-Djna.nounpack=true", "-Djna.library.path=" + installed));
    }

    @Test
    void withoutUnpackingAMissingLibraryIsExplained() throws Exception {
        String output = run("-Djna.nounpack=true");
        // The machine may have a library installed.
        assertTrue(output.contains("jna.nounpack forbids") || output.equals(Hunch.version()), output);
    }

    @Test
    void muslIsNotGivenTheBuildForGlibc() {
        assertEquals("musl/linux-x86-64", Loader.folder("linux-x86-64", false));
        assertEquals("linux-x86-64", Loader.folder("linux-x86-64", true));
        assertEquals("win32-x86-64", Loader.folder("win32-x86-64", false));
    }

    private static String run(String... properties) throws Exception {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
        command.addAll(List.of(properties));
        String path = String.join(File.pathSeparator, folder.resolve("hunch.jar").toString(),
                source(Child.class).toString(), source(Native.class).toString());
        command.addAll(List.of("-Djna.tmpdir=" + folder.resolve("unpacked"), "-cp", path, Child.class.getName()));
        Process child = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        child.waitFor();
        return output;
    }

    private static List<Path> leftovers() throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve("unpacked"))) {
            return files.toList();
        }
    }

    private static Path source(Class<?> type) throws Exception {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
}
