//! Atoms as a second view of an integer, for the statements that need the value itself.
//!
//! ```text
//! label(f(X)) :- x(1,X).
//! ```
//!
//! becomes the following, where grounding gives `values` a row for each number that the term `T` may stand for:
//!
//! ```text
//! values(T,_) :- rows(1,T).      atoms(1,V) :- rows(1,T), values(T,V), not not holds(#(T = V)).
//! label(f(X)) :- atoms(1,X).
//! ```
//!
//! So the rules that produce the value stay symbolic. Only in a recursion are its values not known in time.

use super::plan::Origin;
use super::trial::Trial;
use crate::compile::draft::{Draft, DraftHead};
use crate::program::{Atom, Body, Expr, Head, Operation, PredId, Role, Spelling};
use crate::syntax::ast::Comparison;

impl Trial<'_, '_> {
    /// Whether the draft at hand helps to derive the predicate, or offers its values.
    pub fn is_own(&self, pred: PredId) -> bool {
        let atom = self.atom(pred, Vec::new());
        self.heads.iter().any(|&head| head == pred || self.survey.share_loop(&atom, head))
    }

    /// Has the draft at hand get these values as atoms in the next trial.
    pub fn spell(&mut self, origins: impl IntoIterator<Item = Origin>, reason: &'static str) {
        for origin in origins {
            match origin {
                Origin::Column(pred, _) if !self.is_own(pred) && !self.spelled.contains(&pred) => {
                    self.plan.spelled.entry((self.place, pred)).or_insert(reason);
                }
                _ => self.plan.refuse([origin], reason),
            }
        }
    }

    /// Lets values flow into a column. If that is refused, they have to be atoms.
    pub fn flow(&mut self, origins: Vec<Origin>, pred: PredId, column: usize) {
        let target = Origin::Column(pred, column);
        if let Some(reason) = self.plan.refused.get(&target) {
            return self.spell(origins, reason);
        }
        self.plan.columns.insert((pred, column));
        for origin in origins {
            self.plan.flows.insert((origin, target));
            if matches!(origin, Origin::Column(source, _) if self.is_own(source)) {
                self.plan.ties.insert((target, origin));
            }
        }
    }

    /// The draft with atoms in place of the values that it is planned to spell out.
    pub fn with_spelled_values(&mut self, draft: &Draft) -> Draft {
        let planned = self.plan.spelled.range((self.place, PredId(0))..=(self.place, PredId(u32::MAX)));
        self.spelled = planned.map(|(&(_, pred), _)| pred).collect();
        let mut draft = draft.clone();
        for atom in draft.bodies_mut().into_iter().flat_map(|body| &mut body.positive) {
            let has_variable = self.columns(atom).iter().any(|&column| matches!(atom.args[column], Expr::Var(_)));
            if let Some(reason) = self.plan.spelled.get(&(self.place, atom.pred)).filter(|_| has_variable) {
                atom.pred = self.spelling(atom, reason);
            }
        }
        draft
    }

    /// The draft with atoms in place of all values.
    pub fn without_values(&mut self, draft: &Draft, reason: &'static str) -> Draft {
        let mut draft = draft.clone();
        for body in draft.bodies_mut() {
            for atom in body.positive.iter().filter(|atom| self.is_own(atom.pred)).collect::<Vec<_>>() {
                self.plan.refuse_all(atom, reason);
            }
            for atom in body.atoms_mut().filter(|atom| self.numbers.of(atom.pred).is_some()).collect::<Vec<_>>() {
                self.plan.spelled.entry((self.place, atom.pred)).or_insert(reason);
                atom.pred = self.spelling(atom, reason);
            }
        }
        // Several modifiers of one atom must find the same literal.
        if let DraftHead::About(_, subject) = &mut draft.head
            && self.numbers.of(subject.pred).is_some()
        {
            self.plan.spelled.entry((self.place, subject.pred)).or_insert(reason);
            subject.pred = self.whole_spelling(subject.pred, reason);
        }
        draft
    }

    /// A helper with all atoms of an integer predicate.
    pub fn whole_spelling(&mut self, pred: PredId, reason: &'static str) -> PredId {
        self.spelling(&self.atom(pred, vec![Expr::Var(0); self.lowering.program.pred(pred).arity]), reason)
    }

    /// A helper with those atoms of an integer predicate that may match this one.
    fn spelling(&mut self, atom: &Atom, reason: &'static str) -> PredId {
        let is_whole = atom.args.iter().all(|arg| matches!(arg, Expr::Var(_)));
        if let Some(known) = self.numbers.spelled(atom.pred).filter(|_| is_whole) {
            return known;
        }
        let mut head = self.helper(atom.args.clone());
        head.args.iter_mut().for_each(|arg| self.generalise(arg));
        let mut rows = Atom { pred: self.numbers.of(atom.pred).map_or(atom.pred, |own| own.rows), ..head.clone() };
        let mut columns = self.columns(atom);
        columns.retain(|&column| self.may_be_number(&atom.args[column]));
        for &column in &columns {
            rows.args[column] = Expr::Var(self.fresh());
        }
        let (values, mut body, mut tests) = (self.pred(Role::Context, 2), Body::of(rows.clone()), Vec::new());
        for column in columns {
            let (term, value) = (rows.args[column].clone(), head.args[column].clone());
            if let Expr::Var(_) = value {
                self.emit(Head::Normal(self.atom(values, vec![term.clone(); 2])), Body::of(rows.clone()));
                body.positive.push(self.atom(values, vec![term.clone(), value.clone()]));
            }
            tests.push(self.deferred(Operation::Compare(Comparison::Equal), [term, value]));
        }
        self.require(tests, &mut body);
        self.numbers.spellings.push(Spelling { pred: atom.pred, atoms: head.pred, values, is_whole, reason });
        self.emit(Head::Normal(head.clone()), body);
        head.pred
    }

    /// Gives each variable and each wildcard of a pattern a name of its own.
    fn generalise(&mut self, pattern: &mut Expr) {
        match pattern {
            Expr::Var(_) | Expr::Any => *pattern = Expr::Var(self.fresh()),
            _ => pattern.children_mut().iter_mut().for_each(|child| self.generalise(child)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::testing::compiled;

    const PAIRS: &str = "{ x(K,1..500) } = 1 :- K = 1..3. :- x(1,A), x(2,B), A < B.";

    #[test]
    fn a_reader_that_needs_atoms_leaves_the_producer_symbolic() {
        for reader in ["z(f(X)) :- x(1,X).", "z(1..X) :- x(1,X).", "#heuristic x(K,X). [X,true]", "z(X); w :- x(3,X)."]
        {
            let numbers = compiled(&format!("{PAIRS} {reader}")).numbers;
            assert_eq!((numbers.preds.len(), numbers.spellings.len()), (1, 1), "{reader}");
        }
    }

    #[test]
    fn a_value_that_meets_no_other_is_simply_atoms() {
        assert!(compiled("{ x(1..500) } = 1. z(f(X)) :- x(X).").numbers.tests.is_none());
    }
}
