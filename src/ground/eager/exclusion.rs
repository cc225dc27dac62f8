//! Constraints that say "at most one" pair by pair, as in `:- in(X,B1), in(X,B2), B1 < B2.`
//!
//! Their instances are quadratic in the size of a group. Once the possible atoms are known, a counter for each group
//! says the same in linear space.

use crate::base::reserve;
use rustc_hash::FxHashSet;

use super::program::GroundProgram;
use crate::error::Result;
use crate::join::{Faults, Join, Match, Planner, Premise};
use crate::program::{Atom, Builtin, Expr, PredId, Rule, Slot, slots_of};
use crate::store::{Database, Rows, Status};
use crate::syntax::ast::Comparison;

/// The grouping of the atoms that such a constraint counts.
pub(super) struct Exclusion {
    pred: PredId,
    /// Runs over one half of the constraint: the atom, and then the facts that limit it.
    join: Join,
    /// The variables that all atoms of a group agree on, and their values in each group.
    key: Vec<Expr>,
    groups: Rows,
    /// The groups and the rows that have been paired. A wildcard in a fact may find a pair more than once.
    found: FxHashSet<[u32; 2]>,
}

impl Exclusion {
    pub fn of(rule: &Rule, db: &mut Database) -> Option<Self> {
        let [
            Builtin::Compare(
                Comparison::Less | Comparison::Greater | Comparison::NotEqual,
                Expr::Var(one),
                Expr::Var(other),
                _,
            ),
        ] = rule.body.builtins[..]
        else {
            return None;
        };
        let slots = |atom: &Atom| slots_of(|mut visit| atom.each_slot(&mut visit));
        let without = |slot: Slot| rule.body.positive.iter().filter(move |atom| !slots(atom).contains(&slot));
        let mut atoms: Vec<Atom> = without(other).cloned().collect();
        atoms.sort_by_key(|atom| db.relation(atom.pred).is_facts());
        let (counted, limits) = atoms.split_first()?;
        let is_copy = |copy: &Atom, atom: &Atom| {
            let mut args = atom.args.clone();
            args.iter_mut().for_each(|arg| arg.substitute(&|slot| (slot == one).then_some(Expr::Var(other))));
            copy.pred == atom.pred && copy.args == args
        };
        let mut key = slots_of(|mut visit| atoms.iter().for_each(|atom| atom.each_slot(&mut visit)));
        let is_exclusion = rule.body.negative.is_empty()
            && one != other
            && slots(counted).contains(&one)
            && db.relation(counted.pred).status == Status::Closed
            && !counted.args.iter().any(|arg| arg.contains(&|part| *part == Expr::Any))
            && limits.iter().all(|atom| db.relation(atom.pred).is_facts())
            && rule.body.positive.iter().all(|atom| !(slots(atom).contains(&one) && slots(atom).contains(&other)))
            && without(one).all(|copy| atoms.iter().any(|atom| is_copy(copy, atom)))
            && atoms.iter().all(|atom| without(one).any(|copy| is_copy(copy, atom)));
        key.retain(|&slot| slot != one);
        is_exclusion.then(|| {
            let premises = atoms.iter().enumerate().map(|(place, atom)| Premise::Atom(Match::possible(atom, place)));
            let plan = Planner::new(premises.collect(), rule.slots, rule.span, db).finish(None, Faults::Overflows);
            let mut join = Join::default();
            join.start(&plan, &[], db);
            Self {
                pred: counted.pred,
                join,
                groups: Rows::new(key.len()),
                found: FxHashSet::default(),
                key: key.into_iter().map(Expr::Var).collect(),
            }
        })
    }

    /// Whether most of its atoms are new, so that stating all groups again costs less than the new pairs would.
    pub fn has_doubled(&self, db: &Database) -> bool {
        db.relation(self.pred).rows.len() / 2 > db.relation(self.pred).new_rows().start
    }

    /// Adds the groups to the ground program, and gives their number.
    pub fn run(&mut self, ground: &mut GroundProgram, db: &mut Database) -> Result<u64> {
        let (first, mut key) = (ground.exclusions.len() - self.groups.len() as usize, Vec::new());
        while self.join.next(db)? {
            db.instantiate(&self.key, &self.join.slots, &mut key);
            let node = ground.premise_node(self.pred, self.join.rows[0], db);
            let group = self.groups.insert(&key).0;
            reserve(&mut self.found, 1);
            if self.found.insert([group, self.join.rows[0]]) {
                ground.exclusions.push(first + group as usize, node);
            }
        }
        Ok(self.groups.len().into())
    }
}
