namespace Hunch
{
    /// <summary>The extremes of an argument. Values between the two need not be possible.</summary>
    public sealed class IntegerRange
    {
        internal IntegerRange(long least, long greatest)
        {
            Least = least;
            Greatest = greatest;
        }

        /// <summary>The least value that it can take.</summary>
        public long Least { get; }

        /// <summary>The greatest value that it can take.</summary>
        public long Greatest { get; }

        /// <summary>The interval as a program writes it.</summary>
        public override string ToString() => System.FormattableString.Invariant($"{Least}..{Greatest}");
    }
}
