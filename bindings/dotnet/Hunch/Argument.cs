using System;
using Hunch.Native;

namespace Hunch
{
    /// <summary>One argument of the atoms that agree with this one in all others.</summary>
    public sealed class Argument
    {
        /// <summary>What the atom has at that position does not matter.</summary>
        public Argument(Term atom, int position)
        {
            if (position < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(position));
            }
            Atom = Calls.NotNull(atom, nameof(atom));
            Position = position;
        }

        /// <summary>The atom.</summary>
        public Term Atom { get; }

        /// <summary>The position of the argument, counted from 0.</summary>
        public int Position { get; }
    }
}
