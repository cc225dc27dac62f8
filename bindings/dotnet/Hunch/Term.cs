using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Text;
using Hunch.Native;

namespace Hunch
{
    /// <summary>What a term is.</summary>
    public enum TermKind
    {
        /// <summary><c>#inf</c>.</summary>
        Infimum = 1,
        /// <summary>An integer of 64 bits.</summary>
        Integer = 2,
        /// <summary>A string.</summary>
        String = 3,
        /// <summary>A function or an atom. A constant has no arguments, and a tuple has an empty name.</summary>
        Function = 4,
        /// <summary><c>#sup</c>.</summary>
        Supremum = 5,
    }

    /// <summary>
    /// A ground term or atom. It is an immutable managed value, independent of any program or solver, and is ordered
    /// and printed as in a program. No method recurses, so a term may be of any depth.
    /// </summary>
    public sealed class Term : IEquatable<Term>, IComparable<Term>
    {
        internal readonly long Number;

        /// <summary>The contents of a string or the name of a function, and otherwise null.</summary>
        internal readonly string Contents;

        private readonly Term[] arguments;
        private readonly int hash;

        internal Term(TermKind kind, long number, string contents, Term[] arguments)
        {
            Kind = kind;
            Number = number;
            Contents = contents;
            this.arguments = arguments;
            unchecked
            {
                uint mixed = (uint)(8 * (contents?.GetHashCode() ?? number.GetHashCode()) + (int)kind);
                foreach (Term argument in arguments)
                {
                    mixed *= 0x9E3779B9;
                    mixed = (mixed << 13 | mixed >> 19) + (uint)argument.hash;
                }
                hash = (int)mixed;
            }
        }

        /// <summary><c>#inf</c>, the least term.</summary>
        public static Term Infimum { get; } = new Term(TermKind.Infimum, 0, null, Array.Empty<Term>());

        /// <summary><c>#sup</c>, the greatest term.</summary>
        public static Term Supremum { get; } = new Term(TermKind.Supremum, 0, null, Array.Empty<Term>());

        /// <summary>What this term is.</summary>
        public TermKind Kind { get; }

        /// <summary>The name of a function: empty for a tuple, and with a <c>-</c> for classical negation.</summary>
        /// <exception cref="InvalidOperationException">This is no function.</exception>
        public string Name => Expect(TermKind.Function, "a function").Contents;

        /// <summary>The <c>long</c> or <c>string</c> that this term is, or else the term itself.</summary>
        public object Value => Kind == TermKind.Integer ? Number : Kind == TermKind.String ? Contents : (object)this;

        /// <summary>The arguments of a function. Other terms have none.</summary>
        public IReadOnlyList<Term> Arguments => Array.AsReadOnly(arguments);

        /// <summary>The number of arguments.</summary>
        public int Arity => arguments.Length;

        /// <summary>One of the arguments, counted from 0.</summary>
        public Term this[int index] =>
            index >= 0 && index < Arity ? arguments[index] : throw new ArgumentOutOfRangeException(nameof(index));

        private bool IsNegated => Kind == TermKind.Function && Contents.Length > 0 && Contents[0] == '-';

        /// <summary>Makes an integer.</summary>
        public static implicit operator Term(long value) => Integer(value);

        /// <summary>Whether two terms are equal, or both null.</summary>
        public static bool operator ==(Term left, Term right) => Equals(left, right);

        /// <summary>Whether two terms differ.</summary>
        public static bool operator !=(Term left, Term right) => !Equals(left, right);

        /// <summary>Makes an integer.</summary>
        public static Term Integer(long value) => new Term(TermKind.Integer, value, null, Array.Empty<Term>());

        /// <summary>Makes a string. The text needs no quotes or escapes, and may contain NUL.</summary>
        public static Term String(string text)
        {
            // Counting refuses half a surrogate pair.
            Text.Strict.GetByteCount(Calls.NotNull(text, nameof(text)));
            return new Term(TermKind.String, 0, text, Array.Empty<Term>());
        }

        /// <summary>Makes a function without arguments.</summary>
        public static Term Constant(string name) => Function(name);

        /// <summary>Makes a function or an atom. A leading <c>-</c> in the name is classical negation.</summary>
        public static Term Function(string name, params Term[] arguments)
        {
            if (!IsName(Calls.NotNull(name, nameof(name))))
            {
                throw new ArgumentException($"`{name}` cannot be the name of a function", nameof(name));
            }
            var copy = (Term[])Calls.NotNull(arguments, nameof(arguments)).Clone();
            foreach (Term argument in copy)
            {
                Calls.NotNull(argument, nameof(arguments));
            }
            return new Term(TermKind.Function, 0, name, copy);
        }

        /// <summary>Makes a tuple.</summary>
        public static Term Tuple(params Term[] elements) => Function("", elements);

        /// <summary>The term that a value stands for: an integer of any type, a string or a term.</summary>
        /// <exception cref="ArgumentException">It is anything else, or does not fit in a <c>long</c>.</exception>
        public static Term Of(object value)
        {
            if (value is Term || value is string)
            {
                return value as Term ?? String((string)value);
            }
            if (value is long || value is int || value is uint || value is short || value is ushort
                || value is sbyte || value is byte || (value as ulong?) <= long.MaxValue)
            {
                return Integer(Convert.ToInt64(value, CultureInfo.InvariantCulture));
            }
            string type = value?.GetType().Name ?? "null";
            throw new ArgumentException($"a term is a long, a string or a Term, unlike this {type}", nameof(value));
        }

        /// <summary>Reads a term as <see cref="ToString"/> writes it, such as <c>in(3,"hall")</c>.</summary>
        /// <exception cref="HunchException">The text is not one term without variables or arithmetic.</exception>
        public static Term Parse(string text)
        {
            byte[] bytes = Text.Utf8(text, nameof(text));
            Calls.Check(C.hunch_term_parse(bytes, Calls.Size(bytes), out IntPtr term, out IntPtr error), error);
            try
            {
                return Packing.ReadTerm(term);
            }
            finally
            {
                C.hunch_term_free(term);
            }
        }

        /// <summary>The value of an integer.</summary>
        /// <exception cref="InvalidOperationException">This is no integer.</exception>
        public long AsInt64() => Expect(TermKind.Integer, "an integer").Number;

        /// <summary>The contents of a string, without quotes or escapes.</summary>
        /// <exception cref="InvalidOperationException">This is no string.</exception>
        public string AsString() => Expect(TermKind.String, "a string").Contents;

        /// <summary>Whether this is a function with this name and number of arguments.</summary>
        public bool Matches(string name, int arity) => Kind == TermKind.Function && Arity == arity && Contents == name;

        /// <summary>Compares as <c>&lt;</c> does in a program. Null comes before every term.</summary>
        public int CompareTo(Term other)
        {
            int order = ReferenceEquals(other, null) ? 1 : CompareHeads(this, other);
            if (order != 0 || Arity == 0)
            {
                return order;
            }
            return Parts(arguments, null).Zip(Parts(other.arguments, null), CompareHeads).FirstOrDefault(x => x != 0);
        }

        /// <inheritdoc/>
        public bool Equals(Term other) => ReferenceEquals(this, other) || hash == other?.hash && CompareTo(other) == 0;

        /// <inheritdoc/>
        public override bool Equals(object obj) => Equals(obj as Term);

        /// <inheritdoc/>
        public override int GetHashCode() => hash;

        /// <summary>The term as it is written in a program.</summary>
        public override string ToString()
        {
            var text = new StringBuilder();
            var todo = new Stack<object>();
            todo.Push(this);
            while (todo.Count > 0)
            {
                object next = todo.Pop();
                text.Append(next as string ?? ((Term)next).Open(todo));
            }
            return text.ToString();
        }

        /// <summary>Some terms and all their parts, each function before its arguments.</summary>
        internal static IEnumerable<Term> Parts(IEnumerable<Term> terms, string parameter)
        {
            var todo = new Stack<Term>();
            foreach (Term root in terms)
            {
                todo.Push(Calls.NotNull(root, parameter));
                while (todo.Count > 0)
                {
                    Term term = todo.Pop();
                    for (int index = term.Arity - 1; index >= 0; index--)
                    {
                        todo.Push(term.arguments[index]);
                    }
                    yield return term;
                }
            }
        }

        private static bool IsName(string signed)
        {
            string name = signed.StartsWith("-", StringComparison.Ordinal) ? signed.Substring(1) : signed;
            bool lettered = false;
            foreach (char next in name)
            {
                lettered |= next >= 'a' && next <= 'z';
                if (next != '_' && next != '\'' && !(lettered && next < 128 && char.IsLetterOrDigit(next)))
                {
                    return false;
                }
            }
            return name.Length == 0 || lettered && name != "not";
        }

        /// <summary>Compares everything but the arguments themselves.</summary>
        private static int CompareHeads(Term left, Term right)
        {
            int order = left.Rank().CompareTo(right.Rank());
            if (order != 0 || left.Contents == null)
            {
                return order != 0 ? order : left.Number.CompareTo(right.Number);
            }
            order = left.Arity.CompareTo(right.Arity);
            return order != 0 ? order : Text.CompareCodePoints(left.Contents, right.Contents);
        }

        /// <summary>Constants come before strings and other functions after, each with the negated ones last.</summary>
        private int Rank()
        {
            switch (Kind)
            {
                case TermKind.Infimum: return 0;
                case TermKind.Integer: return 1;
                case TermKind.String: return 4;
                case TermKind.Function: return (Arity == 0 ? 2 : 5) + (IsNegated ? 1 : 0);
                default: return 7;
            }
        }

        /// <summary>Gives the text up to the first argument, and pushes the terms and punctuation after it.</summary>
        private string Open(Stack<object> todo)
        {
            switch (Kind)
            {
                case TermKind.Infimum: return "#inf";
                case TermKind.Supremum: return "#sup";
                case TermKind.Integer: return Number.ToString(CultureInfo.InvariantCulture);
                case TermKind.String:
                    string escaped = Contents.Replace("\\", "\\\\").Replace("\"", "\\\"");
                    return '"' + escaped.Replace("\n", "\\n").Replace("\r", "\\r") + '"';
            }
            bool tuple = Contents.Length == (IsNegated ? 1 : 0);
            if (Arity == 0)
            {
                return tuple ? Contents + "()" : Contents;
            }
            string after = tuple && Arity == 1 ? ",)" : ")";
            for (int index = Arity - 1; index >= 0; index--)
            {
                todo.Push(after);
                todo.Push(arguments[index]);
                after = ",";
            }
            return Contents + "(";
        }

        private Term Expect(TermKind expected, string noun) =>
            Kind == expected ? this : throw new InvalidOperationException($"`{this}` is not {noun}");
    }
}
