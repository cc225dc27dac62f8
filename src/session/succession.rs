//! From a program to the changed program.
//!
//! The search keeps the relations and the instances of all that it finds again, its activities and phases, the last
//! answer, and what the host has set. It keeps its engine too, unless it is plain already that this no longer holds. What
//! else has to be done, the next grounding finds out.

use std::mem::{replace, take};
use std::sync::Arc;

use super::diagnosis::Diagnosis;
use super::driver::Driver;
use super::earlier::EarlierAnswer;
use super::lifecycle::{Search, Stage};
use super::shared::Sharing;
use crate::engine::Stated;
use crate::error::Result;
use crate::ground::eager::{Below, has_readers};
use crate::program::{ChangedTable, Compiled, Correspondence, Exception, PredId};
use crate::search::guidance::Guidance;
use crate::search::model::Model;
use crate::search::next::Next;
use crate::store::{AtomRef, Status};
use crate::symbol::Symbols;
use crate::syntax::Syntax;

/// What a change has made of the program.
pub(crate) enum Revised {
    /// The rules stay as they are. The program has no layers.
    Tables(Vec<ChangedTable>),
    /// With whether their constants show that no old rule reads or derives an atom of the new ones.
    Whole { program: Arc<Compiled>, is_split: bool },
}

impl Revised {
    /// The predicates that have other facts, if nothing else differs.
    fn only_facts(&self, old: &Compiled) -> Option<Vec<PredId>> {
        match self {
            Self::Tables(tables) => tables.iter().map(|changed| old.find_pred(changed.signature)).collect(),
            Self::Whole { program, .. } => {
                let changed =
                    (0..old.preds.len() as u32).map(PredId).filter(|&pred| !old.has_table_of(pred, program, pred));
                old.has_rules_of(program).then(|| changed.collect())
            }
        }
    }
}

/// A changed program.
pub(crate) struct Successor<'a> {
    pub revised: Revised,
    pub syntax: &'a Syntax,
    /// They extend those that [`Driver::share_symbols`] has given, and the earlier search has made none since.
    pub symbols: Symbols,
}

impl Driver {
    /// Gets ready for a change: gives the symbols, unless an error has ended the search and freed them.
    pub fn share_symbols(&mut self) -> Option<Symbols> {
        self.failure.is_none().then(|| self.search.db.symbols.share())
    }

    /// Takes the changed program, which needs a new request. `reported` is the last answer that the host has got.
    pub fn succeed(&mut self, Successor { revised, syntax, symbols }: Successor, reported: Option<&Model>) {
        let search = &mut *self.search;
        if self.failure.take().is_some() {
            search.forget_grounding();
        } else if search.has_answer_to_extend()
            && revised.only_facts(&search.program).is_some_and(|changed| search.can_keep_for(&changed))
        {
            search.keep_for(symbols);
            match revised {
                Revised::Tables(tables) => _ = Arc::make_mut(&mut search.program).take_tables(tables),
                Revised::Whole { program, .. } => search.program = program,
            }
            return;
        }
        let is_at_model = matches!(search.run.next, Some(Next::Leave));
        search.keep_answer();
        search.earlier = take(&mut search.earlier).carried();
        search.take(revised, symbols);
        if let Some(model) = reported.filter(|_| !is_at_model && search.earlier.is_empty()) {
            search.earlier = EarlierAnswer::shown(model, &search.program, &mut search.db);
        }
        for row in replace(&mut search.guidance, Guidance::new(&search.options, syntax, &search.program)).rows {
            if let Some(kept) = search.guidance.row(row.directive) {
                *kept = row;
            }
        }
        search.fallbacks = 0;
        self.diagnosis = Diagnosis::default();
    }
}

impl Search {
    /// Puts the rules of the layers among the program's own, for what has to run them during the search.
    pub fn flatten(&mut self) -> Result<()> {
        if self.program.has_layers { self.compile_as_whole(vec![Exception::Recompiled]) } else { Ok(()) }
    }

    pub fn compile_as_whole(&mut self, exceptions: Vec<Exception>) -> Result<()> {
        let mut symbols = self.db.symbols.share();
        let program = self.recompile(exceptions, &mut symbols)?;
        self.take(Revised::Whole { program: Arc::new(program), is_split: false }, symbols);
        Ok(())
    }

    /// After an error has freed the relations.
    fn forget_grounding(&mut self) {
        self.policy.efforts.clear();
        self.learned = None;
        self.earlier = EarlierAnswer::default();
    }

    /// Grounding waits for the next call that needs it.
    fn take(&mut self, revised: Revised, symbols: Symbols) {
        match self.stage {
            Stage::Ready => self.detach(),
            Stage::Outdated => self.end_extension(),
            Stage::Growing => self.abandon_layers(),
            Stage::Grounding(_) => self.release(),
            Stage::Compiled | Stage::Detached(_) => {}
        }
        self.db.keep_for(symbols);
        self.sharing = Sharing::default();
        let changed = match revised {
            Revised::Tables(tables) => {
                self.doubt_engine();
                Arc::make_mut(&mut self.program).take_tables(tables)
            }
            Revised::Whole { program, is_split } => self.take_rules(program, is_split),
        };
        if self.program.reaches_costs(changed) {
            self.policy.forget_costs();
        }
        // Only all instances together show whether a total depends on itself.
        if !self.program.numbers.recursive.is_empty() {
            self.stage = Stage::Compiled;
        }
    }

    /// Leaves it to the next grounding to see whether the clauses and the nogoods still follow.
    pub fn doubt_engine(&mut self) {
        self.learned.iter_mut().for_each(|learned| learned.is_in_doubt = true);
        if let Stage::Detached(below) = &mut self.stage {
            below.is_split = false;
        }
    }

    /// Gives the predicates that have changed.
    fn take_rules(&mut self, program: Arc<Compiled>, is_split: bool) -> Vec<PredId> {
        let (old, new) = (replace(&mut self.program, Arc::clone(&program)), &*program);
        let correspondence = Correspondence::new(&old, self.policy.efforts.len(), new);
        let is_split = is_split && !correspondence.has_lost_a_rule();
        self.db.renumber([&old, new], &correspondence);
        self.policy = self.policy.after(&correspondence, new, &self.options);
        if let Some(learned) = &mut self.learned {
            // The helpers of a layer have no rules that could show what they mean.
            learned.follow(&correspondence.namesakes(new), is_split && !old.has_layers);
        }
        if let Stage::Detached(mut below) = replace(&mut self.stage, Stage::Compiled) {
            // The techniques that a fresh solver would use need the problem from its start.
            let lacks_problem =
                matches!(below.engine.stated, Stated::Dropped) && !has_readers(&old) && has_readers(new);
            let is_open = |&pred| self.db.relation(pred).status == Status::Open;
            let stands = !correspondence.has_lost_a_rule()
                && correspondence.keeps_meanings(&old, new)
                && (is_split || !correspondence.extended.iter().any(is_open));
            if stands && !lacks_problem {
                below.is_split &= is_split;
                rename(&mut below, &correspondence);
                self.stage = Stage::Detached(below);
            }
        }
        correspondence.changed(&old, new)
    }
}

fn rename(Below { engine, externals, .. }: &mut Below, Correspondence { twins, .. }: &Correspondence) {
    let renamed = |atom: AtomRef| AtomRef { pred: twins[atom.pred.index()].expect("it has kept its rules"), ..atom };
    externals.iter_mut().for_each(|external| external.atom = renamed(external.atom));
    let chosen = &mut engine.propagators.integers.chosen;
    *chosen = take(chosen).into_iter().map(|(atom, var)| (renamed(atom), var)).collect();
}
