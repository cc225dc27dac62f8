/**
 * Hunch, an answer set solver. A {@link hunch.Program} collects rules and facts, and a {@link hunch.Solver} made from
 * it yields one {@link hunch.Model} after the other.
 *
 * <pre>{@code
 * try (Program program = new Program()) {
 *     program.addText("pick.lp", "1 { pick(1..3) } 1.");
 *     try (Solver solver = new Solver(program)) {
 *         for (Model model : solver) {
 *             System.out.println(model);
 *         }
 *     }
 * }
 * }</pre>
 *
 * <p>Only programs and solvers hold native memory. Everything else is an immutable value. No argument may be null
 * unless its method says so.
 *
 * <p>A mistake of the caller is an {@link java.lang.IllegalArgumentException}, or an
 * {@link java.lang.IllegalStateException} if a program or solver is closed, busy with another call or in the wrong
 * state. Any other failure is a {@link hunch.HunchException}.
 */
package hunch;
