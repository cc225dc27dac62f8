//! All propagators of one search, and the order in which they run.

use std::any::Any;

use super::context::{Cells, Context};
use super::integer::Integers;
use super::objective::Objective;
use super::propagator::{Event, Propagator, Verdict};
use super::sums::Linears;
use crate::base::{Buffer, Lists, Lit};
use crate::cdcl::{Cdcl, Tag, Theory, Trail};
use crate::error::Result;

struct Entry {
    /// `None` in a copy for a thread that does without it.
    propagator: Option<Box<dyn Propagator>>,
    cells: Cells,
    /// The places of its events that have happened, unless it has no events and always runs.
    pending: Option<Buffer<u32>>,
}

/// An entry, and the place of one of its events.
#[derive(Clone, Copy)]
struct Subscription {
    entry: u32,
    event: u32,
}

/// Sums, costs and integers are called most often and are changed from outside, so they have fields of their own.
#[derive(Default)]
pub(crate) struct Propagators {
    pub linears: Linears,
    pub objective: Objective,
    pub integers: Integers,
    entries: Vec<Entry>,
    /// The entries by priority.
    order: Vec<usize>,
    on_literal: Lists<Subscription, 1>,
    on_bound: Lists<Subscription, 1>,
    /// How much of the trail has been passed on as events.
    seen: usize,
}

impl Propagators {
    /// Works on any level. At first, all of its events count as having happened.
    pub fn add(&mut self, propagator: impl Propagator) {
        let events = propagator.events();
        for (event, &kind) in (0..).zip(events.iter().flatten()) {
            let subscription = Subscription { entry: self.entries.len() as u32, event };
            match kind {
                Event::BecomesTrue(lit) => self.on_literal.push(lit.index(), subscription),
                Event::Rises(var) => {
                    self.on_bound.push(var.index(), subscription);
                    self.integers.risen.get_or_insert_default();
                }
            }
        }
        let priority = |&entry: &usize| self.entries[entry].propagator.as_ref().map(|other| other.priority());
        let place = self.order.iter().rposition(|entry| priority(entry) <= Some(propagator.priority()));
        self.order.insert(place.map_or(0, |place| place + 1), self.entries.len());
        let pending = events.map(|events| (0..events.len() as u32).collect());
        self.entries.push(Entry { propagator: Some(Box::new(propagator)), cells: Cells::default(), pending });
    }

    /// Adds a propagator that has no events and no cells, in place of the one of its type if there is one.
    pub fn replace<P: Propagator>(&mut self, propagator: P) {
        debug_assert!(propagator.events().is_none());
        match self.find::<P>() {
            Some(known) => *known = propagator,
            None => self.add(propagator),
        }
    }

    /// The first propagator of a type.
    pub fn find<P: Propagator>(&mut self) -> Option<&mut P> {
        let mut all = self.entries.iter_mut().filter_map(|entry| entry.propagator.as_deref_mut());
        all.find_map(|propagator| (propagator as &mut dyn Any).downcast_mut())
    }

    /// Asks each in turn, until one has assigned a literal or found a conflict, or none has more to say.
    #[inline]
    pub(super) fn propagate(&mut self, cdcl: &mut Cdcl) -> Result<()> {
        self.objective.propagate(cdcl);
        let mut rounds = 0;
        loop {
            if self.integers.vars() > 0 {
                self.integers.propagate(cdcl);
            }
            if self.entries.is_empty() || rounds >= cdcl.tuning.most_quiet_rounds || !self.raise_some_bound(cdcl)? {
                return Ok(());
            }
            rounds += 1;
        }
    }

    /// Runs the entries that are due. Tells whether one has raised a bound, and done nothing else.
    fn raise_some_bound(&mut self, cdcl: &mut Cdcl) -> Result<bool> {
        if !cdcl.is_quiet() {
            return Ok(false);
        }
        self.pass_on_events(&cdcl.trail);
        let changes = self.integers.bounds.changes.len();
        for &place in &self.order {
            let entry = &mut self.entries[place];
            if entry.pending.as_ref().is_none_or(|pending| !pending.is_empty()) {
                entry.run(cdcl, &mut self.integers, |propagator, context| propagator.propagate(context))?;
                entry.pending.iter_mut().for_each(Buffer::clear);
                if !cdcl.is_quiet() || self.integers.bounds.changes.len() > changes {
                    return Ok(cdcl.is_quiet());
                }
            }
        }
        Ok(false)
    }

    fn pass_on_events(&mut self, trail: &Trail) {
        let mut notify = |subscriptions: &[Subscription]| {
            for subscription in subscriptions {
                let pending = self.entries[subscription.entry as usize].pending.get_or_insert_default();
                pending.push(subscription.event);
            }
        };
        if self.on_literal.len() > 0 {
            trail.lits()[self.seen..].iter().for_each(|lit| notify(self.on_literal.get(lit.index())));
        }
        self.seen = trail.lits().len();
        for var in self.integers.risen.iter_mut().flat_map(|risen| risen.drain(..)) {
            notify(self.on_bound.get(var.index()));
        }
    }

    pub(super) fn check(&mut self, cdcl: &mut Cdcl) -> Result<Verdict> {
        for entry in &mut self.entries {
            let verdict = entry.run(cdcl, &mut self.integers, |propagator, context| propagator.check(context))?;
            if verdict == Some(Verdict::Withheld) {
                return Ok(Verdict::Withheld);
            }
        }
        Ok(Verdict::Accepted)
    }

    pub(super) fn suggest(&mut self, cdcl: &mut Cdcl, work: u64) -> Result<Vec<Lit>> {
        let mut values = Vec::new();
        for propagator in self.entries.iter_mut().filter_map(|entry| entry.propagator.as_mut()) {
            values.append(&mut propagator.suggest(cdcl, work)?);
        }
        Ok(values)
    }

    pub(super) fn fork(&self) -> Self {
        let fork = |entry: &Entry| Entry {
            propagator: entry.propagator.as_ref().and_then(|propagator| propagator.fork()),
            cells: entry.cells.clone(),
            pending: entry.pending.clone(),
        };
        Self {
            linears: self.linears.clone(),
            objective: self.objective.clone(),
            integers: self.integers.clone(),
            entries: self.entries.iter().map(fork).collect(),
            order: self.order.clone(),
            on_literal: self.on_literal.clone(),
            on_bound: self.on_bound.clone(),
            seen: self.seen,
        }
    }

    fn added(&self) -> impl Iterator<Item = &dyn Propagator> {
        self.entries.iter().filter_map(|entry| entry.propagator.as_deref())
    }

    /// Whether a copy for another thread has every constraint.
    pub fn can_be_copied(&self) -> bool {
        self.added().all(Propagator::can_be_copied)
    }

    /// Whether the tags are about to run out.
    pub(super) fn is_full(&self) -> bool {
        self.linears.len() >= Integers::FIRST_TAG as usize - (1 << 16)
    }

    pub(super) fn memory(&self) -> usize {
        let own = self.integers.memory() + self.linears.memory() + self.objective.memory();
        let cells = self.entries.iter().map(|entry| entry.cells.memory());
        let added: usize = self.added().map(Propagator::memory).chain(cells).sum();
        own + added + self.on_literal.memory() + self.on_bound.memory()
    }
}

impl Entry {
    fn run<T>(
        &mut self,
        cdcl: &mut Cdcl,
        integers: &mut Integers,
        call: impl FnOnce(&mut dyn Propagator, &mut Context) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(propagator) = self.propagator.as_deref_mut() else { return Ok(None) };
        let events = self.pending.as_deref().unwrap_or_default();
        let mut context = Context { cdcl, events, integers, cells: &mut self.cells, inferences: Vec::new() };
        let result = call(propagator, &mut context);
        for inference in &context.inferences {
            debug_assert!(propagator.confirms(inference), "{inference:?} does not follow");
        }
        result.map(Some)
    }
}

impl Theory for Propagators {
    #[inline]
    fn falsify(&mut self, tag: Tag, number: u32, trail: &mut Trail) -> bool {
        self.linears.falsify(tag, number, trail)
    }

    #[inline]
    fn explain(&self, tag: Tag, implied: Lit, trail: &Trail) -> &[Lit] {
        if tag.0 < Integers::FIRST_TAG {
            self.linears.explain(tag, implied, trail)
        } else {
            self.integers.explain(tag, implied)
        }
    }

    fn is_explained(&self, tag: Tag) -> bool {
        tag.0 < Integers::FIRST_TAG || self.integers.is_explained(tag)
    }

    fn undo(&mut self, trail: &Trail) {
        self.linears.undo(trail);
        self.objective.undo(trail);
        if self.integers.vars() > 0 {
            self.integers.undo(trail);
        }
        self.seen = self.seen.min(trail.lits().len());
        for entry in &mut self.entries {
            entry.cells.backjump(trail.level());
            entry.propagator.iter_mut().for_each(|propagator| propagator.undo(trail));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::lits;
    use crate::engine::{Engine, Fact, Inference};
    use crate::problem::{IntVar, View};

    /// Under its condition, one variable is at least twice another. Its cell counts its runs.
    struct Twice {
        condition: Lit,
        vars: [IntVar; 2],
        factor: i64,
    }

    impl Propagator for Twice {
        fn events(&self) -> Option<Vec<Event>> {
            Some(vec![Event::BecomesTrue(self.condition), Event::Rises(self.vars[0])])
        }

        fn propagate(&mut self, context: &mut Context) -> Result<()> {
            context.set_cell(0, context.cell(0) + 1);
            assert_eq!(context.cell(0), i64::from(context.cdcl.trail.level()) + 1);
            if context.holds(Fact::Holds(self.condition)) {
                let low = context.low(self.vars[0]);
                let facts = [Fact::Holds(self.condition), Fact::AtLeast(self.vars[0], low)];
                context.infer(Fact::AtLeast(self.vars[1], self.factor * low), &facts);
            }
            Ok(())
        }

        fn confirms(&self, inference: &Inference) -> bool {
            matches!((inference.facts[1], inference.conclusion), (Fact::AtLeast(_, x), Fact::AtLeast(_, y)) if y <= 2 * x)
        }

        fn memory(&self) -> usize {
            0
        }
    }

    /// The condition, and the literals for `x >= 3` and `y >= 6`.
    fn engine(factor: i64) -> (Engine, [Lit; 3]) {
        let mut engine = Engine::default();
        let [condition] = lits(&mut engine.cdcl);
        let integers = &mut engine.propagators.integers;
        let vars = [integers.add_var(0, 9), integers.add_var(0, 9)];
        let [x, y] = vars.map(|var| View { term: Some((var, 1)), constant: 0 });
        let bounds = [condition, integers.at_least(x, 3, &mut engine.cdcl), integers.at_least(y, 6, &mut engine.cdcl)];
        engine.propagators.add(Twice { condition, vars, factor });
        assert!(engine.propagate().unwrap());
        (engine, bounds)
    }

    fn decide(lit: Lit, engine: &mut Engine) {
        engine.cdcl.decide(lit);
        assert!(engine.propagate().unwrap());
    }

    #[test]
    fn events_wake_a_propagator_whose_bounds_are_explained_and_whose_cells_are_restored() {
        let (mut engine, [condition, x, y]) = engine(2);
        for _ in 0..2 {
            decide(condition, &mut engine);
            decide(x, &mut engine);
            assert!(engine.cdcl.trail.is_true(y));
            assert_eq!(engine.blame(&[!y]), [2, 1]);
            engine.backjump(0);
        }
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "does not follow")]
    fn an_inference_that_does_not_follow_is_caught() {
        let (mut engine, [condition, x, _]) = engine(3);
        decide(condition, &mut engine);
        decide(x, &mut engine);
    }
}
