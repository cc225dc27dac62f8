using System.Collections.Generic;

namespace Hunch
{
    /// <summary>
    /// Computes <c>@name(...)</c>, and gives any number of terms, where none drops the instance of the rule. A solver
    /// remembers each result, so the same arguments must give the same terms. It runs on the thread that called the
    /// solver. What it throws ends the solver, and becomes the inner exception of a <see cref="HunchException"/>.
    /// </summary>
    public delegate IEnumerable<Term> HostFunction(IReadOnlyList<Term> arguments);
}
