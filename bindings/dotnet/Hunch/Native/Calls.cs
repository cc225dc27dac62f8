using System;
using System.Runtime.ExceptionServices;
using System.Threading;

namespace Hunch.Native
{
    /// <summary>The calling convention of the library: statuses become exceptions.</summary>
    internal static class Calls
    {
        /// <summary>Consumes the error of a call that has just returned, and what its callbacks have thrown.</summary>
        internal static void Check(int status, IntPtr error)
        {
            Exception thrown = Callbacks.TakeThrown();
            Exception failure = status == 0 ? null : Consume(error, thrown);
            if (thrown != null && failure?.InnerException != thrown)
            {
                ExceptionDispatchInfo.Capture(thrown).Throw();
            }
            if (failure != null)
            {
                throw failure;
            }
        }

        internal static T NotNull<T>(T argument, string parameter) where T : class =>
            argument ?? throw new ArgumentNullException(parameter);

        internal static UIntPtr Size<T>(T[] array) => (UIntPtr)array.Length;

        internal static ulong Limit(long? limit)
        {
            if (limit < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(limit), "a limit cannot be negative");
            }
            return limit.HasValue ? (ulong)limit.Value : C.NoLimit;
        }

        /// <summary>Rounds away from zero to milliseconds, so that a short limit does not become 0.</summary>
        internal static ulong Limit(TimeSpan? limit)
        {
            if (!limit.HasValue || limit.Value == Timeout.InfiniteTimeSpan)
            {
                return C.NoLimit;
            }
            long whole = Math.DivRem(limit.Value.Ticks, TimeSpan.TicksPerMillisecond, out long rest);
            return Limit(whole + Math.Sign(rest));
        }

        private static Exception Consume(IntPtr error, Exception thrown)
        {
            try
            {
                int status = C.hunch_error_status(error);
                string reason = Text.At(C.hunch_error_message(error));
                switch (Text.At(C.hunch_status_name(status)))
                {
                    case "HUNCH_ERROR_NULL":
                    case "HUNCH_ERROR_INVALID_ARGUMENT":
                    case "HUNCH_ERROR_BUFFER_TOO_SMALL":
                        return new ArgumentException(reason);
                    case "HUNCH_ERROR_INVALID_STATE":
                    case "HUNCH_ERROR_BUSY":
                        return new InvalidOperationException(reason);
                    default:
                        return new HunchException(
                            (ErrorKind)status,
                            reason,
                            Text.At(C.hunch_error_report(error)),
                            Location.Read(C.hunch_error_location(error)),
                            C.hunch_status_is_resumable(status) != 0,
                            (ErrorKind)status == ErrorKind.Callback ? thrown : null);
                }
            }
            finally
            {
                C.hunch_error_free(error);
            }
        }
    }
}
