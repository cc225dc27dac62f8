using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using Hunch.Native;

namespace Hunch
{
    /// <summary>Searches for the answer sets of a program. It takes one call at a time, from any thread.</summary>
    /// <remarks>
    /// A solver is always in one <i>search</i>: a walk through the answer sets under the current assumptions and
    /// externals. Changing those starts a new search, which keeps what has been grounded and learned. A call that is
    /// cancelled, or throws a <see cref="HunchException"/> that is resumable, can be repeated and loses nothing.
    /// </remarks>
    public sealed partial class Solver : IDisposable
    {
        private readonly SolverHandle handle;
        private readonly InterrupterHandle interrupter;
        private readonly Functions functions;
        private volatile bool disposed;

        /// <summary>What the positions in a core refer to.</summary>
        private Assumption[] assumptions = Array.Empty<Assumption>();

        /// <summary>Checks and compiles a program. The solver depends on neither argument afterwards.</summary>
        public Solver(LogicProgram program, SolverOptions options = null)
        {
            ProgramHandle source = Calls.NotNull(program, nameof(program)).Handle;
            Calls.Check(C.hunch_options_new(out IntPtr settings, out IntPtr error), error);
            try
            {
                options?.WriteTo(settings);
                Calls.Check(C.hunch_solver_new(source, settings, out handle, out error), error);
            }
            finally
            {
                C.hunch_options_free(settings);
            }
            functions = program.Functions;
            handle.Owner = new object[] { this, functions };
            Calls.Check(C.hunch_solver_interrupter(handle, out interrupter, out error), error);
            IntPtr data = Callbacks.Register(this);
            int status = C.hunch_solver_on_warning(handle, Callbacks.Warning, data, Callbacks.Release, out error);
            Calls.Check(status, error);
            data = Callbacks.Register(this);
            status = C.hunch_solver_on_progress(handle, Callbacks.Progress, data, Callbacks.Release, out error);
            Calls.Check(status, error);
        }

        private delegate int Maker(SolverHandle solver, out IntPtr result, out IntPtr error);

        /// <summary>
        /// Raised for each warning during a call that grounds or searches, on the caller's thread. What a handler
        /// throws comes out of that call, and the solver can go on afterwards.
        /// </summary>
        public event EventHandler<Warning> Warned;

        /// <summary>Raised like <see cref="Warned"/>, about ten times a second during a call.</summary>
        public event EventHandler<Statistics> Progressed;

        /// <summary>Whether this search is known to have no further model.</summary>
        public bool IsExhausted
        {
            get
            {
                Calls.Check(C.hunch_solver_is_exhausted(Handle, out int exhausted, out IntPtr error), error);
                return exhausted != 0;
            }
        }

        /// <summary>What this search yields. A query in the program makes it cautious.</summary>
        public EnumMode EnumMode
        {
            get
            {
                Calls.Check(C.hunch_solver_enum_mode(Handle, out int mode, out IntPtr error), error);
                return (EnumMode)mode;
            }
        }

        private SolverHandle Handle => disposed ? throw new ObjectDisposedException(nameof(Solver)) : handle;

        /// <summary>Runs to the next model of this search, or gives null if there is no further one.</summary>
        public Model Solve(CancellationToken cancellationToken = default) =>
            Read(C.hunch_solver_solve, C.hunch_model_free, Model.Read, cancellationToken);

        /// <summary>
        /// The remaining models of this search. Each is searched for only when it is asked for, and is given only once.
        /// With costs, each is better than the one before.
        /// </summary>
        public IEnumerable<Model> Models(CancellationToken cancellationToken = default)
        {
            for (Model model = Solve(cancellationToken); model != null; model = Solve(cancellationToken))
            {
                yield return model;
            }
        }

        /// <summary>The latest model of this search, or null. It is optimal once an optimisation has ended.</summary>
        public Model GetModel() => Read(C.hunch_solver_model, C.hunch_model_free, Model.Read);

        /// <summary>Changes what a search yields, and starts a new one.</summary>
        public void SetEnumMode(EnumMode mode) =>
            Calls.Check(C.hunch_solver_set_enum_mode(Handle, (int)mode, out IntPtr error), error);

        /// <summary>Starts a new search. The assumptions replace earlier ones, so giving none starts over.</summary>
        public void Assume(params Assumption[] assumptions) => Assume(assumptions, CancellationToken.None);

        /// <summary>Starts a new search under these assumptions, which replace earlier ones.</summary>
        public void Assume(IEnumerable<Assumption> assumptions, CancellationToken cancellationToken = default)
        {
            Assumption[] copy = Calls.NotNull(assumptions, nameof(assumptions)).ToArray();
            using (TermList list = Packing.Write(copy.Select(assumption => assumption?.Atom), nameof(assumptions)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                IntPtr[] atoms = copy.Select((_, index) => list[index]).ToArray();
                int[] values = Array.ConvertAll(copy, assumption => Code(assumption.Value));
                int status = C.hunch_solver_assume(Handle, atoms, values, Calls.Size(copy), out IntPtr error);
                // Before the check, since the library may have taken them although an event handler threw.
                if (status == 0)
                {
                    this.assumptions = copy;
                }
                call.Check(status, error);
            }
        }

        /// <summary>
        /// Makes an <c>#external</c> atom true or false, or with null leaves it to the search. A new search starts,
        /// under the same assumptions.
        /// </summary>
        public void SetExternal(Term atom, bool? value, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(atom, nameof(atom)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_set_external(Handle, list[0], Code(value), out IntPtr error), error);
            }
        }

        /// <summary>
        /// Assumptions that together rule out every answer set, in the order in which they were given. There are none
        /// if the program itself has no answer set. This takes no further search.
        /// </summary>
        /// <exception cref="InvalidOperationException">The search has not ended without an answer set.</exception>
        public IReadOnlyList<Assumption> GetCore() => Read(C.hunch_solver_core, C.hunch_core_free, Blamed);

        /// <summary>A core from which no assumption can be left out. This takes up to one search for each.</summary>
        public IReadOnlyList<Assumption> FindMinimalCore(CancellationToken cancellationToken = default) =>
            Read(C.hunch_solver_minimal_core, C.hunch_core_free, Blamed, cancellationToken);

        /// <summary>
        /// Assumptions, values of externals, and instances of constraints and of choice bounds that have no answer set
        /// together, and of which none can be left out.
        /// </summary>
        /// <exception cref="InvalidOperationException">The search has not ended without an answer set.</exception>
        public IReadOnlyList<Reason> Explain(CancellationToken cancellationToken = default) =>
            Read(C.hunch_solver_explain, C.hunch_reasons_free, Reason.ReadAll, cancellationToken);

        /// <summary>
        /// The next minimal set of choices without which there is an answer set, or null after the last. The choices
        /// are the assumptions and the externals that were set, but for those on the kept atoms. A new search, or other
        /// kept atoms, start the listing over.
        /// </summary>
        /// <exception cref="InvalidOperationException">The search has not ended without an answer set.</exception>
        public IReadOnlyList<Reason> FindNextRepair(
            IEnumerable<Term> kept = null, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(kept ?? Array.Empty<Term>(), nameof(kept)))
            {
                return Read(
                    (SolverHandle solver, out IntPtr result, out IntPtr error) =>
                        C.hunch_solver_next_repair(solver, list.Address, out result, out error),
                    C.hunch_reasons_free,
                    Reason.ReadAll,
                    cancellationToken);
            }
        }

        /// <summary>
        /// One page of the atoms of a predicate that its rules could derive: at most <paramref name="count"/>, from
        /// position <paramref name="first"/> on. A leading <c>-</c> in the name is classical negation.
        /// </summary>
        public IReadOnlyList<Term> GetPossibleAtoms(
            string name, int arity, int first, int count, CancellationToken cancellationToken = default)
        {
            if (arity < 0 || first < 0 || count < 0)
            {
                string culprit = arity < 0 ? nameof(arity) : first < 0 ? nameof(first) : nameof(count);
                throw new ArgumentOutOfRangeException(culprit);
            }
            byte[] text = Text.CString(name, nameof(name));
            return Read(
                (SolverHandle solver, out IntPtr result, out IntPtr error) => C.hunch_solver_possible_atoms(
                    solver, text, (UIntPtr)arity, (UIntPtr)first, (UIntPtr)count, out result, out error),
                C.hunch_list_free,
                Packing.Read,
                cancellationToken);
        }

        /// <summary>
        /// The shown atoms that are in some answer set under the assumptions, whatever its costs. A new search starts
        /// afterwards. If there is no answer set, the result is null and a core can be read.
        /// </summary>
        public Model FindBraveConsequences(CancellationToken cancellationToken = default) =>
            Read(C.hunch_solver_brave_consequences, C.hunch_model_free, Model.Read, cancellationToken);

        /// <summary>Like <see cref="FindBraveConsequences"/>, for the shown atoms in every answer set.</summary>
        public Model FindCautiousConsequences(CancellationToken cancellationToken = default) =>
            Read(C.hunch_solver_cautious_consequences, C.hunch_model_free, Model.Read, cancellationToken);

        /// <summary>The consequences among the atoms of predicates such as "pick/1 -open/2", shown or not.</summary>
        public Model FindConsequencesOf(EnumMode mode, string predicates, CancellationToken cancellationToken = default)
        {
            byte[] text = Text.CString(predicates, nameof(predicates));
            return Read(
                (SolverHandle solver, out IntPtr result, out IntPtr error) =>
                    C.hunch_solver_consequences_of(solver, (int)mode, text, out result, out error),
                C.hunch_model_free,
                Model.Read,
                cancellationToken);
        }

        /// <summary>Takes one step: a decision with its propagation, or a conflict with its backjump.</summary>
        public Step TakeStep(CancellationToken cancellationToken = default) =>
            Read(C.hunch_solver_step, C.hunch_step_free, step => Step.Read(new Fields(step)), cancellationToken);

        /// <summary>The value that an atom has now, whether it is shown or not.</summary>
        public Value GetValue(Term atom, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(atom, nameof(atom)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_value(Handle, list[0], out int value, out IntPtr error), error);
                return (Value)value;
            }
        }

        /// <summary>Decides an atom as a directive would, and propagates. The decision may be undone later.</summary>
        /// <exception cref="InvalidOperationException">
        /// The atom cannot be decided any more, the next step is a conflict, or the search is at a model or exhausted.
        /// </exception>
        public void Decide(Term atom, bool value, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(atom, nameof(atom)))
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_decide(Handle, list[0], Code(value), out IntPtr error), error);
            }
        }

        /// <summary>Adds one <c>#heuristic</c> without a modifier to this solver alone, and gives its number.</summary>
        public int AddDirective(string text, CancellationToken cancellationToken = default)
        {
            byte[] bytes = Text.Utf8(text, nameof(text));
            UIntPtr size = Calls.Size(bytes);
            using (CancellableCall call = Begin(cancellationToken))
            {
                call.Check(C.hunch_solver_add_directive(Handle, bytes, size, out int number, out IntPtr error), error);
                return number;
            }
        }

        /// <summary>Removes a directive from this solver alone. Its decisions stand.</summary>
        public void RemoveDirective(int directive) =>
            Calls.Check(C.hunch_solver_remove_directive(Handle, directive, out IntPtr error), error);

        /// <summary>At most so many of the decisions that directives could make now, best first.</summary>
        public IReadOnlyList<Step.Decision> GetBestDirectives(int most, CancellationToken cancellationToken = default)
        {
            if (most < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(most));
            }
            return Read(
                (SolverHandle solver, out IntPtr result, out IntPtr error) =>
                    C.hunch_solver_best_directives(solver, (UIntPtr)most, out result, out error),
                C.hunch_decisions_free,
                record => new Fields(record).Records(step => (Step.Decision)Step.Read(step)),
                cancellationToken);
        }

        /// <summary>For each directive whose head matches the atom, what keeps it from deciding the atom now.</summary>
        public IReadOnlyList<Obstacle> WhyNot(Term atom, CancellationToken cancellationToken = default)
        {
            using (TermList list = Packing.Write(atom, nameof(atom)))
            {
                return Read(
                    (SolverHandle solver, out IntPtr result, out IntPtr error) =>
                        C.hunch_solver_why_not(solver, list[0], out result, out error),
                    C.hunch_obstacles_free,
                    record => new Fields(record).Records(obstacle => new Obstacle(obstacle)),
                    cancellationToken);
            }
        }

        /// <summary>The totals of the work done so far.</summary>
        public Statistics GetStatistics() =>
            Read(C.hunch_solver_statistics, C.hunch_statistics_free, record => new Statistics(new Fields(record)));

        /// <summary>The work done so far for each directive and each rule.</summary>
        public Profile GetProfile() =>
            Read(C.hunch_solver_profile, C.hunch_profile_free, record => new Profile(new Fields(record)));

        /// <summary>Limits the time of each later call. Null lifts the limit.</summary>
        public void SetTimeLimit(TimeSpan? limit) =>
            Calls.Check(C.hunch_solver_set_time_limit(Handle, Calls.Limit(limit), out IntPtr error), error);

        /// <summary>Limits the conflicts of each later call. Null lifts the limit.</summary>
        public void SetConflictLimit(long? limit) =>
            Calls.Check(C.hunch_solver_set_conflict_limit(Handle, Calls.Limit(limit), out IntPtr error), error);

        /// <summary>
        /// Stops the running call, or else the next that grounds or searches. Any thread and any callback may call this
        /// at any time, even after disposal.
        /// </summary>
        public void Interrupt() => interrupter.Interrupt();

        /// <summary>Withdraws an interrupt that came too late for its call, and tells whether there was one.</summary>
        public bool ClearInterrupt() => interrupter.Clear();

        /// <summary>Frees the solver. A running call is interrupted, and the memory goes when it returns.</summary>
        public void Dispose()
        {
            disposed = true;
            interrupter.Interrupt();
            interrupter.Dispose();
            handle.Dispose();
        }

        internal void RaiseWarning(IntPtr record) => Warned?.Invoke(this, new Warning(new Fields(record)));

        internal void RaiseProgress(IntPtr record) => Progressed?.Invoke(this, new Statistics(new Fields(record)));

        private static int Code(bool? value) =>
            (int)(value == null ? Value.Unassigned : value.Value ? Value.True : Value.False);

        private Assumption[] Blamed(IntPtr core) => new Fields(core).Items(positions => assumptions[positions.Int64()]);

        private CancellableCall Begin(CancellationToken token) => new CancellableCall(interrupter, token);

        /// <summary>Makes an owned result, reads it and frees it.</summary>
        private T Read<T>(Maker make, Action<IntPtr> free, Func<IntPtr, T> read, CancellationToken token = default)
        {
            IntPtr result = IntPtr.Zero;
            try
            {
                using (CancellableCall call = Begin(token))
                {
                    call.Check(make(Handle, out result, out IntPtr error), error);
                }
                return read(result);
            }
            finally
            {
                free(result);
            }
        }
    }
}
