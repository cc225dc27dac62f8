//! What a query asks for.

use crate::program::{Atom, Builtin, Expr, Head, Rule, Slot, Values, slots_of};
use crate::store::{Database, View};
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

/// How many comparisons of one body are looked at for what follows from them.
const MOST_CHAINED: usize = 8;

/// What becomes of an atom that has no row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Absent {
    Fail,
    Pass,
    /// The join stops with [`Found::Unnamed`](super::Found::Unnamed), so that the caller can give it one.
    Ask,
}

/// An atom whose value is to be among `values`.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub atom: Atom,
    pub values: Values,
    pub absent: Absent,
    /// Where to look for it. Without a view it binds nothing.
    pub view: Option<View>,
    /// It binds variables only if nothing else can.
    pub reluctant: bool,
    /// Which of the join's `rows` receives its row.
    pub output: usize,
    /// Each row that matches counts, even if the variables that the caller reads are the same.
    pub distinct: bool,
    /// Only the rows in the join's window for `output` count.
    pub windowed: bool,
    /// The join stops with [`Found::Visit`](super::Found::Visit) before it looks for the atom.
    pub visited: bool,
    /// Its relation is still growing, so its size says nothing.
    pub growing: bool,
    /// It has few rows, and is best searched first.
    pub leads: bool,
}

impl Match {
    /// Any row of a view that has one of the values.
    pub fn new(atom: &Atom, view: View, values: Values, output: usize) -> Self {
        Self {
            atom: atom.clone(),
            values,
            absent: Absent::Fail,
            view: Some(view),
            reluctant: false,
            output,
            distinct: false,
            windowed: false,
            visited: false,
            growing: false,
            leads: false,
        }
    }

    /// Any row at all.
    pub fn possible(atom: &Atom, output: usize) -> Self {
        Self::new(atom, View::All, Values::ANY, output)
    }

    /// A row whose value is among some true ones.
    pub fn holding(atom: &Atom, values: Values, output: usize, db: &Database) -> Self {
        Self::new(atom, if db.relation(atom.pred).is_facts() { View::All } else { View::True }, values, output)
    }

    /// A test of an atom whose variables others bind.
    pub fn test(atom: &Atom, values: Values, absent: Absent) -> Self {
        Self { view: None, absent, ..Self::new(atom, View::All, values, 0) }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Premise {
    Atom(Match),
    /// No row matches the atom, which has a view and wildcards.
    NoAtom(Match),
    /// The premises have no solution for the values of the key. None of them asks the caller anything.
    NoMatch {
        key: Vec<Expr>,
        premises: Vec<Premise>,
        span: Span,
    },
    Builtin(Builtin),
    /// Compares the current value of one of the database's tallies with the term. An equation binds a variable.
    Tally {
        tally: usize,
        key: Vec<Slot>,
        comparison: Comparison,
        term: Expr,
        span: Span,
    },
}

impl Premise {
    pub fn span(&self) -> Span {
        match self {
            Self::Atom(wanted) | Self::NoAtom(wanted) => wanted.atom.span,
            Self::Builtin(builtin) => builtin.span(),
            Self::Tally { span, .. } | Self::NoMatch { span, .. } => *span,
        }
    }

    pub fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::Atom(wanted) | Self::NoAtom(wanted) => wanted.atom.each_slot(visit),
            Self::NoMatch { key, .. } => key.iter().for_each(|term| term.each_slot(visit)),
            Self::Builtin(builtin) => builtin.each_slot(visit),
            Self::Tally { key, term, .. } => {
                key.iter().copied().for_each(&mut *visit);
                term.each_slot(visit);
            }
        }
    }
}

/// The built-ins of a rule, its negative literals on facts, and what `positive` makes of each positive atom.
pub(crate) fn rule_premises(
    rule: &Rule,
    db: &Database,
    positive: impl Fn(usize, &Atom) -> Option<Match>,
) -> Vec<Premise> {
    let builtins = rule.body.builtins.iter().cloned().map(Premise::Builtin);
    let atoms = rule.body.positive.iter().enumerate().filter_map(|(place, atom)| positive(place, atom));
    let on_facts = rule.body.negative.iter().filter(|negative| db.relation(negative.atom.pred).is_facts());
    let tests = on_facts.map(|negative| match negative.twice {
        true => Match::test(&negative.atom, Values::T, Absent::Fail),
        false => Match::test(&negative.atom, Values::F, Absent::Pass),
    });
    let mut premises = builtins.chain(atoms.chain(tests).map(Premise::Atom)).collect();
    add_transitive(&mut premises);
    premises
}

/// The slots that are read once an instance of the rule is found.
pub(crate) fn rule_outputs(rule: &Rule, db: &Database) -> Vec<Slot> {
    let negative =
        rule.body.negative.iter().map(|negative| &negative.atom).filter(|atom| !db.relation(atom.pred).is_facts());
    slots_of(|mut visit| {
        negative.chain(rule.head.atom()).for_each(|atom| atom.each_slot(&mut visit));
        if let Head::External(_, value) = &rule.head {
            value.each_slot(&mut visit);
        }
    })
}

/// Adds `X < Z` wherever `X < Y` and `Y < Z` are among the premises, so that a hopeless search for `Y` is not begun.
fn add_transitive(premises: &mut Vec<Premise>) {
    let less = |premise: &Premise| match *premise {
        Premise::Builtin(Builtin::Compare(Comparison::Less, Expr::Var(low), Expr::Var(high), span))
        | Premise::Builtin(Builtin::Compare(Comparison::Greater, Expr::Var(high), Expr::Var(low), span)) => {
            Some((low, high, span))
        }
        _ => None,
    };
    let given: Vec<_> = premises.iter().filter_map(less).take(MOST_CHAINED).collect();
    for &(low, middle, span) in &given {
        let follows = given.iter().filter(|next| next.0 == middle);
        let compare =
            |high| Premise::Builtin(Builtin::Compare(Comparison::Less, Expr::Var(low), Expr::Var(high), span));
        premises.extend(follows.map(|next| compare(next.1)));
    }
}
