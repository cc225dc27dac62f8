using System;

namespace Hunch
{
    /// <summary>What went wrong. Later versions may add values.</summary>
    public enum ErrorKind
    {
        /// <summary>The call met a fault in Hunch.</summary>
        Panic = 6,
        /// <summary>An earlier call met a fault in Hunch, and the program or solver can only be disposed.</summary>
        Poisoned = 7,
        /// <summary>The text is not a program, or not a term.</summary>
        Syntax = 8,
        /// <summary>A variable is not bound.</summary>
        Unsafe = 9,
        /// <summary>The program uses something that Hunch does not support, or that the host has forbidden.</summary>
        Unsupported = 10,
        /// <summary>A file cannot be read.</summary>
        IO = 11,
        /// <summary>An integer does not fit in 64 bits.</summary>
        Overflow = 12,
        /// <summary>Something is past a fixed limit on nesting, arity or size.</summary>
        SizeLimit = 13,
        /// <summary>The memory limit was reached.</summary>
        MemoryLimit = 14,
        /// <summary>A host function threw. The call in which it did has that as its inner exception.</summary>
        Callback = 15,
        /// <summary>The time limit was reached.</summary>
        TimeLimit = 16,
        /// <summary>The conflict limit was reached.</summary>
        ConflictLimit = 17,
        /// <summary>The call was interrupted, other than by its token.</summary>
        Interrupted = 18,
    }

    /// <summary>
    /// A call failed or stopped early. The message is <c>file:line:column: error: reason</c>, followed by the source
    /// line with a caret.
    /// </summary>
    public sealed class HunchException : Exception
    {
        internal HunchException(
            ErrorKind kind, string reason, string report, Location location, bool resumable, Exception inner)
            : base(report, inner)
        {
            Kind = kind;
            Reason = reason;
            Location = location;
            IsResumable = resumable;
        }

        /// <summary>What went wrong.</summary>
        public ErrorKind Kind { get; }

        /// <summary>The message without location or source line.</summary>
        public string Reason { get; }

        /// <summary>The place in the program that is to blame, or null.</summary>
        public Location Location { get; }

        /// <summary>
        /// Whether the call merely stopped at a time or conflict limit or an interrupt, and can be repeated.
        /// </summary>
        public bool IsResumable { get; }
    }
}
