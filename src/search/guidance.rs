//! Which directives count, whether it is their turn, and what each has done. This outlives a grounding.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::turns::Turns;
use crate::branch::Directives;
use crate::options::{DirectiveMode, Options};
use crate::program::Compiled;
use crate::report::{DirectiveId, DirectiveStatistics};
use crate::syntax::Syntax;
use crate::syntax::ast::{Directive, StatementKind};

pub(crate) struct Guidance {
    pub mode: DirectiveMode,
    pub random_ties: bool,
    pub turns: Turns,
    /// The number of the next directive.
    pub next_id: u32,
    pub removed: FxHashSet<DirectiveId>,
    /// The host has asked for values, so every predicate must tell M from T.
    pub is_inspected: bool,
    /// The host or a directive has asked about a dormant predicate, so their rules run.
    pub is_awake: bool,
    /// Ordered by their ids.
    pub rows: Vec<DirectiveStatistics>,
}

impl Guidance {
    pub fn new(options: &Options, syntax: &Syntax, program: &Compiled) -> Self {
        let mut removed: FxHashSet<_> = (0..syntax.directives).map(DirectiveId).collect();
        for statement in syntax.statements.iter() {
            if let StatementKind::Directive(Directive { id, .. }) | StatementKind::Modifier { id, .. } = &statement.kind
            {
                removed.remove(id);
            }
        }
        let mut guidance = Self {
            mode: options.directives,
            random_ties: options.random_ties,
            turns: Turns::default(),
            next_id: syntax.directives,
            removed,
            is_inspected: false,
            is_awake: false,
            rows: Vec::new(),
        };
        guidance.add_rows(program);
        guidance
    }

    /// Whether there are directives, and it is their turn.
    pub fn is_on(&self, program: &Compiled) -> bool {
        self.mode != DirectiveMode::Off && !self.turns.is_own && !program.directives.is_empty()
    }

    /// Makes a row for each directive that has none.
    pub fn add_rows(&mut self, program: &Compiled) {
        for directive in &program.directives {
            if self.rows.last().is_none_or(|last| last.directive < directive.id) {
                let (directive, location) = (directive.id, program.sources.location(directive.span));
                self.rows.push(DirectiveStatistics {
                    directive,
                    location,
                    decisions: 0,
                    undone: 0,
                    time: Duration::ZERO,
                });
            }
        }
    }

    #[inline]
    pub fn row(&mut self, directive: DirectiveId) -> Option<&mut DirectiveStatistics> {
        self.rows.binary_search_by_key(&directive, |row| row.directive).ok().map(|place| &mut self.rows[place])
    }

    pub fn collect_times(&mut self, directives: &mut Directives, program: &Compiled) {
        for (directive, time) in program.directives.iter().zip(directives.take_times()) {
            self.row(directive.id).into_iter().for_each(|row| row.time += time);
        }
    }
}
