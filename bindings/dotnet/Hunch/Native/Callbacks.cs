using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Threading;

namespace Hunch.Native
{
    /// <summary>
    /// The way back from the library into managed code. The delegates are static, so no collection can take them away.
    /// Their user data is a weak handle to the target: a strong one would keep a solver for ever if its own callback
    /// mentioned it. No exception unwinds through the library, but waits here until the native call has returned.
    /// </summary>
    internal static class Callbacks
    {
        internal static readonly C.FunctionCallback Function = OnFunction;
        internal static readonly C.WarningCallback Warning = OnWarning;
        internal static readonly C.ProgressCallback Progress = OnProgress;
        internal static readonly C.LearningCallback Learning = OnLearning;
        internal static readonly C.ReleaseCallback Release = OnRelease;

        [ThreadStatic]
        private static Exception thrown;

        private static int registered;

        /// <summary>The number of callbacks that the library has not released.</summary>
        internal static int Registered => Volatile.Read(ref registered);

        /// <summary>Gives user data, which must then reach the library together with <see cref="Release"/>.</summary>
        internal static IntPtr Register(object target)
        {
            Interlocked.Increment(ref registered);
            // The host's own finalisers may still use a solver.
            return GCHandle.ToIntPtr(GCHandle.Alloc(target, GCHandleType.WeakTrackResurrection));
        }

        /// <summary>What a callback threw during the native call that has just returned, or null.</summary>
        internal static Exception TakeThrown()
        {
            Exception taken = thrown;
            thrown = null;
            return taken;
        }

        private static int OnFunction(IntPtr data, IntPtr arguments, IntPtr reply) => Guard(data, reply, target =>
        {
            IEnumerable<Term> terms = ((Functions.Definition)target).Function(Packing.Read(arguments));
            Reply(reply, new List<Term>(terms ?? throw new InvalidOperationException("the function returned null")));
        });

        private static int OnWarning(IntPtr data, IntPtr warning) =>
            Guard(data, IntPtr.Zero, target => ((Solver)target).RaiseWarning(warning));

        private static int OnProgress(IntPtr data, IntPtr statistics) =>
            Guard(data, IntPtr.Zero, target => ((Solver)target).RaiseProgress(statistics));

        private static int OnLearning(IntPtr data, IntPtr best) =>
            Guard(data, IntPtr.Zero, target => ((Action<IntPtr>)target)(best));

        private static void OnRelease(IntPtr data)
        {
            GCHandle handle = GCHandle.FromIntPtr(data);
            (handle.Target as Functions.Definition)?.Drop();
            handle.Free();
            Interlocked.Decrement(ref registered);
        }

        /// <summary>The body may call the library, and must not find an earlier callback's exception there.</summary>
        private static int Guard(IntPtr data, IntPtr reply, Action<object> body)
        {
            Exception kept = TakeThrown();
            try
            {
                body(GCHandle.FromIntPtr(data).Target);
                return 0;
            }
            catch (Exception exception)
            {
                // A host function ends the solver, so its exception matters more than an event handler's.
                kept = reply == IntPtr.Zero ? kept ?? exception : Fail(reply, exception);
                return 1;
            }
            finally
            {
                thrown = kept;
            }
        }

        private static Exception Fail(IntPtr reply, Exception exception)
        {
            byte[] message = Text.LossyCString($"{exception.GetType()}: {exception.Message}");
            C.hunch_reply_fail(reply, message, out IntPtr error);
            C.hunch_error_free(error);
            return exception;
        }

        private static void Reply(IntPtr reply, List<Term> terms)
        {
            if (terms.Count == 1 && terms[0]?.Kind == TermKind.Integer)
            {
                Calls.Check(C.hunch_reply_add_integer(reply, terms[0].AsInt64(), out IntPtr error), error);
                return;
            }
            using (TermList list = Packing.Write(terms, "result"))
            {
                for (int index = 0; index < terms.Count; index++)
                {
                    Calls.Check(C.hunch_reply_add(reply, list[index], out IntPtr error), error);
                }
            }
        }
    }

    /// <summary>The host functions of a program, its copies and their solvers, each until it is released.</summary>
    internal sealed class Functions
    {
        private readonly ConcurrentDictionary<Definition, bool> kept = new ConcurrentDictionary<Definition, bool>();

        internal IntPtr Register(HostFunction function)
        {
            var definition = new Definition { Owner = this, Function = function };
            kept[definition] = true;
            return Callbacks.Register(definition);
        }

        internal sealed class Definition
        {
            internal Functions Owner;
            internal HostFunction Function;

            internal void Drop() => Owner.kept.TryRemove(this, out _);
        }
    }
}
