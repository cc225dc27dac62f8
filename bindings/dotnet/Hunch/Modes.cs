namespace Hunch
{
    /// <summary>What a search yields.</summary>
    public enum EnumMode
    {
        /// <summary>Answer sets, or cautious consequences if the program has a query.</summary>
        Auto = 0,
        /// <summary>Growing sets of shown atoms. The last holds those that are in some answer set.</summary>
        Brave = 1,
        /// <summary>Shrinking sets of shown atoms. The last holds those that are in every answer set.</summary>
        Cautious = 2,
    }

    /// <summary>What <see cref="Solver.List"/> gives.</summary>
    public enum Listing
    {
        /// <summary>The atoms of the answer set that the search stands at, whether they are shown or not.</summary>
        TrueAtoms = 0,
        /// <summary>The terms that <c>#show term : body.</c> shows in that answer set.</summary>
        TrueTerms = 1,
        /// <summary>The terms that such statements could show.</summary>
        PossibleTerms = 2,
        /// <summary>The atoms that grounding has found to be facts.</summary>
        Facts = 3,
        /// <summary>The atoms that are external.</summary>
        Externals = 4,
        /// <summary>A pair of name and arity for each predicate that the program mentions.</summary>
        Predicates = 5,
        /// <summary>The same for those that are shown.</summary>
        ShownPredicates = 6,
        /// <summary>A pair of name and value for each constant.</summary>
        Constants = 7,
        /// <summary>Under keep-scripts: the language, code, file and line of each <c>#script</c>.</summary>
        Scripts = 8,
    }

    /// <summary>How rules are instantiated.</summary>
    public enum Grounding
    {
        /// <summary>Small rules in full and large ones on demand.</summary>
        Auto,
        /// <summary>On demand wherever possible.</summary>
        Lazy,
        /// <summary>In full before the search.</summary>
        Eager,
    }

    /// <summary>How far the search follows <c>#heuristic</c> directives.</summary>
    public enum DirectiveMode
    {
        /// <summary>Every decision follows a directive if one is applicable.</summary>
        Strict,
        /// <summary>The directives and the solver's own order take turns between restarts.</summary>
        Alternate,
        /// <summary>All directives are ignored.</summary>
        Off,
    }

    /// <summary>When the search starts over.</summary>
    public enum Restarts
    {
        /// <summary>Adaptive and Luby restarts in turns.</summary>
        Auto,
        /// <summary>Never.</summary>
        None,
        /// <summary>After the restart interval times the Luby sequence.</summary>
        Luby,
        /// <summary>After the restart interval, which grows by half each time.</summary>
        Geometric,
        /// <summary>When the recently learned nogoods are worse than usual.</summary>
        Adaptive,
    }

    /// <summary>What becomes of <c>#minimize</c>, <c>#maximize</c> and weak constraints.</summary>
    public enum OptMode
    {
        /// <summary>Each answer set is better than the one before, and the last is optimal.</summary>
        Opt,
        /// <summary>The same, and then every optimal answer set.</summary>
        OptN,
        /// <summary>They are ignored.</summary>
        Ignore,
        /// <summary>Every answer set within the bound on the costs, with its costs.</summary>
        Enum,
    }
}
