using Hunch.Native;

namespace Hunch
{
    /// <summary>What a warning is about. Later versions may add values.</summary>
    public enum WarningKind
    {
        /// <summary>Something that has no kind of its own.</summary>
        Other = 0,
        /// <summary>A predicate is used, but is in no fact and no head.</summary>
        UndefinedAtom = 1,
        /// <summary>An operation such as <c>1/0</c> has no value, so an instance was dropped.</summary>
        UndefinedOperation = 2,
        /// <summary>A directive can never fire.</summary>
        IdleDirective = 3,
    }

    /// <summary>Something that is allowed, but probably not meant.</summary>
    public sealed class Warning
    {
        internal Warning(Fields fields)
        {
            Message = fields.String();
            Report = fields.String();
            Location = Location.Read(fields.Pointer());
            Kind = (WarningKind)fields.Int32();
        }

        /// <summary>The message without location or source line.</summary>
        public string Message { get; }

        /// <summary><c>file:line:column: info: message</c>, followed by the source line with a caret.</summary>
        public string Report { get; }

        /// <summary>The place that it is about, or null.</summary>
        public Location Location { get; }

        /// <summary>What it is about.</summary>
        public WarningKind Kind { get; }

        /// <summary>The report.</summary>
        public override string ToString() => Report;
    }
}
