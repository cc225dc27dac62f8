namespace Hunch
{
    /// <summary>What is known of the extremes of an argument.</summary>
    public sealed class Extent
    {
        internal Extent(long[] ends, int index)
        {
            Found = Range(ends, 4 * index);
            Possible = Range(ends, 4 * index + 2);
        }

        /// <summary>The extremes among the answer sets found so far, or null if none has such an atom.</summary>
        public IntegerRange Found { get; }

        /// <summary>Those that are still possible, or null if no answer set has such an atom.</summary>
        public IntegerRange Possible { get; }

        /// <summary>Whether the two agree, as they do unless a limit or a cancellation has ended the call.</summary>
        public bool IsExact => Found?.Least == Possible?.Least && Found?.Greatest == Possible?.Greatest;

        private static IntegerRange Range(long[] ends, int at) =>
            ends[at] <= ends[at + 1] ? new IntegerRange(ends[at], ends[at + 1]) : null;
    }
}
