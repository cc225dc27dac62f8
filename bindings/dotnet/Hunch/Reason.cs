using System;
using System.Collections.Generic;
using Hunch.Native;

namespace Hunch
{
    /// <summary>What a member of an explanation or a repair is. Later versions may add values.</summary>
    public enum ReasonKind
    {
        /// <summary>One of the host's assumptions.</summary>
        Assumption = 0,
        /// <summary>The value of an external atom, whether the host or the program has given it.</summary>
        External = 1,
        /// <summary>An instance of an integrity constraint.</summary>
        Constraint = 2,
        /// <summary>An instance of the bounds of a choice, or of an aggregate in a head.</summary>
        Bounds = 3,
    }

    /// <summary>A member of an explanation or of a repair.</summary>
    public sealed class Reason
    {
        private readonly string report;

        private Reason(Fields fields)
        {
            Kind = (ReasonKind)fields.Int32();
            bool value = (Value)fields.Int32() == Value.True;
            IntPtr atom = fields.Pointer();
            Choice = atom == IntPtr.Zero ? null : new Assumption(Packing.ReadTerm(atom), value);
            int position = (int)fields.Int64();
            Position = Kind == ReasonKind.Assumption ? position : (int?)null;
            Location = Location.Read(fields.Pointer());
            Statement = fields.String();
            report = fields.String();
            Variables = fields.Records(
                variable => new KeyValuePair<string, Term>(variable.String(), Packing.ReadTerm(variable.Pointer())));
        }

        /// <summary>What it is.</summary>
        public ReasonKind Kind { get; }

        /// <summary>For an assumption or an external, the atom and its value. Otherwise null.</summary>
        public Assumption Choice { get; }

        /// <summary>For an assumption, its position among them.</summary>
        public int? Position { get; }

        /// <summary>Where the statement is written, or null for an assumption.</summary>
        public Location Location { get; }

        /// <summary>The statement as it is written, on one line. It is empty for an assumption.</summary>
        public string Statement { get; }

        /// <summary>For an instance, the statement's global variables with their values, in the text's order.</summary>
        public IReadOnlyList<KeyValuePair<string, Term>> Variables { get; }

        /// <summary>All of this as one line for a person.</summary>
        public override string ToString() => report;

        internal static Reason[] ReadAll(IntPtr record) =>
            record == IntPtr.Zero ? null : new Fields(record).Records(reason => new Reason(reason));
    }
}
