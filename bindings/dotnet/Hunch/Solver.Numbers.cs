using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using Hunch.Native;

namespace Hunch
{
    public sealed partial class Solver
    {
        /// <summary>
        /// The least and the greatest integer that an argument, counted from 0, has in any answer set under the
        /// assumptions, among the atoms that agree with this one in all other arguments. Null if there is none. A new
        /// search starts afterwards.
        /// </summary>
        public IntegerRange FindRange(Term atom, int argument, CancellationToken cancellationToken = default)
        {
            if (argument < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(argument));
            }
            using (TermList list = Packing.Write(atom, nameof(atom)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                int status = C.hunch_solver_range(
                    Handle, list[0], (UIntPtr)argument, out long least, out long most, out int found, out IntPtr error);
                call.Check(status, error);
                return found == 0 ? null : new IntegerRange(least, most);
            }
        }

        /// <summary>
        /// Like <see cref="FindRange"/> for many arguments, which is faster than one by one. A limit or a cancellation
        /// throws only while no integer has been found. Otherwise it gives what is known, and a further call goes on
        /// from there.
        /// </summary>
        public IReadOnlyList<Extent> FindRanges(
            IEnumerable<Argument> arguments, CancellationToken cancellationToken = default)
        {
            Argument[] copy = Calls.NotNull(arguments, nameof(arguments)).ToArray();
            var ends = new long[4 * copy.Length];
            using (TermList list = Packing.Write(copy.Select(argument => argument?.Atom), nameof(arguments)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                IntPtr[] atoms = copy.Select((_, index) => list[index]).ToArray();
                ulong[] positions = Array.ConvertAll(copy, argument => (ulong)argument.Position);
                int status = C.hunch_solver_ranges(Handle, atoms, positions, Calls.Size(copy), ends, out IntPtr error);
                call.Check(status, error);
            }
            return copy.Select((_, index) => new Extent(ends, index)).ToArray();
        }

        /// <summary>The integer that an argument has in the model that was just solved for, shown or not.</summary>
        public long? GetNumber(Term atom, int argument, CancellationToken cancellationToken = default)
        {
            if (argument < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(argument));
            }
            using (TermList list = Packing.Write(atom, nameof(atom)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                int status = C.hunch_solver_number(
                    Handle, list[0], (UIntPtr)argument, out long value, out int found, out IntPtr error);
                call.Check(status, error);
                return found == 0 ? (long?)null : value;
            }
        }
    }
}
