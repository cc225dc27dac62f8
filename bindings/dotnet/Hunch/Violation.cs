using System;
using Hunch.Native;

namespace Hunch
{
    /// <summary>The instance of a rule that a conflict breaks, or else that has forced one of its literals.</summary>
    public sealed class Violation
    {
        private Violation(Fields fields)
        {
            Location = Location.Read(fields.Pointer());
            Instance = fields.String();
        }

        /// <summary>Where the rule is written.</summary>
        public Location Location { get; }

        /// <summary>The literals of its body, without aggregates and comparisons.</summary>
        public string Instance { get; }

        internal static Violation Read(IntPtr record) =>
            record == IntPtr.Zero ? null : new Violation(new Fields(record));
    }

    /// <summary>The conflicts that broke one rule, after decisions of one directive.</summary>
    public sealed class ConflictRow
    {
        internal ConflictRow(Fields fields)
        {
            Conflicts = fields.Int64();
            Sample = Violation.Read(fields.Pointer());
            Directive = Location.Read(fields.Pointer());
        }

        /// <summary>How many there were, estimated by sampling beyond the first thousand of a solver.</summary>
        public long Conflicts { get; }

        /// <summary>The rule with one instance, or null if none was found.</summary>
        public Violation Sample { get; }

        /// <summary>Where the directive is written, or null if the solver's own order or the host decided.</summary>
        public Location Directive { get; }
    }
}
