using System;
using System.Collections;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using Hunch.Native;

namespace Hunch
{
    /// <summary>
    /// Rules, facts, constants and directives, parsed once for any number of solvers. A call that fails or is cancelled
    /// leaves the program as it was. Any number of threads may make solvers and copies from it at once, while no call
    /// is changing it.
    /// </summary>
    public sealed partial class LogicProgram : IDisposable
    {
        private readonly ProgramHandle handle;
        private readonly InterrupterHandle interrupter;
        private volatile bool disposed;

        /// <summary>Makes an empty program.</summary>
        public LogicProgram() : this(NewHandle(), new Functions()) { }

        internal LogicProgram(ProgramHandle handle, Functions functions)
        {
            this.handle = handle;
            handle.Owner = this;
            Functions = functions;
            Calls.Check(C.hunch_program_interrupter(handle, out interrupter, out IntPtr error), error);
        }

        internal Functions Functions { get; }

        internal ProgramHandle Handle => disposed ? throw new ObjectDisposedException(nameof(LogicProgram)) : handle;

        /// <summary>Copies the program, so that one encoding can get different facts without a second parse.</summary>
        public LogicProgram Copy()
        {
            Calls.Check(C.hunch_program_copy(Handle, out ProgramHandle copy, out IntPtr error), error);
            return new LogicProgram(copy, Functions);
        }

        /// <summary>Adds statements. The name is what locations call this text, in place of a file.</summary>
        public void AddText(string name, string text, CancellationToken cancellationToken = default)
        {
            byte[] file = Text.CString(name, nameof(name));
            byte[] bytes = Text.Utf8(text, nameof(text));
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_program_add_text(Handle, file, bytes, Calls.Size(bytes), out IntPtr error), error);
            }
        }

        /// <summary>Adds the contents of a file or a resource. They are UTF-8, or UTF-16 with its mark.</summary>
        public void AddBytes(string name, byte[] contents, CancellationToken cancellationToken = default)
        {
            byte[] file = Text.CString(name, nameof(name));
            UIntPtr size = Calls.Size(Calls.NotNull(contents, nameof(contents)));
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_program_add_bytes(Handle, file, contents, size, out IntPtr error), error);
            }
        }

        /// <summary>Adds a file, unless it has been added or included before and has not changed since.</summary>
        public void AddFile(string path, CancellationToken cancellationToken = default)
        {
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_program_add_file(Handle, Text.CString(path, nameof(path)), out IntPtr error), error);
            }
        }

        /// <summary>Adds a fact.</summary>
        public void AddFact(Term atom)
        {
            using (TermList list = Packing.Write(atom, nameof(atom)))
            {
                Calls.Check(C.hunch_program_add_fact(Handle, list[0], out IntPtr error), error);
            }
        }

        /// <summary>Adds facts in one call: all of them, or none.</summary>
        public void AddFacts(IEnumerable<Term> atoms, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(atoms, nameof(atoms)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_program_add_facts(Handle, list.Address, out IntPtr error), error);
            }
        }

        /// <summary>
        /// Adds a fact for each row, in one call: "in" and the row 1, "hall" give <c>in(1,"hall").</c> A row is a
        /// collection of what <see cref="Term.Of"/> takes, or else the only argument of its fact.
        /// </summary>
        public void AddRows(string name, IEnumerable rows, CancellationToken cancellationToken = default)
        {
            string checkedName = Term.Constant(name).Name;
            IEnumerable<Term> atoms = Calls.NotNull(rows, nameof(rows)).Cast<object>().Select(row =>
            {
                IEnumerable values = row is IEnumerable && !(row is string) ? (IEnumerable)row : new[] { row };
                return new Term(TermKind.Function, 0, checkedName, values.Cast<object>().Select(Term.Of).ToArray());
            });
            AddFacts(atoms, cancellationToken);
        }

        /// <summary>Adds rows of integers as facts: "in", 2 and 1, 2, 3, 4 give <c>in(1,2). in(3,4).</c></summary>
        public void AddIntegerFacts(
            string name, int arity, long[] values, CancellationToken cancellationToken = default)
        {
            byte[] predicate = Text.CString(name, nameof(name));
            int count = Calls.NotNull(values, nameof(values)).Length;
            if (arity < 1 || count % arity != 0)
            {
                throw new ArgumentException($"{count} values do not make rows of {arity}", nameof(arity));
            }
            using (CancellableCall call = Begin(cancellationToken))
            {
                int status = C.hunch_program_add_integer_facts(
                    Handle, predicate, (UIntPtr)arity, values, (UIntPtr)(count / arity), out IntPtr error);
                call.Check(status, error);
            }
        }

        /// <summary>Sets a constant. This overrides <c>#const</c>.</summary>
        public void SetConstant(string name, Term value)
        {
            byte[] constant = Text.CString(name, nameof(name));
            using (TermList list = Packing.Write(value, nameof(value)))
            {
                Calls.Check(C.hunch_program_set_constant(Handle, constant, list[0], out IntPtr error), error);
            }
        }

        /// <summary>Sets a constant to a term as in a program, which may use arithmetic and other constants.</summary>
        public void SetConstantText(string name, string text)
        {
            byte[] constant = Text.CString(name, nameof(name));
            byte[] bytes = Text.Utf8(text, nameof(text));
            UIntPtr size = Calls.Size(bytes);
            Calls.Check(C.hunch_program_set_constant_text(Handle, constant, bytes, size, out IntPtr error), error);
        }

        /// <summary>
        /// Adds one <c>#heuristic</c> statement, and gives its number. Directives are numbered from 0 in the order in
        /// which they were added, in text or one by one.
        /// </summary>
        public int AddDirective(string text)
        {
            byte[] bytes = Text.Utf8(text, nameof(text));
            int status = C.hunch_program_add_directive(Handle, bytes, Calls.Size(bytes), out int id, out IntPtr error);
            Calls.Check(status, error);
            return id;
        }

        /// <summary>Removes a directive. Solvers that were made before keep it.</summary>
        public void RemoveDirective(int directive) =>
            Calls.Check(C.hunch_program_remove_directive(Handle, directive, out IntPtr error), error);

        /// <summary>Defines <c>@name(...)</c> for the solvers that are made from now on, or replaces it.</summary>
        public void DefineFunction(string name, HostFunction function)
        {
            byte[] bytes = Text.CString(name, nameof(name));
            Calls.NotNull(function, nameof(function));
            int status = C.hunch_program_define_function(
                Handle, bytes, Callbacks.Function, Functions.Register(function), Callbacks.Release, out IntPtr error);
            Calls.Check(status, error);
        }

        /// <summary>Allows or forbids <c>#include</c> in all later loads. At first only files may include.</summary>
        public void AllowIncludes(bool allowed) =>
            Calls.Check(C.hunch_program_allow_includes(Handle, allowed ? 1 : 0, out IntPtr error), error);

        /// <summary>Limits the time of each later load, and of making each solver. Null lifts the limit.</summary>
        public void SetTimeLimit(TimeSpan? limit) =>
            Calls.Check(C.hunch_program_set_time_limit(Handle, Calls.Limit(limit), out IntPtr error), error);

        /// <summary>Limits the native memory that the program takes. Null lifts the limit.</summary>
        public void SetMemoryLimitBytes(long? limit) =>
            Calls.Check(C.hunch_program_set_memory_limit(Handle, Calls.Limit(limit), out IntPtr error), error);

        /// <summary>Stops the running load, or else the next one. Any thread may call this at any time.</summary>
        public void Interrupt() => interrupter.Interrupt();

        /// <summary>Withdraws an interrupt that no call has seen, and tells whether there was one.</summary>
        public bool ClearInterrupt() => interrupter.Clear();

        /// <summary>Frees the program, and interrupts a running load. Its solvers and copies live on.</summary>
        public void Dispose()
        {
            disposed = true;
            interrupter.Interrupt();
            interrupter.Dispose();
            handle.Dispose();
        }

        private static ProgramHandle NewHandle()
        {
            HunchLibrary.CheckVersion();
            Calls.Check(C.hunch_program_new(out ProgramHandle handle, out IntPtr error), error);
            return handle;
        }

        private CancellableCall Begin(CancellationToken token) => new CancellableCall(interrupter, token);
    }
}
