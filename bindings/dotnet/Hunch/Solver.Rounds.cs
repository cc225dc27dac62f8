using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using Hunch.Native;

namespace Hunch
{
    // Growing a program as clingo does, and listing what it has.
    public sealed partial class Solver
    {
        /// <summary>Adds statements to their parts, where they wait for <see cref="Ground"/>. So does base.</summary>
        public void AddText(string name, string text, CancellationToken cancellationToken = default)
        {
            byte[] file = Text.CString(name, nameof(name));
            byte[] bytes = Text.Utf8(text, nameof(text));
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_add_text(Handle, file, bytes, Calls.Size(bytes), out IntPtr error), error);
            }
        }

        /// <summary>The same for the statements in a file.</summary>
        public void AddFile(string path, CancellationToken cancellationToken = default)
        {
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_add_file(Handle, Text.CString(path, nameof(path)), out IntPtr error), error);
            }
        }

        /// <summary>
        /// Adds parts such as <c>step(3)</c> as clingo does: their rules see only the atoms that exist by now.
        /// </summary>
        public void Ground(IEnumerable<Term> parts, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(parts, nameof(parts)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_ground(Handle, list.Address, out IntPtr error), error);
            }
        }

        /// <summary>
        /// Computes each <c>@name(...)</c> that the program has not defined, in the parts that are grounded from now
        /// on. The function gets the name as a string, and then the arguments.
        /// </summary>
        public void SetContext(HostFunction function)
        {
            Calls.NotNull(function, nameof(function));
            int status = C.hunch_solver_set_context(
                Handle, Callbacks.Function, functions.Register(function), Callbacks.Release, out IntPtr error);
            Calls.Check(status, error);
        }

        /// <summary>The program with all changes so far, but without the values of externals.</summary>
        public LogicProgram ToProgram()
        {
            Calls.Check(C.hunch_solver_to_program(Handle, out ProgramHandle program, out IntPtr error), error);
            return new LogicProgram(program, functions);
        }

        /// <summary>Rules out, for the rest of this search, the answer sets that have all these values.</summary>
        public void AddNogood(IEnumerable<Assumption> values, CancellationToken cancellationToken = default)
        {
            Assumption[] copy = Calls.NotNull(values, nameof(values)).ToArray();
            using (TermList list = Packing.Write(copy.Select(value => value?.Atom), nameof(values)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                IntPtr[] atoms = copy.Select((_, index) => list[index]).ToArray();
                int[] codes = Array.ConvertAll(copy, value => Code(value.Value));
                call.Check(C.hunch_solver_add_nogood(Handle, atoms, codes, Calls.Size(copy), out IntPtr error), error);
            }
        }

        /// <summary>Lists atoms, terms or declarations. The search goes on where it was.</summary>
        public IReadOnlyList<Term> List(Listing listing, CancellationToken cancellationToken = default) => Read(
            (SolverHandle solver, out IntPtr result, out IntPtr error) =>
                C.hunch_solver_list(solver, (int)listing, out result, out error),
            C.hunch_list_free,
            Packing.Read,
            cancellationToken);
    }
}
