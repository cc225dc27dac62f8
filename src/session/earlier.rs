//! The answer from before a change to the program, which the next search begins with.
//!
//! Its guessed atoms get some activity and the phase true, and the other guessed atoms the phase false. So the fallback
//! decides them first, keeps each one that it can, and then completes the rest.

use crate::base::Buffer;
use crate::cdcl::Trail;
use crate::error::Result;
use crate::ground::guessed_in_layers;
use crate::program::{Compiled, Head, PredId, Role};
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
    /// For each predicate of the new program, once the search has begun to take the answer up.
    is_guessed: Vec<bool>,
}

/// For each predicate, whether a rule of the program leaves a choice about it.
fn guessed_preds(program: &Compiled, db: &Database) -> Vec<bool> {
    let mut is_guessed = vec![false; program.preds.len()];
    for rule in &program.rules {
        let varies = |pred: PredId| matches!(program.pred(pred).role, Role::User(_)) && !db.relation(pred).is_facts();
        let guesses = match &rule.head {
            Head::Normal(_) => rule.body.negative.iter().any(|negative| varies(negative.atom.pred)),
            head => head.is_choice(),
        };
        if let Some(head) = rule.head.atom().filter(|head| guesses && varies(head.pred)) {
            is_guessed[head.pred.index()] = !program.pred(head.pred).is_dormant;
        }
    }
    guessed_in_layers(program).for_each(|pred| is_guessed[pred.index()] = true);
    is_guessed
}

fn atoms_among<'a>(is_wanted: &'a [bool], db: &'a Database) -> impl Iterator<Item = AtomRef> + 'a {
    let preds = (0..).map(PredId).zip(is_wanted).filter(|(_, is_wanted)| **is_wanted);
    preds.flat_map(|(pred, _)| (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row }))
}

impl EarlierAnswer {
    /// The answer that a search stands at.
    pub fn on(trail: &Trail, program: &Compiled, db: &Database) -> Self {
        let mut answer = Self::default();
        for atom in atoms_among(&guessed_preds(program, db), db).filter(|&atom| trail.is_true(db.lit(atom))) {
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
        Self { is_guessed: Vec::new(), ..self }
    }

    /// Hands it over to a search on level 0, which leaves it empty. This goes on after a stop.
    pub fn prefer(&mut self, state: &mut State, program: &Compiled, db: &mut Database) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let (prober, cdcl) = (&mut state.lazy.prober, &mut state.engine.cdcl);
        if self.is_guessed.is_empty() {
            self.is_guessed = guessed_preds(program, db);
            atoms_among(&self.is_guessed, db).for_each(|atom| cdcl.order.set_phase(!db.lit(atom)));
        }
        while let Some(&signature) = self.preds.last() {
            db.pay(1, Span::default())?;
            let start = self.args.len() - signature.arity;
            if let Some(pred) =
                program.find_pred(signature).filter(|pred| self.is_guessed.get(pred.index()) == Some(&true))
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
