using System;
using System.Text;

namespace Hunch.Native
{
    /// <summary>Text on its way to and from the library: always UTF-8, and never silently changed.</summary>
    internal static unsafe class Text
    {
        /// <summary>Throws an <see cref="ArgumentException"/> for half a surrogate pair.</summary>
        internal static readonly Encoding Strict = new UTF8Encoding(false, true);

        internal static byte[] Utf8(string text, string parameter) => Strict.GetBytes(Calls.NotNull(text, parameter));

        internal static byte[] CString(string text, string parameter)
        {
            if (Calls.NotNull(text, parameter).IndexOf('\0') >= 0)
            {
                throw new ArgumentException("a name, a path or an option cannot contain NUL", parameter);
            }
            return Strict.GetBytes(text + '\0');
        }

        /// <summary>For messages, which must arrive whatever is in them.</summary>
        internal static byte[] LossyCString(string text) => Encoding.UTF8.GetBytes(text.Replace("\0", "\\0") + '\0');

        internal static string At(IntPtr address)
        {
            var bytes = (byte*)address;
            int size = 0;
            while (bytes[size] != 0)
            {
                size++;
            }
            return Strict.GetString(bytes, size);
        }

        /// <summary>The library's order. The ordinal one differs from it beyond the Basic Multilingual Plane.</summary>
        internal static int CompareCodePoints(string left, string right)
        {
            int common = Math.Min(left.Length, right.Length);
            for (int index = 0; index < common; index++)
            {
                if (left[index] != right[index])
                {
                    return Weight(left[index]).CompareTo(Weight(right[index]));
                }
            }
            return left.Length.CompareTo(right.Length);
        }

        private static int Weight(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
    }
}
