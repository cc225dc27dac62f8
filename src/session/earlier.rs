//! The answer from before a change to the program, which the next search begins with.
//!
//! Its guessed atoms get some activity and the phase true, and the other guessed atoms the phase false. So the fallback
//! decides them first, keeps each one that it can, and then completes the rest.

use std::collections::BTreeSet;

use crate::base::Buffer;
use crate::cdcl::Trail;
use crate::error::Result;
use crate::program::{Compiled, PredId, Role, Rule};
use crate::search::locate::locate;
use crate::search::model::Model;
use crate::search::state::State;
use crate::store::{AtomRef, Database};
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::Signature;

/// Its true atoms. They go by name, so further changes can come before a search.
#[derive(Default)]
pub(super) struct EarlierAnswer {
    preds: Buffer<Signature>,
    args: Buffer<Symbol>,
    /// Those of the new program, once the search has begun to take the answer up.
    guessed: Option<BTreeSet<PredId>>,
}

/// The predicates that a rule of the program leaves a choice about.
fn open_to_choice(program: &Compiled, db: &Database) -> BTreeSet<PredId> {
    let varies = |pred: PredId| matches!(program.pred(pred).role, Role::User(_)) && !db.relation(pred).is_facts();
    let guesses = |rule: &&Rule| rule.head.is_choice() || rule.body.negative.iter().any(|each| varies(each.atom.pred));
    let heads = program.guessing_rules().filter(guesses).filter_map(|rule| Some(rule.head.atom()?.pred));
    heads
        .filter(|&pred| varies(pred) && !program.pred(pred).is_dormant)
        .chain(program.guessed_above.iter().copied())
        .collect()
}

fn atoms_among<'a>(preds: &'a BTreeSet<PredId>, db: &'a Database) -> impl Iterator<Item = AtomRef> + 'a {
    preds.iter().flat_map(|&pred| (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row }))
}

impl EarlierAnswer {
    /// The answer that a search stands at.
    pub fn on(trail: &Trail, program: &Compiled, db: &Database) -> Self {
        let mut answer = Self::default();
        for atom in atoms_among(&open_to_choice(program, db), db).filter(|&atom| trail.is_true(db.lit(atom))) {
            answer.add(atom.pred, db.args(atom), program);
        }
        answer
    }

    /// What is shown of one that the search has left.
    pub fn shown(model: &Model, program: &Compiled, db: &mut Database) -> Self {
        let mut answer = Self::default();
        for (pred, args) in model.own().iter().filter_map(|atom| locate(atom, program, db).ok()?) {
            answer.add(pred, &args, program);
        }
        answer
    }

    fn add(&mut self, pred: PredId, args: &[Symbol], program: &Compiled) {
        if let Role::User(signature) = program.pred(pred).role {
            self.preds.push(signature);
            self.args.extend_from_slice(args);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.preds.is_empty()
    }

    /// What is left of it for yet another program.
    pub fn carried(self) -> Self {
        Self { guessed: None, ..self }
    }

    /// Hands it over to a search on level 0, which leaves it empty. This goes on after a stop.
    pub fn prefer(&mut self, state: &mut State, program: &Compiled, db: &mut Database) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let (prober, cdcl) = (&mut state.lazy.prober, &mut state.engine.cdcl);
        let guessed = self.guessed.get_or_insert_with(|| {
            let guessed = open_to_choice(program, db);
            atoms_among(&guessed, db).for_each(|atom| cdcl.order.set_phase(!db.lit(atom)));
            guessed
        });
        while let Some(&signature) = self.preds.last() {
            db.pay(1, Span::default())?;
            let start = self.args.len() - signature.arity;
            if let Some(pred) = program.find_pred(signature).filter(|pred| guessed.contains(pred))
                && let Some(atom) = prober.resolve(pred, &self.args[start..], program, db, cdcl)?
                && cdcl.trail.is_unassigned(db.lit(atom))
            {
                cdcl.order.boost(db.lit(atom).var(), 1.0);
                cdcl.order.set_phase(db.lit(atom));
            }
            self.preds.pop();
            self.args.truncate(start);
        }
        *self = Self::default();
        Ok(())
    }
}
