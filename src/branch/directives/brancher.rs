//! All directives of a program, as one brancher.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::agenda::{Agenda, Progress};
use super::closures::Closures;
use super::instances::{self, Instances};
use super::queries::Plans;
use super::reflections::{Reflections, Seen};
use crate::base::{Lit, Stopwatch};
use crate::branch::brancher::{Branch, Pick};
use crate::cdcl::{Cdcl, Marks, Trail};
use crate::engine::Engine;
use crate::error::Result;
use crate::ground::lazy::{Interest, Lazy, Prober, Proposal};
use crate::program::{Compiled, Expr};
use crate::store::{AtomRef, Database};

#[derive(Clone, Copy, Default)]
struct Mark {
    progress: Progress,
    instances: instances::Mark,
    closures: u32,
    reflected: Seen,
}

#[derive(Default)]
pub(crate) struct Directives {
    pub(super) instances: Instances,
    agenda: Agenda,
    closures: Closures,
    reflections: Reflections,
    marks: Marks<Mark>,
    /// The instances depend on the number of restarts.
    pub is_volatile: bool,
}

impl Directives {
    /// With `is_awake`, the rules of dormant predicates run.
    pub fn new(
        interests: &[Interest],
        random_ties: bool,
        is_awake: bool,
        program: &Compiled,
        db: &mut Database,
    ) -> Self {
        let changes = |expr: &Expr| expr.contains(&|part| matches!(part, Expr::Random(..) | Expr::Restarts));
        let is_volatile = program.directives.iter().any(|directive| {
            let mut builtins = directive.conditions().flat_map(|condition| condition.builtins.clone());
            random_ties
                || directive.priority.iter().any(changes)
                || builtins.any(|mut builtin| builtin.exprs_mut().into_iter().any(|expr| changes(expr)))
        });
        Self {
            instances: Instances::new(interests, random_ties, is_awake, program, db),
            is_volatile,
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.instances.queries.variants.is_empty()
    }

    /// The time spent on each of the program's directives since the last call.
    pub fn take_times(&mut self) -> impl Iterator<Item = Duration> {
        self.instances.times.iter_mut().map(std::mem::take)
    }

    fn mark(&self) -> Mark {
        Mark {
            progress: self.agenda.progress,
            instances: self.instances.mark(),
            closures: self.closures.len() as u32,
            reflected: self.reflections.seen,
        }
    }

    #[inline]
    fn enter(&mut self, trail: &Trail) {
        let mark = self.mark();
        if self.marks.enter(trail.level(), || mark) {
            self.instances.cursors.next_epoch();
        }
    }

    fn restore(&mut self, mark: Mark, db: &mut Database) {
        self.agenda.restore(mark.progress);
        self.instances.restore(mark.instances, db);
        self.closures.truncate(mark.closures as usize);
        self.reflections.seen = mark.reflected;
    }

    /// Drops all cursors, since the number of restarts has changed.
    pub fn start_over(&mut self, db: &mut Database) {
        self.restore(Mark::default(), db);
        self.marks = Marks::default();
        self.instances.queries.forget_rankings();
    }

    /// Gives the atoms of integers whose values have become fixed their values.
    #[inline]
    pub fn reflect(&mut self, lazy: &mut Lazy, program: &Compiled, db: &mut Database, engine: &Engine) {
        if !program.numbers.reflections.is_empty() {
            self.enter(&engine.cdcl.trail);
            self.reflections.catch_up(lazy, program, db, engine);
        }
    }

    pub(super) fn catch_up(
        &mut self,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        self.enter(&cdcl.trail);
        self.agenda.catch_up(&mut self.instances, prober, program, db, cdcl)
    }

    /// Moves the best cursor on until it stands at an applicable instance.
    fn peek(
        &mut self,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        engine: &mut Engine,
    ) -> Result<Option<Branch>> {
        while let Some(((level, weight, _), id)) = self.instances.cursors.heap.top() {
            let instances = &mut self.instances;
            let cursor = instances.cursors.get(id);
            let Plans { variant, is_root, .. } = instances.queries.plans[cursor.plans as usize];
            let (directive, started) = (instances.queries.variants[variant].directive, instances.stopwatch.start());
            let pick = Pick {
                proposal: Proposal { lit: Lit::TRUE, atom: None, value: false },
                directive,
                level,
                weight,
                variant,
            };
            if instances.queries.variants[variant].is_bulk
                && self.closures.latest(variant).is_none_or(|closure| closure.cursors <= id)
            {
                return Ok(Some(Branch::Close(pick)));
            }
            let work = db.meter.work;
            let next = instances.advance(id, pick, prober, program, db, engine);
            Stopwatch::stop(started, &mut instances.times[directive]);
            instances.merges.charge(variant, is_root, db.meter.work - work);
            if let Some(next) = next? {
                return Ok(Some(next));
            }
            if self.agenda.merge_if_due(variant, instances) {
                self.catch_up(prober, program, db, &mut engine.cdcl)?;
            }
        }
        Ok(None)
    }

    /// Carries out a [`Branch::Close`].
    pub fn close(&mut self, pick: Pick, trail: &Trail) {
        self.enter(trail);
        self.closures.add(pick, self.instances.cursors.len(), trail.lits().len());
    }

    /// The decision to make an unassigned atom false, if a directive has in effect made it already.
    #[inline]
    pub fn veto(
        &mut self,
        atom: AtomRef,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Pick>> {
        self.closures.veto(atom, &mut self.instances, prober, program, db, cdcl)
    }

    /// The best applicable instances, each head once for each directive. The cursors are left as they were.
    pub fn best(
        &mut self,
        most: usize,
        lazy: &mut Lazy,
        program: &Compiled,
        db: &mut Database,
        engine: &mut Engine,
    ) -> Result<Vec<Pick>> {
        self.reflect(lazy, program, db, engine);
        let prober = &mut lazy.prober;
        self.catch_up(prober, program, db, &mut engine.cdcl)?;
        let mark = self.mark();
        self.instances.cursors.next_epoch();
        let (mut picks, mut seen) = (Vec::new(), FxHashSet::default());
        let mut list = || {
            while picks.len() < most {
                match self.peek(prober, program, db, engine)? {
                    None => break,
                    Some(Branch::Close(pick)) => self.close(pick, &engine.cdcl.trail),
                    Some(Branch::Decide(_, pick)) => {
                        picks.extend(pick.filter(|pick| seen.insert((pick.directive, pick.proposal.atom))));
                        self.instances.pass_over(db)?;
                    }
                    Some(Branch::Propagate | Branch::Retreat(_)) => {}
                }
            }
            Ok(())
        };
        let listed = list();
        self.restore(mark, db);
        listed.map(|()| picks)
    }

    pub fn memory(&self) -> usize {
        self.instances.memory() + self.marks.memory()
    }

    /// An applicable directive of the highest priority. Propagation is complete.
    pub fn next(
        &mut self,
        lazy: &mut Lazy,
        program: &Compiled,
        db: &mut Database,
        engine: &mut Engine,
    ) -> Result<Option<Branch>> {
        self.reflect(lazy, program, db, engine);
        self.catch_up(&mut lazy.prober, program, db, &mut engine.cdcl)?;
        let next = self.peek(&mut lazy.prober, program, db, engine)?;
        Ok(if engine.cdcl.is_quiet() { next } else { Some(Branch::Propagate) })
    }

    /// Follows a backjump.
    #[inline]
    pub fn undo(&mut self, db: &mut Database, cdcl: &mut Cdcl) {
        if let Some(mark) = self.marks.leave(cdcl.trail.level()) {
            self.restore(mark, db);
        }
    }
}
