using System;
using System.Collections.Generic;
using System.IO;
using System.Runtime.InteropServices;

namespace Hunch.Native
{
    [StructLayout(LayoutKind.Sequential)]
    internal struct Node
    {
        internal TermKind Kind;
        internal int Arity;
        internal long Value;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct Packed
    {
        internal IntPtr Nodes;
        internal UIntPtr NodeCount;
        internal IntPtr Text;
        internal IntPtr Offsets;
        internal UIntPtr TextCount;
    }

    /// <summary>An owned native list that lives for one <c>using</c> block.</summary>
    internal struct TermList : IDisposable
    {
        internal readonly IntPtr Address;

        internal TermList(IntPtr address) => Address = address;

        internal IntPtr this[int index] => C.hunch_list_get(Address, (UIntPtr)index);

        public void Dispose() => C.hunch_list_free(Address);
    }

    /// <summary>Moves any number of terms across the boundary in one call, as a <c>hunch_packed</c>.</summary>
    internal static unsafe class Packing
    {
        /// <summary>Copies a borrowed list.</summary>
        internal static Term[] Read(IntPtr list)
        {
            Calls.Check(C.hunch_list_pack(list, out Packed packed, out IntPtr error), error);
            var offsets = (long*)packed.Offsets;
            var texts = new string[(int)packed.TextCount];
            for (int index = 0; index < texts.Length; index++)
            {
                int size = (int)(offsets[index + 1] - offsets[index] - 1);
                texts[index] = Text.Strict.GetString((byte*)packed.Text + offsets[index], size);
            }
            var stack = new Stack<Term>();
            for (int index = (int)packed.NodeCount - 1; index >= 0; index--)
            {
                Node node = ((Node*)packed.Nodes)[index];
                Term[] arguments = node.Arity == 0 ? Array.Empty<Term>() : new Term[node.Arity];
                for (int position = 0; position < arguments.Length; position++)
                {
                    arguments[position] = stack.Pop();
                }
                bool hasText = node.Kind == TermKind.String || node.Kind == TermKind.Function;
                string text = hasText ? texts[node.Value] : null;
                stack.Push(new Term(node.Kind, hasText ? 0 : node.Value, text, arguments));
            }
            return stack.ToArray();
        }

        /// <summary>Copies a borrowed term.</summary>
        internal static Term ReadTerm(IntPtr term)
        {
            Calls.Check(C.hunch_list_new(new[] { term }, (UIntPtr)1, out IntPtr address, out IntPtr error), error);
            using (new TermList(address))
            {
                return Read(address)[0];
            }
        }

        internal static TermList Write(Term term, string parameter) =>
            Write(new[] { Calls.NotNull(term, parameter) }, parameter);

        internal static TermList Write(IEnumerable<Term> terms, string parameter)
        {
            var nodes = new List<Node>();
            var indexes = new Dictionary<string, int>();
            var offsets = new List<long> { 0 };
            var text = new MemoryStream();
            foreach (Term term in Term.Parts(Calls.NotNull(terms, parameter), parameter))
            {
                int index = 0;
                if (term.Contents != null && !indexes.TryGetValue(term.Contents, out index))
                {
                    index = indexes.Count;
                    indexes.Add(term.Contents, index);
                    byte[] bytes = Text.Strict.GetBytes(term.Contents + '\0');
                    text.Write(bytes, 0, bytes.Length);
                    offsets.Add(text.Length);
                }
                long value = term.Contents == null ? term.Number : index;
                nodes.Add(new Node { Kind = term.Kind, Arity = term.Arity, Value = value });
            }
            return Unpack(nodes.ToArray(), text.GetBuffer(), offsets.ToArray());
        }

        private static TermList Unpack(Node[] nodes, byte[] text, long[] offsets)
        {
            fixed (Node* firstNode = nodes)
            fixed (byte* firstByte = text)
            fixed (long* firstOffset = offsets)
            {
                var packed = new Packed
                {
                    Nodes = (IntPtr)firstNode,
                    NodeCount = Calls.Size(nodes),
                    Text = (IntPtr)firstByte,
                    Offsets = (IntPtr)firstOffset,
                    TextCount = (UIntPtr)(offsets.Length - 1),
                };
                Calls.Check(C.hunch_list_unpack(ref packed, out IntPtr list, out IntPtr error), error);
                return new TermList(list);
            }
        }
    }
}
