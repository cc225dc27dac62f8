package hunch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.jna.Callback;
import java.io.IOException;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Holds the binding to hunch.h. */
class HeaderTest {
    private static final Path ROOT = Path.of(System.getProperty("hunch.root"));
    private static final Map<String, MatchResult> PROTOTYPES = new TreeMap<>();
    private static String header;

    @BeforeAll
    static void readHeader() throws IOException {
        header = Files.readString(ROOT.resolve("include/hunch.h")).replaceAll("//.*", "");
        find("(?m)^(\\w[\\w ]*[ *])(hunch_\\w+)\\(([^)]*)\\);").forEach(found -> PROTOTYPES.put(found.group(2), found));
    }

    @Test
    void replacementsArePublic() throws Exception {
        for (String line : Files.readAllLines(ROOT.resolve("bindings/in-host.txt"))) {
            String[] cells = line.split(" +");
            if (line.startsWith("hunch_") && !cells[2].equals("-")) {
                String[] names = cells[2].split("\\.");
                Class<?> type = Class.forName("hunch." + names[0]);
                Stream<Member> members = Stream.concat(Stream.of(type.getMethods()), Stream.of(type.getFields()));
                assertTrue(members.anyMatch(member -> member.getName().equals(names[1])), line);
            }
        }
    }

    @Test
    void declarationsHaveTheHeadersTypes() {
        for (Method method : C.class.getDeclaredMethods()) {
            if (Modifier.isNative(method.getModifiers())) {
                MatchResult prototype = PROTOTYPES.get(method.getName());
                List<String> parameters = Stream.of(prototype.group(3).split(","))
                        .filter(parameter -> !parameter.equals("void"))
                        .toList();
                assertEquals(parameters.size(), method.getParameterCount(), method.getName());
                assertTrue(fits(method.getReturnType(), prototype.group(1)), method.getName());
                for (int index = 0; index < parameters.size(); index++) {
                    String type = parameters.get(index).replaceAll("\\w+$", "");
                    assertTrue(fits(method.getParameterTypes()[index], type), method.getName() + ": " + type);
                }
            }
        }
    }

    @Test
    void enumsHaveTheHeadersValues() {
        assertConstants("TERM", Term.Kind.values(), 1);
        assertConstants("VALUE", Value.values(), 0);
        assertConstants("ENUM", EnumMode.values(), 0);
        assertConstants("LIST", Listing.values(), 0);
        assertConstants("OBSTACLE", Obstacle.Kind.values(), 0);
        assertConstants("REASON", Reason.Kind.values(), 0);
        assertConstants("REGIME", Profile.Regime.values(), 0);
        assertConstants("WARNING", Warning.Kind.values(), 0);
        Set<String> errors = new TreeSet<>(constants("ERROR").keySet());
        errors.removeAll(List.of("NULL", "INVALID_ARGUMENT", "INVALID_STATE", "BUSY", "BUFFER_TOO_SMALL"));
        assertEquals(errors, Stream.of(HunchException.Kind.values()).map(Enum::name).collect(Collectors.toSet()));
    }

    @Test
    void statisticsHaveTheHeadersFields() throws Exception {
        String struct = find("\\{([^}]*)\\} hunch_statistics;").get(0).group(1);
        String[] fields = struct.replaceAll("uint64_t|[\\s_]", "").replace("nanoseconds", "time").split(";");
        assertEquals(fields.length, Statistics.FIELDS);
        long[] positions = new long[fields.length];
        Arrays.setAll(positions, index -> index);
        for (int index = 0; index < fields.length; index++) {
            String name = fields[index];
            Method getter = Stream.of(Statistics.class.getMethods())
                    .filter(method -> method.getName().equalsIgnoreCase(name))
                    .findAny()
                    .orElseThrow();
            Object expected = name.endsWith("time") ? java.time.Duration.ofNanos(index) : (Object) (long) index;
            assertEquals(expected, getter.invoke(new Statistics(positions)), name);
        }
    }

    @Test
    void theJarHasTheLibrarysVersion() throws IOException {
        String pom = Files.readString(ROOT.resolve("bindings/java/pom.xml"));
        assertTrue(pom.contains("\n  <version>" + Hunch.version() + "</version>"), Hunch.version());
    }

    private static boolean fits(Class<?> java, String declared) {
        String type = declared.replace("const", "").replaceAll("\\s", "");
        if (!type.endsWith("*")) {
            return type.endsWith("_callback") ? Callback.class.isAssignableFrom(java) : java == scalar(type);
        }
        return java == long.class || java.getComponentType() == scalar(type.substring(0, type.length() - 1));
    }

    private static Class<?> scalar(String type) {
        return switch (type) {
            case "void" -> void.class;
            case "char" -> byte.class;
            case "size_t", "int64_t", "uint64_t", "hunch_packed" -> long.class;
            default -> type.endsWith("*") ? long.class : int.class;
        };
    }

    private static void assertConstants(String prefix, Enum<?>[] values, int first) {
        assertEquals(
                constants(prefix),
                Stream.of(values).collect(Collectors.toMap(Enum::name, value -> value.ordinal() + first)));
    }

    private static Map<String, Integer> constants(String prefix) {
        return find("#define HUNCH_" + prefix + "_(\\w+) (\\d+)").stream()
                .collect(Collectors.toMap(found -> found.group(1), found -> Integer.valueOf(found.group(2))));
    }

    private static List<MatchResult> find(String pattern) {
        return Pattern.compile(pattern).matcher(header).results().toList();
    }
}
