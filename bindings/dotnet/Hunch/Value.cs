namespace Hunch
{
    /// <summary>The value of an atom in the partial assignment.</summary>
    public enum Value
    {
        /// <summary>F: false.</summary>
        False = 0,
        /// <summary>T: true, and derived.</summary>
        True = 1,
        /// <summary>M: true, but not yet derived.</summary>
        MustBeTrue = 2,
        /// <summary>Neither true nor false so far.</summary>
        Unassigned = 3,
    }
}
