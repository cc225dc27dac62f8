using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.InteropServices;
using System.Threading;
using Hunch.Native;

namespace Hunch
{
    /// <summary>What has been learned, so far or in the end.</summary>
    public sealed class Learning
    {
        internal Learning(IntPtr record)
        {
            var fields = new Fields(record);
            Directives = fields.String();
            Summary = fields.String();
        }

        /// <summary>The best directives. In the end they have comments, and there may be nothing else.</summary>
        public string Directives { get; }

        /// <summary>How many candidates have been tried, and how the best does.</summary>
        public string Summary { get; }
    }

    public sealed partial class LogicProgram
    {
        /// <summary>
        /// Learns directives from small instances, given as texts by their names. Add them to the program for a large
        /// one. An interrupt or the token ends it with the best so far. Null is no time limit.
        /// </summary>
        public Learning Learn(
            IEnumerable<KeyValuePair<string, string>> examples, TimeSpan? limit, SolverOptions options = null,
            Action<Learning> onProgress = null, CancellationToken cancellationToken = default)
        {
            KeyValuePair<string, string>[] given = Calls.NotNull(examples, nameof(examples)).ToArray();
            var pinned = new List<GCHandle>();
            Func<string, IntPtr> pin = text =>
            {
                pinned.Add(GCHandle.Alloc(Text.CString(text, nameof(examples)), GCHandleType.Pinned));
                return pinned[pinned.Count - 1].AddrOfPinnedObject();
            };
            Action<IntPtr> target = best => onProgress?.Invoke(new Learning(best));
            Calls.Check(C.hunch_options_new(out IntPtr settings, out IntPtr error), error);
            IntPtr data = Callbacks.Register(target), learning = IntPtr.Zero;
            try
            {
                options?.WriteTo(settings);
                IntPtr[] names = given.Select(example => pin(example.Key)).ToArray();
                IntPtr[] texts = given.Select(example => pin(example.Value)).ToArray();
                using (CancellableCall call = Begin(cancellationToken))
                {
                    int status = C.hunch_program_learn(
                        Handle, settings, names, texts, Calls.Size(given), Calls.Limit(limit), Callbacks.Learning, data,
                        out learning, out error);
                    call.Check(status, error);
                }
                return new Learning(learning);
            }
            finally
            {
                C.hunch_learning_free(learning);
                C.hunch_options_free(settings);
                Callbacks.Release(data);
                pinned.ForEach(each => each.Free());
                GC.KeepAlive(target);
            }
        }
    }
}
