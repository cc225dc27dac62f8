//! From the search on a program to the search on the changed program.
//!
//! Unless it can [extend](super::extension) the last answer or take an [addition](super::addition), the new one grounds
//! afresh. It takes over the facts, to be
//! updated where the change reaches them, the activities and phases, the last answer, and what the host has set.
//! Learned nogoods come along only if the new rules stand on top of the old.

use std::mem::{replace, take};
use std::sync::Arc;

use super::diagnosis::Diagnosis;
use super::driver::Driver;
use super::earlier::EarlierAnswer;
use super::lifecycle::Stage;
use crate::program::{Compiled, Correspondence};
use crate::report::DirectiveStatistics;
use crate::search::guidance::Guidance;
use crate::search::model::Model;
use crate::search::next::Next;
use crate::symbol::Symbols;
use crate::syntax::Syntax;

/// A changed program.
pub(crate) struct Successor<'a> {
    pub program: Arc<Compiled>,
    pub syntax: &'a Syntax,
    /// They extend those that [`Driver::share_symbols`] has given, and the earlier search has made none since.
    pub symbols: Symbols,
    /// Whether each of its answer sets is one of the earlier program, if the new atoms are left out.
    pub is_extension: bool,
}

impl Driver {
    /// Gets ready for a change: gives the symbols, unless an error has ended the search and freed them.
    pub fn share_symbols(&mut self) -> Option<Symbols> {
        self.failure.is_none().then(|| self.search.db.symbols.share())
    }

    /// Replaces the search by one on the changed program. That has no request yet. `reported` is the last answer
    /// that the host has got.
    pub fn succeed(
        &mut self,
        Successor { program, syntax, symbols, is_extension }: Successor,
        reported: Option<&Model>,
    ) {
        let (old, is_alive) = (&mut *self.search, self.failure.is_none());
        let is_extension = !old.abandon_growth() & old.abandon_addition() && is_extension;
        if is_alive && old.can_keep_for(&program) {
            return old.keep_for(program, symbols);
        }
        let is_at_model = matches!(old.run.next, Some(Next::Leave));
        let mut earlier = EarlierAnswer::default();
        if is_alive {
            old.keep_answer();
            earlier = take(&mut old.earlier).carried();
        }
        let rows = match old.find_addition(&program, is_extension) {
            Some(addition) => {
                let guidance = Guidance::new(&old.options, syntax, &program);
                old.add(program, symbols, addition);
                self.diagnosis = Diagnosis::default();
                replace(&mut old.guidance, guidance).rows
            }
            None => self.start_afresh(Successor { program, syntax, symbols, is_extension }),
        };
        let new = &mut *self.search;
        if let Some(model) = reported.filter(|_| !is_at_model && earlier.is_empty()) {
            earlier = EarlierAnswer::shown(model, &new.program, &mut new.db);
        }
        new.earlier = earlier;
        for row in rows {
            if let Some(kept) = new.guidance.row(row.directive) {
                *kept = row;
            }
        }
    }

    /// Gives what the old directives have done.
    fn start_afresh(
        &mut self,
        Successor { program, syntax, symbols, is_extension }: Successor,
    ) -> Vec<DirectiveStatistics> {
        let old = &mut *self.search;
        let (mut learned, mut correspondence) = (None, Correspondence::default());
        if self.failure.is_none() {
            if let Stage::Ready | Stage::Outdated = old.stage {
                old.reground();
            }
            correspondence = Correspondence::new(&old.program, &program);
            for name in &mut correspondence.namesakes {
                name.take_if(|pred| program.pred(*pred).is_dormant);
            }
            learned = old.learned.take();
            learned.iter_mut().for_each(|learned| learned.carry(&correspondence.namesakes, is_extension));
        }
        let db = old.db.succeed([&old.program, &program], symbols, &correspondence);
        let mut next = Self::new(program, syntax, db, &old.options);
        let new = &mut *next.search;
        (new.externals, new.released, new.learned) = (take(&mut old.externals), take(&mut old.released), learned);
        new.policy.inherit(&old.policy);
        replace(self, next).search.guidance.rows
    }
}
