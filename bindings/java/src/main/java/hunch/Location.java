package hunch;

import java.io.Serializable;

/**
 * A place in the text of a program.
 *
 * @param file the path of the file, or the name under which the text was added
 * @param line the line, counted from 1
 * @param column the column in code points, counted from 1
 */
public record Location(String file, int line, int column) implements Serializable {
    /** {@code file:line:column}. */
    @Override
    public String toString() {
        return file + ":" + line + ":" + column;
    }
}
