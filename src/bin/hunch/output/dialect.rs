//! The words in which clingo's two text formats differ.

pub struct Dialect {
    /// Starts each line that is neither an answer nor the result.
    pub comment: &'static str,
    /// The width of the names in the summary.
    pub name_width: usize,
    pub before_atoms: &'static str,
    /// Follows each atom, unless the user gives a format.
    pub after_atom: &'static str,
    pub before_costs: &'static str,
    /// The line for a result, if it has one.
    pub result: fn(&'static str) -> Option<&'static str>,
}

pub const DEFAULT: Dialect = Dialect {
    comment: "",
    name_width: 13,
    before_atoms: "",
    after_atom: "",
    before_costs: "Optimization: ",
    result: Some,
};

/// The format of the ASP Competitions, in which an answer is a list of facts.
pub const COMPETITION: Dialect = Dialect {
    comment: "% ",
    name_width: 15,
    before_atoms: "ANSWER\n",
    after_atom: ".",
    before_costs: "COST ",
    result: |result| match result {
        "SATISFIABLE" => None,
        "UNSATISFIABLE" => Some("INCONSISTENT"),
        "OPTIMUM FOUND" => Some("OPTIMUM"),
        _ => Some(result),
    },
};
