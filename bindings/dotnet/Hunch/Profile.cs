using System;
using System.Collections.Generic;
using Hunch.Native;

namespace Hunch
{
    /// <summary>How a rule is instantiated. Later versions may add values.</summary>
    public enum Regime
    {
        /// <summary>It is evaluated to facts before the search.</summary>
        Facts = 0,
        /// <summary>It is instantiated in full before the search.</summary>
        Eager = 1,
        /// <summary>It is instantiated when its positive body holds.</summary>
        Lazy = 2,
        /// <summary>It is a choice rule whose instances do not exist until something names them.</summary>
        Implicit = 3,
    }

    /// <summary>Where in the program the work of a solver went.</summary>
    public sealed class Profile
    {
        internal Profile(Fields fields)
        {
            Directives = Array.AsReadOnly(fields.Records(row => new DirectiveRow(row)));
            Rules = Array.AsReadOnly(fields.Records(row => new RuleRow(row)));
            Conflicts = Array.AsReadOnly(fields.Records(row => new ConflictRow(row)));
        }

        /// <summary>A row for each directive without one of clingo's modifiers.</summary>
        public IReadOnlyList<DirectiveRow> Directives { get; }

        /// <summary>A row for each rule, once grounding has begun.</summary>
        public IReadOnlyList<RuleRow> Rules { get; }

        /// <summary>The most frequent first: those of steps, and with the option <c>diagnose</c> all.</summary>
        public IReadOnlyList<ConflictRow> Conflicts { get; }
    }

    /// <summary>The work that one directive has caused.</summary>
    public sealed class DirectiveRow
    {
        internal DirectiveRow(Fields fields)
        {
            Decisions = fields.Int64();
            Undone = fields.Int64();
            Time = fields.Nanoseconds();
            Location = Location.Read(fields.Pointer());
            Directive = fields.Int32();
        }

        /// <summary>Decisions made.</summary>
        public long Decisions { get; }

        /// <summary>Those of them that were undone.</summary>
        public long Undone { get; }

        /// <summary>The time spent finding its instances, estimated by sampling.</summary>
        public TimeSpan Time { get; }

        /// <summary>Where it is written.</summary>
        public Location Location { get; }

        /// <summary>The number of the directive.</summary>
        public int Directive { get; }
    }

    /// <summary>The work that one rule has caused.</summary>
    public sealed class RuleRow
    {
        internal RuleRow(Fields fields)
        {
            Instances = fields.Int64();
            Time = fields.Nanoseconds();
            Location = Location.Read(fields.Pointer());
            Regime = (Regime)fields.Int32();
        }

        /// <summary>The instances found. A lazy one counts each time it is found.</summary>
        public long Instances { get; }

        /// <summary>The time spent finding them, estimated by sampling.</summary>
        public TimeSpan Time { get; }

        /// <summary>Where it is written.</summary>
        public Location Location { get; }

        /// <summary>The laziest regime among its parts.</summary>
        public Regime Regime { get; }
    }
}
