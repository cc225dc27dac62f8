using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using Hunch.Native;

namespace Hunch
{
    /// <summary>An answer set, or a set of consequences: an immutable copy that outlives its solver.</summary>
    public sealed class Model
    {
        private readonly Term[] atoms;
        private HashSet<Term> index;

        private Model(IntPtr model)
        {
            Calls.Check(C.hunch_model_atoms(model, out IntPtr list, out IntPtr error), error);
            using (new TermList(list))
            {
                atoms = Packing.Read(list);
            }
            Atoms = Array.AsReadOnly(atoms);
            long count = (long)C.hunch_model_cost_count(model);
            Costs = Array.AsReadOnly(new Fields(C.hunch_model_costs(model)).Repeat(count, costs => costs.Int64()));
            IsOptimal = C.hunch_model_is_optimal(model) != 0;
        }

        /// <summary>The shown atoms and terms, each once, with those of one predicate next to each other.</summary>
        public IReadOnlyList<Term> Atoms { get; }

        /// <summary>The costs, from the highest priority to the lowest, if the program optimises.</summary>
        public IReadOnlyList<long> Costs { get; }

        /// <summary>Whether the costs were proven to be the least when the solver gave out this model.</summary>
        public bool IsOptimal { get; }

        /// <summary>The shown atoms of one predicate. A leading <c>-</c> in the name is classical negation.</summary>
        public IReadOnlyList<Term> AtomsOf(string name, int arity)
        {
            Calls.NotNull(name, nameof(name));
            return Array.FindAll(atoms, atom => atom.Matches(name, arity));
        }

        /// <summary>The arguments of a predicate over integers: <c>in(1,2) in(3,4)</c> gives 1, 2, 3, 4.</summary>
        /// <exception cref="InvalidOperationException">An argument is no integer.</exception>
        public long[] IntegersOf(string name, int arity) =>
            AtomsOf(name, arity).SelectMany(atom => atom.Arguments).Select(argument => argument.AsInt64()).ToArray();

        /// <summary>The arguments of each shown atom of one predicate, as their <see cref="Term.Value"/>.</summary>
        public IReadOnlyList<object[]> RowsOf(string name, int arity) =>
            AtomsOf(name, arity).Select(atom => atom.Arguments.Select(term => term.Value).ToArray()).ToArray();

        /// <summary>The shown atoms as they are written in a program.</summary>
        public IReadOnlyList<string> GetTexts() => Array.ConvertAll(atoms, atom => atom.ToString());

        /// <summary>Whether an atom is among the shown ones. After the first call, this takes constant time.</summary>
        public bool Contains(Term atom) =>
            LazyInitializer.EnsureInitialized(ref index, () => new HashSet<Term>(atoms)).Contains(atom);

        /// <summary>The atoms, separated by spaces.</summary>
        public override string ToString() => string.Join(" ", Atoms);

        internal static Model Read(IntPtr model) => model == IntPtr.Zero ? null : new Model(model);
    }
}
