//! Constraints that say "at most one" pair by pair, as in `:- in(X,B1), in(X,B2), B1 < B2.`
//!
//! Their instances are quadratic in the size of a group. Once the possible atoms are known, a counter for each group
//! says the same in linear space.

use rustc_hash::FxHashMap;

use super::program::{Ground, Node};
use crate::compile::{Atom, Builtin, Expr, Rule, Slot, slots_of};
use crate::error::Result;
use crate::ground::query::{Faults, Join, Match, Planner, Premise};
use crate::ground::{Database, Effort, Status};
use crate::symbol::Symbol;
use crate::syntax::ast::Comparison;

/// One half of such a constraint.
pub(super) struct Exclusion {
    /// The atom, and then the facts that limit it.
    atoms: Vec<Atom>,
    /// The variables that all atoms of a group agree on.
    key: Vec<Expr>,
}

impl Exclusion {
    pub fn of(rule: &Rule, db: &Database) -> Option<Self> {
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
        let mut key = slots(counted);
        let is_exclusion = rule.body.negative.is_empty()
            && one != other
            && key.contains(&one)
            && db.relation(counted.pred).status == Status::Closed
            && !counted.args.iter().any(|arg| arg.contains(&|part| *part == Expr::Any))
            && limits
                .iter()
                .all(|atom| db.relation(atom.pred).is_facts() && slots(atom).iter().all(|slot| key.contains(slot)))
            && rule.body.positive.iter().all(|atom| !(slots(atom).contains(&one) && slots(atom).contains(&other)))
            && without(one).all(|copy| atoms.iter().any(|atom| is_copy(copy, atom)))
            && atoms.iter().all(|atom| without(one).any(|copy| is_copy(copy, atom)));
        key.retain(|&slot| slot != one);
        is_exclusion.then(|| Self { key: key.into_iter().map(Expr::Var).collect(), atoms })
    }

    pub async fn instantiate(
        &self,
        rule: &Rule,
        ground: &mut Ground,
        effort: &mut Effort,
        db: &mut Database,
    ) -> Result<()> {
        let premises = self.atoms.iter().enumerate().map(|(place, atom)| Premise::Atom(Match::possible(atom, place)));
        let (mut join, mut key, control) = (Join::default(), Vec::new(), db.control.clone());
        join.start(
            &Planner::new(premises.collect(), rule.slots, rule.span, db).finish(None, Faults::Overflows),
            &[],
            db,
        );
        let (mut places, first) = (FxHashMap::<Vec<Symbol>, usize>::default(), ground.exclusions.len());
        let work = || {
            while join.next(db)? {
                db.instantiate(&self.key, &join.slots, &mut key);
                let place = places.get(&key).copied().unwrap_or_else(|| {
                    places.insert(key.clone(), ground.exclusions.len());
                    ground.exclusions.push(Vec::<Node>::new());
                    ground.exclusions.len() - 1
                });
                let node = ground.node(self.atoms[0].pred, join.rows[0], db);
                ground.exclusions[place].push(node);
            }
            Ok(())
        };
        control.patiently(work).await?;
        effort.instances = (ground.exclusions.len() - first) as u64;
        Ok(())
    }
}
