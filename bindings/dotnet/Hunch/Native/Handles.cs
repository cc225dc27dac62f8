using System;
using System.Runtime.InteropServices;

namespace Hunch.Native
{
    /// <summary>The runtime counts the calls on a handle, so none can begin once it is being freed.</summary>
    internal abstract class Handle : SafeHandle
    {
        protected Handle() : base(IntPtr.Zero, true) { }

        public override bool IsInvalid => handle == IntPtr.Zero;

        /// <summary>Keeps the targets of callbacks alive during a call, when only the handle may be in use.</summary>
        internal object Owner { get; set; }

        protected abstract void Free(IntPtr address);

        protected override bool ReleaseHandle()
        {
            Free(handle);
            return true;
        }
    }

    internal sealed class ProgramHandle : Handle
    {
        protected override void Free(IntPtr address) => C.hunch_program_free(address);
    }

    internal sealed class SolverHandle : Handle
    {
        protected override void Free(IntPtr address) => C.hunch_solver_free(address);
    }

    /// <summary>Any thread may use it at any time. Once it is disposed, it does nothing.</summary>
    internal sealed class InterrupterHandle : Handle
    {
        internal void Interrupt()
        {
            try
            {
                C.hunch_interrupter_interrupt(this);
            }
            catch (ObjectDisposedException)
            {
                // There is nothing left to interrupt.
            }
        }

        internal bool Clear()
        {
            try
            {
                return C.hunch_interrupter_clear(this) != 0;
            }
            catch (ObjectDisposedException)
            {
                return false;
            }
        }

        protected override void Free(IntPtr address) => C.hunch_interrupter_free(address);
    }
}
