using System;
using Hunch.Native;

namespace Hunch
{
    /// <summary>A place in the text of a program.</summary>
    public sealed class Location : IEquatable<Location>
    {
        internal Location(Fields fields)
        {
            File = fields.String();
            Line = fields.Int32();
            Column = fields.Int32();
        }

        /// <summary>The path of the file, or the name under which the text was added.</summary>
        public string File { get; }

        /// <summary>The line, counted from 1.</summary>
        public int Line { get; }

        /// <summary>The column in code points, counted from 1.</summary>
        public int Column { get; }

        /// <inheritdoc/>
        public bool Equals(Location other) => File == other?.File && Line == other.Line && Column == other.Column;

        /// <inheritdoc/>
        public override bool Equals(object obj) => Equals(obj as Location);

        /// <inheritdoc/>
        public override int GetHashCode() => ToString().GetHashCode();

        /// <summary><c>file:line:column</c>.</summary>
        public override string ToString() => $"{File}:{Line}:{Column}";

        internal static Location Read(IntPtr record) => record == IntPtr.Zero ? null : new Location(new Fields(record));
    }
}
