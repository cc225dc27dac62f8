//! The partial assignment of one grounding, with all that follows it, and the moves that change it.

use super::guidance::Guidance;
use super::locate::locate;
use super::numbers::{literal, ways};
use super::opening::Opening;
use super::path::{Origin, Path};
use crate::base::{Account, Lit, Meter};
use crate::branch::{Directives, Modifiers, add_interests, reset_reflections};
use crate::engine::{Engine, Probing, Valuer, Verdict};
use crate::error::Result;
use crate::ground::lazy::{ChoiceCursor, Interest, Lazy};
use crate::ground::{Costs, Effort, Progress};
use crate::program::{Compiled, PredId};
use crate::store::{AtomRef, Database};
use crate::symbol::Symbol;
use crate::symbol::term::Term;

#[derive(Default)]
pub(crate) struct State {
    pub engine: Engine,
    pub costs: Costs,
    pub lazy: Lazy,
    pub directives: Directives,
    pub modifiers: Modifiers,
    pub valuer: Valuer,
    pub opening: Opening,
    pub probing: Probing,
    pub path: Path,
    /// If the branch has had its model, and only instances of implicit choices are left to try.
    pub exploration: Option<Box<ChoiceCursor>>,
    /// Whether the directives are consulted.
    pub is_guided: bool,
}

impl State {
    #[inline]
    pub fn level(&self) -> u32 {
        self.engine.cdcl.trail.level()
    }

    #[inline]
    pub fn progress(&self) -> Progress {
        Progress {
            wasted: self.path.wasted_work,
            searching: self.lazy.searching,
            instances: self.lazy.found(),
            aside: self.opening.work,
            follows_directives: self.is_guided,
        }
    }

    /// Whether nothing says which answer set comes first, as directives and modifiers do. `domRec` relies on the latter.
    #[inline]
    pub fn has_free_order(&self) -> bool {
        !(self.is_guided || self.modifiers.is_needed || self.engine.cdcl.order.has_biases())
    }

    /// Sets up the lazy rules and the branchers for the directives that there are now. They start from the bottom of
    /// the trail.
    pub fn subscribe(
        &mut self,
        is_guided: bool,
        guidance: &Guidance,
        efforts: &[Effort],
        program: &Compiled,
        db: &mut Database,
    ) {
        let mut interests = interests(is_guided, guidance, program);
        self.is_guided = is_guided;
        self.modifiers.reset(&mut interests, program, db, &mut self.engine.cdcl);
        db.undo_changes(0);
        reset_reflections(&mut interests, program, db);
        self.lazy = Lazy::new(&interests, guidance.is_awake, efforts, program, db);
        self.query_directives(guidance, program, db);
        let pinned = self.path.levels.iter_mut().filter_map(|level| match &mut level.origin {
            Origin::Exploration(cursor) => Some(cursor),
            _ => None,
        });
        pinned.chain(&mut self.exploration).for_each(|cursor| **cursor = ChoiceCursor::default());
    }

    /// Lets the directives start from the assignment as it is.
    pub fn query_directives(&mut self, guidance: &Guidance, program: &Compiled, db: &mut Database) {
        self.directives = if self.is_guided || guidance.is_inspected {
            Directives::new(
                &interests(self.is_guided, guidance, program),
                guidance.random_ties,
                guidance.is_awake,
                program,
                db,
            )
        } else {
            Directives::default()
        };
    }

    /// The row of an atom, which it gets now if need be. An atom without one is false.
    pub fn name(&mut self, atom: &Term, program: &Compiled, db: &mut Database) -> Result<Option<AtomRef>> {
        let Some((pred, args)) = locate(atom, program, db)? else { return Ok(None) };
        self.lazy.prober.resolve(pred, &args, program, db, &mut self.engine.cdcl)
    }

    /// The literal that says that an atom is true.
    pub fn literal(&mut self, pred: PredId, args: &[Symbol], program: &Compiled, db: &mut Database) -> Result<Lit> {
        if !program.is_symbolic(pred) {
            return self.lazy.prober.literal(pred, args, program, db, &mut self.engine.cdcl);
        }
        let ways = ways(pred, &args.iter().copied().map(Some).collect::<Vec<_>>(), program, db, &self.engine);
        Ok(literal(&ways, &mut self.engine))
    }

    /// Propagates nogoods and rules until nothing more follows. Tells whether there is no conflict.
    #[inline]
    pub fn propagate(&mut self, efforts: &mut [Effort], program: &Compiled, db: &mut Database) -> Result<bool> {
        loop {
            self.costs.catch_up(program, db, &mut self.engine);
            if !self.engine.propagate()? {
                return Ok(false);
            } else if self.lazy.is_idle(db, &self.engine.cdcl.trail) {
                return Ok(true);
            }
            while self.engine.propagate_units() && !self.lazy.is_idle(db, &self.engine.cdcl.trail) {
                self.lazy.on(program, db, efforts).propagate(&mut self.engine.cdcl)?;
            }
        }
    }

    /// Judges a total assignment.
    pub fn check(&mut self, program: &Compiled, db: &mut Database) -> Result<Verdict> {
        match self.lazy.on(program, db, &mut []).check(&mut self.engine.cdcl)? {
            Verdict::Accepted => self.engine.check(),
            withheld => Ok(withheld),
        }
    }

    #[inline]
    pub fn decide(&mut self, lit: Lit, origin: Origin, meter: &Meter) {
        self.path.open(lit, origin, meter.work);
        self.engine.cdcl.decide(lit);
    }

    /// Tries an instance of an implicit choice that the branch's model left false.
    pub fn explore(&mut self, atom: AtomRef, db: &Database) {
        let cursor = self.exploration.take().unwrap_or_default();
        self.decide(db.lit(atom), Origin::Exploration(cursor), &db.meter);
        self.path.root = self.level();
    }

    pub fn backjump(&mut self, level: u32, guidance: &mut Guidance, program: &Compiled, db: &mut Database) {
        self.engine.backjump(level);
        self.undo(guidance, program, db);
    }

    /// Learns from a conflict above the root, and jumps back. With `is_led`, the task would make the same decisions again.
    #[inline]
    pub fn resolve(
        &mut self,
        from_level: u32,
        is_led: bool,
        guidance: &mut Guidance,
        program: &Compiled,
        db: &mut Database,
    ) {
        /// Each short jump has to imply again what those before have learned, which adds up.
        const MOST_REPEATED: usize = 256;
        let is_costly = (is_led || self.is_guided || self.lazy.is_active)
            && self.engine.cdcl.late_above(from_level - 1) < MOST_REPEATED;
        let path = &self.path;
        self.engine.resolve(|level| {
            if is_costly && path.is_too_far(from_level, level) { from_level - 1 } else { level.max(path.root) }
        });
        self.undo(guidance, program, db);
    }

    /// Lets everything follow a backjump of the engine.
    #[inline]
    fn undo(&mut self, guidance: &mut Guidance, program: &Compiled, db: &mut Database) {
        let level = self.level() as usize;
        if let Some(first) = self.path.levels.get(level) {
            self.path.wasted_work = db.meter.work - first.useful_work;
        }
        for level in self.path.levels.drain(level..) {
            if let Origin::Directive(directive) = level.origin {
                guidance.row(directive).into_iter().for_each(|row| row.undone += 1);
            }
        }
        self.exploration = None;
        self.directives.undo(db, &mut self.engine.cdcl);
        self.modifiers.undo(&mut self.engine.cdcl);
        self.lazy.on(program, db, &mut []).undo(&self.engine.cdcl.trail);
    }

    /// At a model: if the last decision has implied most of it, has that variable decided earlier from now on. Otherwise
    /// each further model would imply it all again.
    #[inline]
    pub fn advance_heavy_decision(&mut self) {
        let (cdcl, Some(last)) = (&mut self.engine.cdcl, self.path.levels.last()) else { return };
        let (trail, level) = (&cdcl.trail, cdcl.trail.level());
        let [on_last, on_all] = [level - 1, 0].map(|below| trail.lits().len() - trail.end_of(below));
        if on_last * level as usize > cdcl.tuning.heavy_level * on_all && cdcl.order.is_decided(last.lit.var()) {
            cdcl.order.boost(last.lit.var(), 1.0);
        }
    }

    /// Takes the other branch of the latest decision up to this level that has one left. Tells whether there was one.
    pub fn backtrack(
        &mut self,
        mut level: u32,
        guidance: &mut Guidance,
        program: &Compiled,
        db: &mut Database,
    ) -> bool {
        while let Some(branch) = self.path.open_branch(level) {
            let taken = &mut self.path.levels[branch as usize - 1];
            let (lit, origin) = (taken.lit, std::mem::replace(&mut taken.origin, Origin::Flipped));
            if let Origin::Directive(directive) = origin {
                guidance.row(directive).into_iter().for_each(|row| row.undone += 1);
            }
            level = branch - 1;
            self.backjump(level, guidance, program, db);
            // What the backjump has implied again must have its consequences on this level, or the next would lose them.
            self.engine.propagate_units();
            if !self.engine.cdcl.trail.is_true(lit) {
                self.decide(!lit, Origin::Flipped, &db.meter);
                self.path.root = branch;
                self.exploration = if let Origin::Exploration(cursor) = origin { Some(cursor) } else { None };
                return true;
            }
        }
        false
    }

    /// Tells the meter of its memory, and fails before its ids run out.
    pub fn weigh(&mut self, program: &Compiled, db: &mut Database) -> Result<()> {
        db.meter.memory[Account::Lazy] = self.lazy.on(program, db, &mut []).memory();
        db.meter.memory[Account::Directives] = self.directives.memory();
        db.meter.memory[Account::Search] = self.path.levels.memory() + self.opening.memory();
        self.engine.weigh(&mut db.meter)
    }
}

/// What the host and the directives need to know of each predicate.
fn interests(is_guided: bool, guidance: &Guidance, program: &Compiled) -> Vec<Interest> {
    // The rules of layers are gone, so a search that has begun on those cannot tell M from T.
    let all = Interest {
        truth: guidance.is_inspected,
        derivation: guidance.is_inspected && !program.has_layers,
        falsity: false,
    };
    let mut interests = vec![all; program.preds.len()];
    if is_guided || guidance.is_inspected {
        add_interests(program, &mut interests);
    }
    interests
}
