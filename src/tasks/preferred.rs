//! clingo's `domRec`: the answer sets that agree with the modifiers on a maximal set of atoms.
//!
//! The atoms with a positive level are decided first, each with its sign, so no answer set does better on a superset of
//! them. Each answer set then demands that the next does better somewhere (Di Rosa, Giunchiglia and Maratea).

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::enumerate::Enumerate;
use super::task::{Departure, Ending, Task};
use crate::base::Lit;
use crate::cdcl::{Bias, Cdcl};
use crate::engine::Engine;
use crate::options::DefaultModifier;
use crate::program::{Compiled, PredId, Role};
use crate::search::shown::shown_preds;
use crate::store::{AtomRef, Database};

/// The predicates that a default modifier applies to.
pub(crate) fn modified_preds(default: DefaultModifier, program: &Compiled) -> Vec<PredId> {
    if default.has_level || default.sign.is_some() { shown_preds(program, !default.is_for_shown) } else { Vec::new() }
}

fn atoms_of(preds: Vec<PredId>, db: &Database) -> impl Iterator<Item = AtomRef> {
    preds.into_iter().flat_map(|pred| (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row }))
}

/// The predicates that it applies to must be closed.
pub(crate) fn apply_default(default: DefaultModifier, program: &Compiled, db: &Database, cdcl: &mut Cdcl) {
    for lit in atoms_of(modified_preds(default, program), db).map(|atom| db.lit(atom)) {
        let sign = default.sign.map(|sign| sign == lit.is_positive());
        cdcl.order.set_bias(lit.var(), Bias { level: default.has_level.into(), sign, factor: 1.0 });
    }
}

pub(crate) struct Preferred {
    default: DefaultModifier,
    guard: Lit,
    /// The level of the last assumption. Only the modifiers that hold there count.
    assumed: Option<u32>,
    /// How many literals were true before the search. Their atoms do not count.
    fixed: usize,
    /// The literals that it would be better to have true, once there is an answer set.
    wanted: Option<Vec<Lit>>,
    /// Takes over if no atom has a level.
    plain: Enumerate,
}

/// A value that modifiers have given, with the priority of the one that counts.
type Ranked<T> = (i64, T);

impl Preferred {
    pub fn new(default: DefaultModifier) -> Self {
        Self { default, guard: Lit::TRUE, assumed: None, fixed: 0, wanted: None, plain: Enumerate::default() }
    }

    fn find_wanted(&self, program: &Compiled, db: &Database, engine: &Engine) -> Vec<Lit> {
        let default = ((i64::MIN, i64::from(self.default.has_level)), (i64::MIN, self.default.sign));
        let mut atoms: BTreeMap<AtomRef, (Ranked<i64>, Ranked<Option<bool>>)> =
            atoms_of(modified_preds(self.default, program), db).map(|atom| (atom, default)).collect();
        let trail = &engine.cdcl.trail;
        let holds = |lit: Lit| trail.is_true(lit) && self.assumed.is_none_or(|level| trail.level_of(lit) <= level);
        for modifier in atoms_of(modifiers(program).map(|pair| pair[0]).collect(), db) {
            let Role::Modifier { target, .. } = program.pred(modifier.pred).role else { continue };
            let Some((args, &[weight, priority, kind])) = db.args(modifier).split_last_chunk() else { continue };
            let Some(atom) = db.find(target, args).filter(|_| holds(db.lit(modifier))) else { continue };
            let [weight, priority] = [weight, priority].map(|number| db.symbols.as_integer(number).unwrap_or(0));
            let (level, sign) = atoms.entry(atom).or_insert(((i64::MIN, 0), (i64::MIN, None)));
            let kind = db.symbols.constant(kind).unwrap_or_default();
            if matches!(kind, "level" | "true" | "false") && priority >= level.0 {
                *level = (priority, weight);
            }
            if matches!(kind, "sign" | "true" | "false") && priority >= sign.0 {
                *sign =
                    (priority, if kind == "sign" { (weight != 0).then_some(weight > 0) } else { Some(kind == "true") });
            }
        }
        let ranked = atoms.into_iter().filter(|(_, (level, _))| level.1 > 0);
        // An atom without a sign is better either way, so that it has to differ.
        let both = ranked.flat_map(|(atom, (_, sign))| {
            [true, false].map(|value| (sign.1 != Some(!value)).then(|| db.lit(atom).with(value)))
        });
        let fixed: FxHashSet<_> = trail.lits()[..self.fixed].iter().chain([&Lit::TRUE]).map(|lit| lit.var()).collect();
        both.flatten().filter(|lit| !fixed.contains(&lit.var())).collect()
    }
}

/// The predicate of each modifier, and that of its atoms.
fn modifiers(program: &Compiled) -> impl Iterator<Item = [PredId; 2]> {
    (0..).map(PredId).zip(&program.preds).filter_map(|(id, pred)| match pred.role {
        Role::Modifier { target, .. } => Some([id, target]),
        _ => None,
    })
}

impl Task for Preferred {
    fn listed(&self, program: &Compiled, _: &Database) -> Vec<PredId> {
        modifiers(program).flatten().collect()
    }

    fn guard(&mut self, engine: &mut Engine) -> Option<Lit> {
        (self.guard, self.assumed) = (engine.cdcl.new_temporary_var().lit(true), None);
        self.fixed = engine.cdcl.trail.lits().len();
        Some(self.guard)
    }

    fn suggest(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        self.assumed.get_or_insert(cdcl.trail.level());
        None
    }

    fn on_model(&mut self, _: bool, program: &Compiled, db: &Database, engine: &mut Engine) -> bool {
        if self.wanted.is_none() {
            self.wanted = Some(self.find_wanted(program, db, engine));
        }
        self.plain.on_model(false, program, db, engine)
    }

    fn leave_model(&mut self, program: &Compiled, db: &mut Database, engine: &mut Engine) -> Departure {
        let Some(wanted) = self.wanted.as_ref().filter(|wanted| !wanted.is_empty()) else {
            return self.plain.leave_model(program, db, engine);
        };
        let missed = wanted.iter().copied().filter(|&lit| engine.cdcl.trail.is_false(lit));
        Departure::Restart(missed.chain([!self.guard]).collect())
    }

    fn on_core(&mut self, core: Vec<usize>) -> Ending {
        self.plain.on_core(core)
    }

    fn can_start_over(&self) -> bool {
        self.wanted.is_none()
    }

    /// A directive could decide an atom against its sign.
    fn follows_directives(&self) -> bool {
        false
    }
}
