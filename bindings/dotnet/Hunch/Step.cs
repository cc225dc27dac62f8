using System;
using Hunch.Native;

namespace Hunch
{
    /// <summary>
    /// What happened in one step of the search: one of the nested classes. Later versions may add some.
    /// </summary>
    public abstract class Step
    {
        private Step() { }

        internal static Step Read(Fields fields)
        {
            int kind = fields.Int32();
            bool value = (Value)fields.Int32() == Value.True;
            IntPtr atom = fields.Pointer();
            IntPtr record = fields.Pointer();
            Cause cause = record == IntPtr.Zero ? null : new Cause(new Fields(record));
            switch (kind)
            {
                case 1: return new Decision(Packing.ReadTerm(atom), value, cause);
                case 3: return new Bulk(cause);
                case 4: return new Conflict(fields);
                case 5: return new Restart();
                case 6: return new Found();
                case 7: return new Exhausted();
                default: return new Internal();
            }
        }

        /// <summary>An atom was decided, and the consequences were propagated.</summary>
        public sealed class Decision : Step
        {
            internal Decision(Term atom, bool value, Cause cause)
            {
                Atom = atom;
                Value = value;
                Cause = cause;
            }

            /// <summary>The atom.</summary>
            public Term Atom { get; }

            /// <summary>Whether it was decided true or false.</summary>
            public bool Value { get; }

            /// <summary>The directive behind it, or null if the solver's own order decided.</summary>
            public Cause Cause { get; }
        }

        /// <summary>The solver decided something that is no atom, or took the other branch of a decision.</summary>
        public sealed class Internal : Step
        {
            internal Internal() { }
        }

        /// <summary>
        /// A directive made false, all at once, the instances of a large choice rule that nothing else has named.
        /// </summary>
        public sealed class Bulk : Step
        {
            internal Bulk(Cause cause)
            {
                Cause = cause;
            }

            /// <summary>The directive.</summary>
            public Cause Cause { get; }
        }

        /// <summary>The solver met a conflict, learned from it and jumped back.</summary>
        public sealed class Conflict : Step
        {
            internal Conflict(Fields fields)
            {
                FromLevel = fields.Int32();
                ToLevel = fields.Int32();
                Violation = Violation.Read(fields.Pointer());
            }

            /// <summary>The decision level of the conflict.</summary>
            public int FromLevel { get; }

            /// <summary>The decision level after the jump.</summary>
            public int ToLevel { get; }

            /// <summary>The rule instance that it broke, or null if none was found.</summary>
            public Violation Violation { get; }
        }

        /// <summary>The search started over, keeping what it has learned.</summary>
        public sealed class Restart : Step
        {
            internal Restart() { }
        }

        /// <summary>An answer set was found. <see cref="Solver.GetModel"/> gives it.</summary>
        public sealed class Found : Step
        {
            internal Found() { }
        }

        /// <summary>There is no further answer set.</summary>
        public sealed class Exhausted : Step
        {
            internal Exhausted() { }
        }
    }

    /// <summary>The instance of a directive that a decision follows.</summary>
    public sealed class Cause
    {
        internal Cause(Fields fields)
        {
            Weight = fields.Int64();
            Level = fields.Int64();
            Location = Location.Read(fields.Pointer());
            Directive = fields.Int32();
        }

        /// <summary>The weight of the instance.</summary>
        public long Weight { get; }

        /// <summary>The level of the instance.</summary>
        public long Level { get; }

        /// <summary>Where the directive is written.</summary>
        public Location Location { get; }

        /// <summary>The number of the directive.</summary>
        public int Directive { get; }
    }
}
