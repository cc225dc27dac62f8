//! Grounding what a program has gained into the running engine, where that cannot be a [layer](super::growth).
//!
//! It goes as a promotion does, so it may have lazy rules and integers, and old rules may read it. But it costs a pass
//! over the whole program and its atoms.

use std::mem::{replace, take};
use std::sync::Arc;

use super::lifecycle::{Added, Search, Stage};
use crate::engine::Stated;
use crate::error::Result;
use crate::ground::eager::{Grounder, has_readers};
use crate::ground::{Due, Policy};
use crate::program::{Addition, Compiled, Exception, Head};
use crate::store::AtomRef;
use crate::symbol::Symbols;

impl Search {
    /// What the changed program has gained, if that may be grounded on top. The search is then on level 0.
    pub fn find_addition(&mut self, new: &Compiled, is_extension: bool) -> Option<Addition> {
        // The techniques that a fresh solver would use need the problem from its start.
        let lacks_problem = matches!(self.state.engine.stated, Stated::Dropped) && !has_readers(&self.program);
        if !self.is_grounded() || lacks_problem && has_readers(new) {
            return None;
        }
        let addition = Addition::new(&self.program, self.policy.efforts.len(), new, is_extension)?;
        let fits = is_extension || self.may_read(&addition, new);
        (fits && self.can_ground_on_top().unwrap_or(false)).then_some(addition)
    }

    /// Whether the old rules can take up new atoms. What the search has learned from a lazy rule covers all of its
    /// instances, so only a constraint may gain some.
    fn may_read(&self, Addition { origins, reach, .. }: &Addition, new: &Compiled) -> bool {
        new.rules.iter().zip(origins).enumerate().all(|(number, (rule, origin))| {
            let Some(effort) = origin.map(|origin| &self.policy.efforts[origin]) else { return true };
            match &rule.head {
                _ if effort.due == Due::Nothing => {
                    !reach.rules.contains(&number) || !self.policy.has_failed_to_repeat && new.can_repeat(number, reach)
                }
                Head::Constraint => !reach.is_negated_in(rule),
                head => head.atom().is_some_and(|head| !reach.preds.contains(&head.pred)),
            }
        })
    }

    /// Takes the changed program, whose symbols extend its own. Grounding waits for the next call that needs it.
    pub fn add(&mut self, program: Arc<Compiled>, symbols: Symbols, addition: Addition) {
        self.run.portfolio.end_request();
        self.report();
        self.run.next = None;
        self.db.keep_for(symbols);
        let before = replace(&mut self.program, program);
        self.stage = Stage::Added(Box::new(Added { before, addition }));
    }

    /// Puts the rules of the layers among the program's own, for what has to run them during the search.
    pub fn flatten(&mut self) -> Result<()> {
        if self.program.has_layers {
            self.ground()?;
        }
        if !self.program.has_layers {
            return Ok(());
        }
        let mut symbols = self.db.symbols.share();
        let program = self.recompile(vec![Exception::Recompiled], &mut symbols)?;
        match self.find_addition(&program, true) {
            Some(addition) => {
                self.add(Arc::new(program), symbols, addition);
                self.begin_addition();
            }
            None => self.reground(),
        }
        Ok(())
    }

    /// Starts to ground an addition, if one is waiting.
    pub fn begin_addition(&mut self) {
        let Some(Added { before, addition }) = self.take_addition() else { return };
        let program = replace(&mut self.program, Arc::clone(&before));
        let mut grounding = self.detach();
        self.program = program;
        self.db.renumber([&before, &self.program], &addition.twins);
        for pred in addition.unsettled(&before, &self.program) {
            self.db.relation_mut(pred).is_deterministic = false;
        }
        self.learned.iter_mut().for_each(|learned| learned.rename(&addition.twins));
        let renamed =
            |atom: AtomRef| AtomRef { pred: addition.twins[atom.pred.index()].expect("it has a rule"), ..atom };
        grounding.externals.iter_mut().for_each(|external| external.atom = renamed(external.atom));
        let chosen = &mut grounding.engine.propagators.integers.chosen;
        *chosen = take(chosen).into_iter().map(|(atom, var)| (renamed(atom), var)).collect();

        let listed = self.listed();
        let Self { program, options, db, policy, .. } = self;
        db.meter.statistics.numbers.clone_from(&program.numbers.notes);
        *policy = policy.after(&addition, options, program);
        policy.resume(&listed, program, &db.meter);
        self.stage = Stage::Grounding(Box::new(Grounder::on_top(grounding, Some(&addition), program, db)));
    }

    fn take_addition(&mut self) -> Option<Added> {
        match replace(&mut self.stage, Stage::Ready) {
            Stage::Added(added) => Some(*added),
            other => {
                self.stage = other;
                None
            }
        }
    }

    /// Has the whole program grounded again, since the addition contradicts what there is.
    pub fn give_up_addition(&mut self) {
        self.abandon_addition();
        let mut policy = Policy::new(&self.options, &self.program);
        policy.inherit(&self.policy);
        policy.has_failed_to_repeat = true;
        self.policy = policy;
    }

    /// Before a further change: leaves to that an addition which is not grounded yet. Tells whether nogoods that follow
    /// from the program that it has then do from the changed one.
    pub fn abandon_addition(&mut self) -> bool {
        if let Some(added) = self.take_addition() {
            self.program = added.before;
            return added.addition.is_split;
        } else if let Stage::Grounding(grounder) = &self.stage {
            self.learned = grounder.abandon(&self.program, &mut self.db).or(self.learned.take());
            self.release();
        }
        true
    }
}
