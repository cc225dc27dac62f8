using System;
using Hunch.Native;

namespace Hunch
{
    /// <summary>The work of a solver since it was made.</summary>
    public sealed class Statistics
    {
        internal Statistics(Fields fields)
        {
            Models = fields.Int64();
            Decisions = fields.Int64();
            DirectiveDecisions = fields.Int64();
            Conflicts = fields.Int64();
            Restarts = fields.Int64();
            Propagations = fields.Int64();
            Facts = fields.Int64();
            Variables = fields.Int64();
            Nogoods = fields.Int64();
            LearnedNogoods = fields.Int64();
            Promotions = fields.Int64();
            MemoryBytes = fields.Int64();
            GroundingTime = fields.Nanoseconds();
            SolvingTime = fields.Nanoseconds();
        }

        /// <summary>Models found.</summary>
        public long Models { get; }

        /// <summary>Decisions made.</summary>
        public long Decisions { get; }

        /// <summary>The decisions that followed a directive.</summary>
        public long DirectiveDecisions { get; }

        /// <summary>Conflicts met.</summary>
        public long Conflicts { get; }

        /// <summary>Restarts made.</summary>
        public long Restarts { get; }

        /// <summary>Literals propagated.</summary>
        public long Propagations { get; }

        /// <summary>Atoms known to be true before the search.</summary>
        public long Facts { get; }

        /// <summary>Variables of the search.</summary>
        public long Variables { get; }

        /// <summary>Nogoods that came from the program.</summary>
        public long Nogoods { get; }

        /// <summary>Learned nogoods that are kept now.</summary>
        public long LearnedNogoods { get; }

        /// <summary>How often lazy rules were made eager.</summary>
        public long Promotions { get; }

        /// <summary>An estimate of the native memory in use.</summary>
        public long MemoryBytes { get; }

        /// <summary>The time spent on facts and eager rules.</summary>
        public TimeSpan GroundingTime { get; }

        /// <summary>The time spent on the search, with the lazy rules.</summary>
        public TimeSpan SolvingTime { get; }

        /// <summary>The main counts, for a log.</summary>
        public override string ToString() => $"{Models} models, {Decisions} decisions, {Conflicts} conflicts";
    }
}
