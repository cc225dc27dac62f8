using System;
using System.Threading;

namespace Hunch.Native
{
    /// <summary>Ties a token to an interrupter for the length of one call.</summary>
    internal sealed class CancellableCall : IDisposable
    {
        private readonly InterrupterHandle interrupter;
        private readonly CancellationToken token;
        private readonly CancellationTokenRegistration registration;

        internal CancellableCall(InterrupterHandle interrupter, CancellationToken token)
        {
            token.ThrowIfCancellationRequested();
            this.interrupter = interrupter;
            this.token = token;
            if (token.CanBeCanceled)
            {
                registration = token.Register(interrupter.Interrupt);
            }
        }

        internal void Check(int status, IntPtr error)
        {
            try
            {
                Calls.Check(status, error);
            }
            catch (HunchException stop) when (stop.Kind == ErrorKind.Interrupted && token.IsCancellationRequested)
            {
                throw new OperationCanceledException(stop.Reason, stop, token);
            }
        }

        public void Dispose()
        {
            // This waits for an interrupt that is under way. One that came too late must not hit the next call.
            registration.Dispose();
            if (token.IsCancellationRequested)
            {
                interrupter.Clear();
            }
        }
    }
}
