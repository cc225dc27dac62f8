using System;
using System.Collections.Generic;
using System.Threading;
using Hunch.Native;

namespace Hunch
{
    // Changing the program of a solver.
    public sealed partial class Solver
    {
        /// <summary>
        /// Adds facts to this solver's program. After any such change, the answers are those of a fresh solver on the
        /// changed program, and a new search starts from the last answer. A change that throws changes nothing.
        /// </summary>
        public void AddFacts(IEnumerable<Term> atoms, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(atoms, nameof(atoms)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_add_facts(Handle, list.Address, out IntPtr error), error);
            }
        }

        /// <summary>Removes facts that were added as such, or written in <c>base</c> with plain values.</summary>
        public void RemoveFacts(IEnumerable<Term> atoms, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(atoms, nameof(atoms)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_remove_facts(Handle, list.Address, out IntPtr error), error);
            }
        }

        /// <summary>Adds statements as a group, in place of any group that has this name.</summary>
        public void AddGroup(string name, string text, CancellationToken cancellationToken = default)
        {
            byte[] group = Text.CString(name, nameof(name));
            byte[] bytes = Text.Utf8(text, nameof(text));
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_add_group(Handle, group, bytes, Calls.Size(bytes), out IntPtr error), error);
            }
        }

        /// <summary>Removes a group, with its directives.</summary>
        public void RemoveGroup(string name, CancellationToken cancellationToken = default)
        {
            byte[] group = Text.CString(name, nameof(name));
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_remove_group(Handle, group, out IntPtr error), error);
            }
        }

        /// <summary>
        /// Adds the statements under <c>#program name(parameters).</c> The rules so far apply to their atoms too.
        /// </summary>
        public void AddPart(
            string name, IEnumerable<Term> arguments = null, CancellationToken cancellationToken = default)
        {
            byte[] part = Text.CString(name, nameof(name));
            using (TermList list = Packing.Write(arguments ?? Array.Empty<Term>(), nameof(arguments)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_add_part(Handle, part, list.Address, out IntPtr error), error);
            }
        }

        /// <summary>
        /// Makes an <c>#external</c> atom false for good, unless a later change gives it a rule. A new search starts.
        /// </summary>
        public void ReleaseExternal(Term atom, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(atom, nameof(atom)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_release_external(Handle, list[0], out IntPtr error), error);
            }
        }
    }
}
