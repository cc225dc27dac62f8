//! Counting conflicts by the rule that they break, and by the directive whose decision leads to them.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use super::broken::{self, Occurrences};
use super::lifecycle::Search;
use crate::error::Result;
use crate::program::Compiled;
use crate::report::{ConflictStatistics, DirectiveId, Violation};
use crate::search::next::{Event, Next};
use crate::search::path::Origin;
use crate::syntax::Span;

/// After this many conflicts only every second is looked into, after as many again every third, and so on.
const CONFLICTS_PER_STRIDE: u64 = 1000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Culprits {
    rule: Option<Span>,
    directive: Option<DirectiveId>,
}

#[derive(Default)]
pub(super) struct Diagnosis {
    /// With the program that they are of.
    occurrences: Option<(Weak<Compiled>, Occurrences)>,
    rows: BTreeMap<Culprits, ConflictStatistics>,
    /// Those of the latest conflict that was looked into, which stand for the next so many too.
    latest: Option<Culprits>,
    skips: u64,
    counted: u64,
    /// What that conflict broke.
    pub violation: Option<Violation>,
}

impl Diagnosis {
    /// Takes a step, and counts it if it is a conflict. With `samples`, not each is looked into.
    pub fn step(&mut self, search: &mut Search, samples: bool) -> Result<Event> {
        search.prepare()?;
        let is_due = matches!(search.settle()?, Next::Conflict) && (!samples || self.skips == 0);
        let found = is_due.then(|| self.examine(search)).transpose()?;
        let event = search.step()?;
        self.violation = None;
        if let Event::Conflict { .. } = event {
            self.counted += 1;
            self.skips = self.skips.saturating_sub(1);
            if let Some((culprits, row)) = found {
                self.violation.clone_from(&row.sample);
                self.rows.entry(culprits).or_insert(row);
                self.latest = Some(culprits);
                self.skips = self.counted / CONFLICTS_PER_STRIDE;
            }
            if let Some(row) = self.latest.and_then(|latest| self.rows.get_mut(&latest)) {
                row.conflicts += 1;
            }
        }
        Ok(event)
    }

    /// The most frequent first.
    pub fn rows(&self) -> Vec<ConflictStatistics> {
        let mut rows: Vec<_> = self.rows.values().cloned().collect();
        rows.sort_by_key(|row| Reverse(row.conflicts));
        rows
    }

    /// The row that the conflict at hand belongs in.
    fn examine(&mut self, search: &mut Search) -> Result<(Culprits, ConflictStatistics)> {
        let Search { program, db, state, .. } = search;
        self.occurrences.take_if(|(known, _)| known.as_ptr() != Arc::as_ptr(program));
        let (_, occurrences) =
            self.occurrences.get_or_insert_with(|| (Arc::downgrade(program), Occurrences::new(program)));
        // Work steers the search, which is to go the same way whether or not somebody watches.
        let (cdcl, work) = (&state.engine.cdcl, db.meter.work);
        let broken = broken::find(occurrences, program, db, &cdcl.trail);
        db.meter.work = work;
        let broken = broken?;

        let level = cdcl.conflict_level().and_then(|level| state.path.levels.get(level.checked_sub(1)? as usize));
        let directive = level.and_then(|level| match level.origin {
            Origin::Directive(id) => program.directives.iter().find(|directive| directive.id == id),
            _ => None,
        });
        let culprits =
            Culprits { rule: broken.as_ref().map(|broken| broken.span), directive: directive.map(|each| each.id) };
        let violation = |broken: broken::Broken| Violation {
            location: program.sources.location(broken.span),
            instance: broken.literals.join(", "),
        };
        let directive = directive.map(|directive| program.sources.location(directive.span));
        Ok((culprits, ConflictStatistics { conflicts: 0, sample: broken.map(violation), directive }))
    }
}
