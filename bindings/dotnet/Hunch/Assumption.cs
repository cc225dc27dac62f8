using System;
using Hunch.Native;

namespace Hunch
{
    /// <summary>The demand that an atom be true or false.</summary>
    public sealed class Assumption : IEquatable<Assumption>
    {
        /// <summary>Makes an assumption. The atom need not have an instance yet.</summary>
        public Assumption(Term atom, bool value)
        {
            Atom = Calls.NotNull(atom, nameof(atom));
            Value = value;
        }

        /// <summary>The atom.</summary>
        public Term Atom { get; }

        /// <summary>What it must be.</summary>
        public bool Value { get; }

        /// <inheritdoc/>
        public bool Equals(Assumption other) => other != null && Atom == other.Atom && Value == other.Value;

        /// <inheritdoc/>
        public override bool Equals(object obj) => Equals(obj as Assumption);

        /// <inheritdoc/>
        public override int GetHashCode() => Value ? Atom.GetHashCode() : ~Atom.GetHashCode();

        /// <summary>The atom, after <c>not</c> if it must be false.</summary>
        public override string ToString() => (Value ? "" : "not ") + Atom;
    }
}
