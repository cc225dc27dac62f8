//! What a search has learned, in terms of atoms, so that it outlasts a promotion or a new engine.
//!
//! Learned nogoods follow from the program, whatever its regimes. So they stay true as long as each of their variables
//! keeps its meaning: an atom of the program, a helper that is defined by such atoms, or a conjunction of those.

use super::lazy::name;
use crate::base::{Buffer, Lists, Lit, Var};
use crate::cdcl::{Cdcl, Preference};
use crate::program::{Compiled, Head, PredId, Role};
use crate::store::{Database, Status};
use crate::symbol::Symbol;

enum Meaning {
    None,
    /// The variable's positive literal says that the atom has this value. Its arguments start at this place.
    Atom(PredId, u32, bool),
    All(Box<[Lit]>),
}

pub(crate) struct Learned {
    /// For each variable.
    meanings: Buffer<(Meaning, Preference)>,
    args: Buffer<Symbol>,
    clauses: Lists<Lit>,
    glues: Buffer<u32>,
    /// So many variables stay in the engine.
    kept_vars: usize,
    /// Whether the program has changed so that the nogoods hold only if that engine does.
    pub is_in_doubt: bool,
}

impl Learned {
    /// The search must be on level 0. So many of its variables stay, with their values and their binary clauses.
    pub fn new(cdcl: &Cdcl, kept_vars: usize, program: &Compiled, db: &Database) -> Self {
        let (is_stable, mut args) = (stable_preds(program, db), Buffer::default());
        let meaning = |var: Var| {
            let atom = db.atoms.of(var).find(|atom| is_stable[atom.pred.index()]).filter(|_| var != Lit::TRUE.var());
            let meaning = atom.map_or(Meaning::None, |atom| {
                let start = args.len() as u32;
                args.extend_from_slice(db.args(atom));
                Meaning::Atom(atom.pred, start, db.lit(atom).is_positive())
            });
            (meaning, cdcl.order.preference(var))
        };
        let mut meanings: Buffer<_> = (0..cdcl.trail.vars() as u32).map(Var).map(meaning).collect();
        for (gate, lits) in cdcl.gates.all().filter(|(gate, _)| gate.var().index() >= kept_vars) {
            if let meaning @ Meaning::None = &mut meanings[gate.var().index()].0 {
                *meaning = Meaning::All(lits.into());
            }
        }
        let (clauses, glues) = Default::default();
        let mut kept = Self { meanings, args, clauses, glues, kept_vars, is_in_doubt: false };
        let units = cdcl.trail.lits().iter().map(|lit| (std::slice::from_ref(lit), 1));
        let stays = |lits: &[Lit]| lits.len() <= 2 && lits.iter().all(|lit| lit.var().index() < kept_vars);
        for (lits, glue) in units.chain(cdcl.learned()).filter(|clause| !stays(clause.0)) {
            lits.iter().for_each(|&lit| kept.clauses.push(kept.glues.len(), lit));
            kept.glues.push(glue);
        }
        kept
    }

    /// Moves it to a changed program, which has these numbers for the predicates.
    pub fn follow(&mut self, names: &[Option<PredId>], implies_nogoods: bool) {
        self.is_in_doubt |= !implies_nogoods;
        for (meaning, _) in self.meanings.iter_mut() {
            if let Meaning::Atom(pred, start, value) = *meaning {
                *meaning = names[pred.index()].map_or(Meaning::None, |pred| Meaning::Atom(pred, start, value));
            }
        }
    }

    /// To be called if it is to be restored to another engine than its own.
    pub fn leave_engine(&mut self) {
        self.kept_vars = 0;
        if self.is_in_doubt {
            self.forget_nogoods();
        }
    }

    pub fn forget_nogoods(&mut self) {
        (self.clauses, self.glues) = Default::default();
    }

    /// Hands it all to a search on level 0. `is_passive` tells how to name the atoms of an open predicate.
    pub fn restore(&self, is_passive: impl Fn(PredId) -> bool, program: &Compiled, db: &mut Database, cdcl: &mut Cdcl) {
        let mut is_needed = Buffer::filled(false, self.meanings.len());
        let learned = (0..self.glues.len()).map(|clause| self.clauses.get(clause)).filter(|clause| clause.len() > 1);
        learned.flatten().for_each(|lit| is_needed[lit.var().index()] = true);
        // A conjunction is younger than its parts, unless it is temporary.
        for var in (0..self.meanings.len()).rev() {
            if let (Meaning::All(lits), true) = (&self.meanings[var].0, is_needed[var]) {
                lits.iter().for_each(|lit| is_needed[lit.var().index()] = true);
            }
        }
        let mut new_lits = Buffer::<Option<Lit>>::default();
        let renamed =
            |lit: &Lit, new_lits: &[Option<Lit>]| Some((*new_lits.get(lit.var().index())?)?.with(lit.is_positive()));
        for ((meaning, preference), &is_needed) in self.meanings.iter().zip(&is_needed) {
            let new = match meaning {
                _ if new_lits.len() < self.kept_vars => {
                    new_lits.push(Some(Var(new_lits.len() as u32).lit(true)));
                    continue;
                }
                &Meaning::Atom(pred, start, value) => {
                    let args = &self.args[start as usize..][..program.pred(pred).arity];
                    let lit = match db.find(pred, args) {
                        Some(atom) => Some(db.lit(atom)),
                        None if db.relation(pred).status != Status::Open => Some(Lit::FALSE),
                        None => {
                            is_needed.then(|| name(pred, args, is_passive(pred), db, cdcl)).map(|atom| db.lit(atom))
                        }
                    };
                    lit.map(|lit| lit.with(value))
                }
                Meaning::All(lits) if is_needed => lits
                    .iter()
                    .map(|lit| renamed(lit, &new_lits))
                    .collect::<Option<Vec<_>>>()
                    .map(|lits| cdcl.all(lits)),
                Meaning::All(_) | Meaning::None => None,
            };
            new.into_iter().for_each(|new| cdcl.order.adopt(new, *preference));
            new_lits.push(new);
        }
        for (clause, &glue) in self.glues.iter().enumerate() {
            if let Some(lits) =
                self.clauses.get(clause).iter().map(|lit| renamed(lit, &new_lits)).collect::<Option<Vec<_>>>()
            {
                cdcl.add_learned(&lits, glue);
            }
        }
    }
}

/// For each predicate, whether its atoms mean the same in every regime. A context does not: once all of its possible
/// atoms are known, they count as facts. Nor do the values that an aggregate generates, or what rests on either.
fn stable_preds(program: &Compiled, db: &Database) -> Vec<bool> {
    let mut is_stable = vec![true; program.preds.len()];
    for stratum in &program.strata {
        let is_plain = stratum.rules.iter().map(|&rule| &program.rules[rule]).all(|rule| {
            let is_defined = matches!(rule.head, Head::Normal(_) | Head::Aggregate(_));
            let earlier =
                |pred: PredId| program.stratum_of[pred.index()] <= program.stratum_of[stratum.preds[0].index()];
            let mut read = program.read_by(rule);
            is_defined
                && read.all(|pred| {
                    matches!(program.pred(pred).role, Role::User(_)) || earlier(pred) && is_stable[pred.index()]
                })
        });
        let varies = |pred: &PredId| {
            matches!(
                program.pred(*pred).role,
                Role::Context | Role::Disjunction | Role::Aggregate(crate::program::Aggregate { generates: true, .. })
            )
        };
        let is_plain = is_plain && !stratum.preds.iter().any(varies);
        for &pred in &stratum.preds {
            let is_user = matches!(program.pred(pred).role, Role::User(_));
            is_stable[pred.index()] = db.relation(pred).is_deterministic
                || if is_user { !program.pred(pred).is_dormant } else { is_plain && !program.numbers.is_test(pred) };
        }
    }
    is_stable
}
