using System;
using System.Runtime.InteropServices;

namespace Hunch.Native
{
    /// <summary>
    /// A cursor over a record of hunch.h, whose fields must be read in the header's order. The records are laid out
    /// without padding between fields.
    /// </summary>
    internal sealed class Fields
    {
        private IntPtr next;

        internal Fields(IntPtr record) => next = record;

        internal int Int32() => Marshal.ReadInt32(Skip(sizeof(int)));

        internal long Int64() => Marshal.ReadInt64(Skip(sizeof(long)));

        internal IntPtr Pointer() => Marshal.ReadIntPtr(Skip(IntPtr.Size));

        internal string String() => Text.At(Pointer());

        internal TimeSpan Nanoseconds() => TimeSpan.FromTicks(Int64() / 100);

        /// <summary>Reads a count, and the pointer to an array that follows it.</summary>
        internal T[] Items<T>(Func<Fields, T> item)
        {
            long count = Pointer().ToInt64();
            return new Fields(Pointer()).Repeat(count, item);
        }

        internal T[] Repeat<T>(long count, Func<Fields, T> item)
        {
            var items = new T[count];
            for (int index = 0; index < items.Length; index++)
            {
                items[index] = item(this);
            }
            return items;
        }

        /// <summary>Reads a count, and the pointer to an array of pointers to records.</summary>
        internal T[] Records<T>(Func<Fields, T> record) => Items(array => record(new Fields(array.Pointer())));

        private IntPtr Skip(int size)
        {
            IntPtr field = next;
            next += size;
            return field;
        }
    }
}
