using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using Hunch.Native;

namespace Hunch
{
    // The calls that are about costs.
    public sealed partial class Solver
    {
        /// <summary>
        /// Searches for better models until the best is proven optimal, or a limit, an interrupt or the token ends the
        /// call, and gives the best of this search, or null if there is no answer set. Those throw only while there is
        /// no model, or if the token is cancelled before the call. A further call goes on from there.
        /// </summary>
        public Model Improve(CancellationToken cancellationToken = default) =>
            Read(C.hunch_solver_improve, C.hunch_model_free, Model.Read, cancellationToken);

        /// <summary>At most so many models of the least costs, best first. A new search starts afterwards.</summary>
        public IReadOnlyList<Model> FindBestModels(int most, CancellationToken cancellationToken = default)
        {
            if (most < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(most));
            }
            return Read(
                (SolverHandle solver, out IntPtr result, out IntPtr error) =>
                    C.hunch_solver_best_models(solver, (UIntPtr)most, out result, out error),
                C.hunch_models_free,
                record => new Fields(record).Items(models => Model.Read(models.Pointer())),
                cancellationToken);
        }

        /// <summary>The priorities of the costs, highest first. This grounds the program.</summary>
        public IReadOnlyList<long> GetPriorities(CancellationToken cancellationToken = default) =>
            Read(C.hunch_solver_priorities, C.hunch_integers_free, Integers, cancellationToken);

        /// <summary>
        /// For each priority, what an optimal model costs there at least. There are none until this search has a model.
        /// </summary>
        public IReadOnlyList<long> GetLowerBounds() =>
            Read(C.hunch_solver_lower_bounds, C.hunch_integers_free, Integers);

        /// <summary>
        /// Starts a new search. From now on, models cost at most this much: lexicographically, from the highest
        /// priority on. Giving no costs lifts the bound.
        /// </summary>
        public void SetCostBound(params long[] bound)
        {
            UIntPtr count = Calls.Size(Calls.NotNull(bound, nameof(bound)));
            Calls.Check(C.hunch_solver_set_cost_bound(Handle, bound, count, out IntPtr error), error);
        }

        /// <summary>
        /// Starts a new search that tries these values first, until it has a model. Unlike assumptions they give way
        /// where they must. To start from a model, give its atoms as true.
        /// </summary>
        public void StartFrom(IEnumerable<Assumption> values)
        {
            Assumption[] copy = Calls.NotNull(values, nameof(values)).ToArray();
            using (TermList list = Packing.Write(copy.Select(value => value?.Atom), nameof(values)))
            {
                IntPtr[] atoms = copy.Select((_, index) => list[index]).ToArray();
                int[] codes = Array.ConvertAll(copy, value => Code(value.Value));
                Calls.Check(C.hunch_solver_start_from(Handle, atoms, codes, Calls.Size(copy), out IntPtr error), error);
            }
        }

        private static long[] Integers(IntPtr record) => new Fields(record).Items(values => values.Int64());
    }
}
