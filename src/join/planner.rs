//! Ordering premises: tests as early as possible, and then the search that promises the fewest rows.
//!
//! The planner is greedy. It adds every premise that has at most one solution given the variables bound so far, then
//! the cheapest search, and so on. A search costs the rows that it finds for each binding: measured on the index if the
//! relation is small, and by a sample if it is large or changes. A plan that rests on a changing relation expires.

use std::sync::Arc;

use super::interval::Interval;
use super::pattern::Pattern;
use super::plan::{Action, Faults, Plan, Scan, Step};
use super::premise::{Absent, Match, Premise};
use crate::program::{Builtin, Expr, Slot, Values};
use crate::store::{Database, Part, Status, View};
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

/// Up to this size a relation is indexed just to learn how selective the index is.
const LARGEST_MEASURED: u32 = 1 << 16;
/// A changing relation with fewer rows says nothing yet about what it will become.
const SMALLEST_SAMPLED: u32 = 64;
/// A plan that rests on changing relations is made again once the work has grown by this factor, and this much.
const LIFE: (u64, u64) = (3, 200_000);
/// A way to some variables that leads through others must promise this many times fewer bindings than the direct one.
const DETOUR_GAIN: f64 = 4.0;

/// A wider interval is not worth trying value by value.
const WIDEST: u64 = 1 << 12;

/// A bound on one side is used from this many times the rows from which an interval is.
const LONG_LIST: f64 = 64.0;

/// A step, and what it means for the steps around it.
struct Entry {
    action: Action,
    span: Span,
    reads: Vec<Slot>,
    binds: Vec<Slot>,
    distinct: bool,
}

pub(crate) struct Planner<'a> {
    db: &'a mut Database,
    waiting: Vec<Premise>,
    bound: Vec<bool>,
    seed: Vec<Pattern>,
    entries: Vec<Entry>,
    rows: usize,
    span: Span,
    is_provisional: bool,
    is_brief: bool,
}

impl<'a> Planner<'a> {
    pub fn new(premises: Vec<Premise>, slots: usize, span: Span, db: &'a mut Database) -> Self {
        db.meter.memory.room.allocate((premises.len() + 1) * 2 * size_of::<Step>());
        let rows =
            premises.iter().map(|premise| if let Premise::Atom(wanted) = premise { wanted.output + 1 } else { 0 });
        let rows = rows.max().unwrap_or(0);
        let (bound, seed, entries) = (vec![false; slots], Vec::new(), Vec::new());
        Self { db, waiting: premises, bound, seed, entries, rows, span, is_provisional: false, is_brief: false }
    }

    /// The join will start by matching given values against these terms, which hold no operations.
    pub fn seeded<'e>(mut self, terms: impl IntoIterator<Item = &'e Expr>) -> Self {
        self.seed = terms.into_iter().map(|term| Pattern::new(term, &mut self.bound)).collect();
        self
    }

    /// The plan will run only a few times, so a coarser index that exists is better than a new one.
    pub fn brief(self) -> Self {
        Self { is_brief: true, ..self }
    }

    pub fn is_bound(&self, slot: Slot) -> bool {
        self.bound[slot as usize]
    }

    /// Plans as much as it takes to bind the goal, without searching for premises that mention an avoided slot.
    /// Tells whether that was possible.
    pub fn bind(&mut self, goal: &[Slot], avoided: &[Slot]) -> bool {
        loop {
            self.add_tests();
            if goal.iter().all(|&slot| self.is_bound(slot)) {
                return true;
            }
            let [direct, cheapest] = [true, false].map(|is_direct| self.step_towards(goal, avoided, is_direct));
            let takes_detour = direct != cheapest
                && DETOUR_GAIN * self.bindings(goal, avoided, false) < self.bindings(goal, avoided, true);
            let Some(place) = (if takes_detour { cheapest } else { direct }) else { return false };
            self.add_search(place);
        }
    }

    /// The cheapest search that is allowed. A direct one mentions an unbound variable of the goal, if any does.
    fn step_towards(&mut self, goal: &[Slot], avoided: &[Slot], is_direct: bool) -> Option<usize> {
        let missing: Vec<Slot> = goal.iter().copied().filter(|&slot| !self.is_bound(slot)).collect();
        let allowed = |premise: &Premise| avoided.is_empty() || !(mentions(premise, avoided) || is_reluctant(premise));
        let direct =
            |premise: &Premise| is_direct && allowed(premise) && mentions(premise, &missing) && !is_reluctant(premise);
        self.best_search(direct).or_else(|| self.best_search(allowed))
    }

    /// About how many bindings there are by the time that such steps have bound the goal. Plans nothing.
    fn bindings(&mut self, goal: &[Slot], avoided: &[Slot], is_direct: bool) -> f64 {
        let (waiting, bound, mut bindings) = (self.waiting.clone(), self.bound.clone(), 1.0);
        while !goal.iter().all(|&slot| self.is_bound(slot)) {
            let test = self.waiting.iter().position(|premise| self.is_test(premise));
            let Some(place) = test.or_else(|| self.step_towards(goal, avoided, is_direct)) else { break };
            bindings *= if test.is_some() { 1.0 } else { self.estimate(place).max(1.0) };
            self.waiting.remove(place).each_slot(&mut |slot| self.bound[slot as usize] = true);
        }
        (self.waiting, self.bound) = (waiting, bound);
        bindings
    }

    /// Lets the caller bind these slots at this point.
    pub fn gap(&mut self, slots: &[Slot]) {
        slots.iter().for_each(|&slot| self.bound[slot as usize] = true);
        self.entries.push(Entry {
            action: Action::Gap,
            span: self.span,
            reads: Vec::new(),
            binds: Vec::new(),
            distinct: true,
        });
    }

    /// Plans the rest, leaving out premises whose variables nothing binds. The caller reads the `outputs`, or all slots.
    pub fn finish(mut self, outputs: Option<&[Slot]>, faults: Faults) -> Arc<Plan> {
        let results = self.take_results();
        loop {
            self.add_tests();
            let Some(place) = self.best_search(|_| true) else { break };
            self.add_search(place);
        }
        let body = self.entries.len();
        self.waiting.extend(results);
        self.add_tests();
        let mut needed = vec![outputs.is_none(); self.bound.len()];
        outputs.into_iter().flatten().for_each(|&slot| needed[slot as usize] = true);
        let binds_needed =
            |entry: &Entry, needed: &[bool]| entry.distinct || entry.binds.iter().any(|&slot| needed[slot as usize]);
        for result in &self.entries[body..] {
            let is_needed = binds_needed(result, &needed);
            result.reads.iter().for_each(|&slot| needed[slot as usize] |= is_needed);
        }
        let matters =
            self.entries[..body].iter().rposition(|entry| binds_needed(entry, &needed)).map_or(0, |place| place + 1);
        // A search whose variables nothing reads later need not be tried again.
        let mut retried = vec![false; self.entries.len()];
        for (entry, retried) in self.entries.iter().zip(&mut retried).rev() {
            *retried = binds_needed(entry, &needed);
            entry.reads.iter().for_each(|&slot| needed[slot as usize] = true);
        }
        let (slots, rows, span) = (self.bound.len(), self.rows, self.span);
        let expires = self.is_provisional.then(|| LIFE.0 * self.db.meter.work + LIFE.1);
        let mut plan = Plan { seed: self.seed.into(), slots, rows, faults, span, expires, ..Plan::default() };
        let mut back = 0;
        for (place, (Entry { action, span, reads, binds, .. }, retried)) in
            self.entries.into_iter().zip(retried).enumerate()
        {
            let searches = matches!(
                action,
                Action::Scan(_)
                    | Action::NoRow(_)
                    | Action::Range(..)
                    | Action::Narrow(..)
                    | Action::Sorted(..)
                    | Action::Call { .. }
            );
            let next_back = if searches && retried && !matches!(action, Action::NoRow(_)) { place + 1 } else { back };
            plan.steps.push(Step { action, back, frame: plan.frames, span, reads: reads.into(), binds: binds.into() });
            plan.frames += usize::from(searches);
            back = next_back;
            if place < matters {
                plan.resume = back;
            }
        }
        Arc::new(plan)
    }

    /// The equations for variables that no other premise mentions, such as a head's arithmetic. They come last, so that
    /// they are not computed for an instance that the body rules out.
    fn take_results(&mut self) -> Vec<Premise> {
        let mut mentions = vec![0_u32; self.bound.len()];
        self.waiting.iter().for_each(|premise| premise.each_slot(&mut |slot| mentions[slot as usize] += 1));
        let is_result = |side: &Expr| matches!(*side, Expr::Var(slot) if !self.bound[slot as usize] && mentions[slot as usize] == 1);
        let gives_result = |premise: &mut Premise| matches!(premise, Premise::Builtin(Builtin::Compare(Comparison::Equal, left, right, _)) if is_result(left) || is_result(right));
        self.waiting.extract_if(.., gives_result).collect()
    }

    /// Adds every premise that has at most one solution by now.
    fn add_tests(&mut self) {
        // A visit sets off further joins, so it waits for the tests that may make it needless.
        let is_visited = |premise: &Premise| matches!(premise, Premise::Atom(Match { visited: true, .. }));
        while self.add_tests_among(|premise| !is_visited(premise)) {}
        self.add_tests_among(is_visited);
    }

    /// Tells whether there were any.
    fn add_tests_among(&mut self, is_wanted: impl Fn(&Premise) -> bool) -> bool {
        let before = self.waiting.len();
        for premise in std::mem::take(&mut self.waiting) {
            if is_wanted(&premise) && self.is_test(&premise) { self.add(premise) } else { self.waiting.push(premise) }
        }
        self.waiting.len() < before
    }

    fn all_bound(&self, premise: &Premise) -> bool {
        let mut all = true;
        premise.each_slot(&mut |slot| all &= self.is_bound(slot));
        all
    }

    fn is_test(&self, premise: &Premise) -> bool {
        match premise {
            Premise::Builtin(Builtin::Compare(Comparison::Equal, left, right, _)) => {
                self.assignment(left, right).is_some()
            }
            Premise::Tally { key, .. } => key.iter().all(|&slot| self.is_bound(slot)),
            _ => self.all_bound(premise),
        }
    }

    /// The side of an equation that has a value, and the one that can be matched against it.
    fn assignment<'e>(&self, left: &'e Expr, right: &'e Expr) -> Option<(&'e Expr, &'e Expr)> {
        let is_known = |operand: &Expr| operand.is_bound(&self.bound);
        [(left, right), (right, left)]
            .into_iter()
            .find(|(known, open)| is_known(known) && open.is_invertible(&self.bound, &is_known))
    }

    fn best_search(&mut self, wanted: impl Fn(&Premise) -> bool) -> Option<usize> {
        let can_search = |premise: &Premise| match premise {
            Premise::Atom(wanted) => wanted.view.is_some(),
            Premise::Builtin(builtin @ (Builtin::Range(..) | Builtin::Call(..))) => {
                builtin.inputs().iter().all(|input| input.is_bound(&self.bound))
            }
            _ => false,
        };
        let places: Vec<_> = (0..self.waiting.len())
            .filter(|&place| wanted(&self.waiting[place]) && can_search(&self.waiting[place]))
            .collect();
        if places.len() < 2 {
            return places.first().copied();
        }
        let cost = |place| (is_reluctant(&self.waiting[place]), self.estimate(place).to_bits(), place);
        places.into_iter().map(cost).min().map(|best| best.2)
    }

    /// How many solutions a premise has for each binding so far.
    fn estimate(&mut self, place: usize) -> f64 {
        let rows = self.rows_found(place);
        self.confinement(place, rows).map_or(rows, |(_, _, rows)| rows)
    }

    /// A step that binds a variable of a search to the values of its interval, and the rows that are left then.
    fn confinement(&mut self, place: usize, rows: f64) -> Option<(Slot, Action, f64)> {
        let Premise::Atom(wanted @ Match { reluctant: false, absent: Absent::Fail, .. }) = &self.waiting[place] else {
            return None;
        };
        let relation = self.db.relation(wanted.atom.pred);
        let is_complete = matches!(relation.status, Status::Facts | Status::Closed) && wanted.view == Some(View::All);
        let has_key = wanted.atom.args.iter().any(|arg| arg.is_bound(&self.bound));

        wanted.atom.args.iter().enumerate().filter(|_| rows > self.db.tuning.fewest_confined_rows).find_map(
            |(column, arg)| {
                let &Expr::Var(slot) = arg else { return None };
                let interval = Interval::of(slot, &self.waiting, &self.bound, &self.db.symbols)
                    .filter(|_| !self.bound[slot as usize])?;
                let width = interval.width().filter(|&width| width <= WIDEST && 2.0 * width as f64 <= rows);
                if let Some(width) = width {
                    return Some((slot, Action::Narrow(slot, interval), width as f64));
                }
                let relation =
                    self.db.relations.get_mut(wanted.atom.pred.index()).filter(|_| is_complete && !has_key)?;
                Some((slot, Action::Sorted(slot, interval, relation.sorted(column, &self.db.symbols)?), rows / 4.0))
            },
        )
    }

    /// How many rows a premise finds without an interval.
    fn rows_found(&mut self, place: usize) -> f64 {
        let wanted = match &self.waiting[place] {
            Premise::Atom(Match { leads: true, .. }) => return 0.0,
            Premise::Atom(wanted) => wanted,
            Premise::Builtin(Builtin::Range(_, [Expr::Const(low), Expr::Const(high)], _)) => {
                let [low, high] = [low, high].map(|&limit| self.db.symbols.as_integer(limit).unwrap_or(0) as f64);
                return (high - low + 1.0).max(0.0);
            }
            Premise::Builtin(Builtin::Range(_, ends, _)) => {
                let width = Interval::between(ends, &self.db.symbols).and_then(|interval| interval.width());
                return width.map_or(1000.0, |width| width as f64);
            }
            // The host should see only arguments that the rest of the body allows.
            _ => return f64::MAX,
        };
        let (parts, key) = shape(&wanted.atom.args, &self.bound);
        let is_joined = key.iter().any(|expr| !matches!(expr, Expr::Const(_)));
        let (pred, view) = (wanted.atom.pred, wanted.view.unwrap_or(View::All));
        let relation = self.db.relation(pred);
        let size = relation.size(view);
        if view != View::All || wanted.growing || relation.status == Status::Open {
            self.is_provisional = true;
            // Facts with a few rows for each key are a safer bet than a relation that can grow without bound.
            let [joined, whole] = if view == View::All { [20.0, 1e4] } else { [12.0, 100.0] };
            return match (is_joined, size >= SMALLEST_SAMPLED) {
                (true, true) => 2.0 * self.db.crowding(pred, view, &parts),
                (true, false) => joined,
                (false, _) => f64::from(size).max(whole),
            };
        } else if parts.iter().all(|&part| part == Part::Skip) {
            return size.into();
        } else if size > LARGEST_MEASURED {
            return self.db.crowding(pred, view, &parts);
        }
        let index = self.db.relation_mut(pred).index(View::All, &parts);
        self.db.completed(pred, index).mean_bucket()
    }

    /// The same for a list of integer facts with a bound on one side. It gains too little to count in estimates.
    fn half_confinement(&mut self, place: usize) -> Option<(Slot, Action)> {
        let Premise::Atom(wanted @ Match { reluctant: false, absent: Absent::Fail, windowed: false, .. }) =
            &self.waiting[place]
        else {
            return None;
        };
        let (&[Expr::Var(slot)], relation) = (&wanted.atom.args[..], self.db.relation(wanted.atom.pred)) else {
            return None;
        };
        let is_long = f64::from(relation.rows.len()) > LONG_LIST * self.db.tuning.fewest_confined_rows;
        if !is_long || !relation.is_facts() || wanted.growing || self.bound[slot as usize] {
            return None;
        }
        let interval = Interval::half_open(slot, &self.waiting, &self.bound, &self.db.symbols)?;
        let values = self.db.relations[wanted.atom.pred.index()].sorted(0, &self.db.symbols)?;
        Some((slot, Action::Sorted(slot, interval, values)))
    }

    /// The next step that binds a variable of a search to the values of its interval.
    fn next_confinement(&mut self, place: usize) -> Option<(Slot, Action)> {
        let is_confined = |slot: Slot| {
            !self.is_bound(slot) && Interval::of(slot, &self.waiting, &self.bound, &self.db.symbols).is_some()
        };
        let has_interval = |arg: &Expr| matches!(*arg, Expr::Var(slot) if is_confined(slot));
        if !matches!(&self.waiting[place], Premise::Atom(wanted) if wanted.atom.args.iter().any(has_interval)) {
            return self.half_confinement(place);
        }
        let rows = self.rows_found(place);
        self.confinement(place, rows).map(|(slot, action, _)| (slot, action))
    }

    fn add_search(&mut self, place: usize) {
        while let Some((slot, action)) = self.next_confinement(place) {
            let (Action::Narrow(_, interval) | Action::Sorted(_, interval, _)) = &action else {
                unreachable!("it confines")
            };
            let (span, reads) = (self.waiting[place].span(), interval.slots().collect());
            self.entries.push(Entry { action, span, reads, binds: vec![slot], distinct: false });
            self.bound[slot as usize] = true;
        }
        let premise = self.waiting.remove(place);
        self.add(premise);
    }

    fn add(&mut self, premise: Premise) {
        let (mut reads, mut binds) = (Vec::new(), Vec::new());
        premise.each_slot(&mut |slot| if self.is_bound(slot) { reads.push(slot) } else { binds.push(slot) });
        let span = premise.span();
        if let Premise::Atom(wanted @ Match { visited: true, .. }) = &premise {
            let columns = wanted.atom.args.iter().map(|arg| arg.is_bound(&self.bound).then(|| arg.clone())).collect();
            let action = Action::Visit(wanted.atom.pred, columns);
            self.entries.push(Entry { action, span, reads: reads.clone(), binds: Vec::new(), distinct: false });
        }
        let distinct = matches!(premise, Premise::Atom(Match { distinct: true, .. }));
        let action = self.action(premise);
        binds.iter().for_each(|&slot| self.bound[slot as usize] = true);
        self.entries.push(Entry { action, span, reads, binds, distinct });
    }

    fn action(&mut self, premise: Premise) -> Action {
        match premise {
            Premise::Atom(wanted) if wanted.atom.args.iter().all(|arg| arg.is_bound(&self.bound)) => {
                let Match { atom, values, absent, view, output, windowed, .. } = wanted;
                let values = if values.meets(Values::F) { values.or(Values::RULED_OUT) } else { values };
                Action::Lookup {
                    pred: atom.pred,
                    args: atom.args.into(),
                    values,
                    absent,
                    output: view.map(|_| output),
                    windowed,
                }
            }
            Premise::Atom(wanted) => Action::Scan(self.scan(wanted)),
            Premise::NoAtom(wanted) => Action::NoRow(self.scan(wanted)),
            Premise::NoMatch { premises, span, .. } => {
                let mut inner = Planner::new(premises, self.bound.len(), span, self.db);
                inner.bound.clone_from(&self.bound);
                let plan = inner.finish(Some(&[]), Faults::Overflows);
                self.is_provisional |= plan.expires.is_some();
                Action::NoMatch(plan)
            }
            Premise::Builtin(Builtin::Compare(comparison, left, right, _)) => match self.assignment(&left, &right) {
                Some((known, open)) if !open.is_bound(&self.bound) => {
                    Action::Bind(Pattern::new(open, &mut self.bound), known.clone())
                }
                _ => Action::Compare(comparison, left, right),
            },
            Premise::Builtin(Builtin::Range(slot, bounds, span)) if self.is_bound(slot) => {
                Action::Within(slot, bounds, span)
            }
            Premise::Builtin(Builtin::Range(slot, bounds, span)) => Action::Range(slot, bounds, span),
            Premise::Builtin(Builtin::Call(slot, name, arguments, span)) => Action::Call {
                result: Pattern::new(&Expr::Var(slot), &mut self.bound),
                name,
                arguments: arguments.into(),
                span,
            },
            Premise::Tally { tally, key, value, .. } => Action::Tally {
                tally,
                key: key.into_iter().map(Expr::Var).collect(),
                value,
                binds: !self.is_bound(value),
            },
        }
    }

    fn scan(&mut self, wanted: Match) -> Scan {
        let Match { atom, values, view, output, windowed, .. } = wanted;
        let (view, (mut parts, mut key)) = (view.unwrap_or(View::All), shape(&atom.args, &self.bound));
        let mut is_settled: Vec<bool> = atom.args.iter().map(|arg| arg.is_bound(&self.bound)).collect();
        if self.is_brief
            && let Some(coarser) = self.db.relation(atom.pred).coarser_index(&is_settled)
        {
            is_settled = coarser.iter().map(|&part| part == Part::Key).collect();
            key = atom.args.iter().zip(&is_settled).filter(|arg| *arg.1).map(|arg| arg.0.clone()).collect();
            parts = coarser.into();
        }
        let index =
            parts.iter().any(|&part| part != Part::Skip).then(|| self.db.relation_mut(atom.pred).index(view, &parts));
        let open: Vec<_> =
            atom.args.iter().enumerate().filter(|&(column, arg)| *arg != Expr::Any && !is_settled[column]).collect();
        let (mut binds, mut columns) = (Vec::new(), Vec::new());
        for (column, arg) in open {
            match Pattern::new(arg, &mut self.bound) {
                Pattern::Bind(slot) => binds.push((column, slot as usize)),
                pattern => columns.push((column, pattern)),
            }
        }
        let (key, binds, columns) = (key.into(), binds.into(), columns.into());
        Scan { pred: atom.pred, view, index, key, binds, columns, values, output, windowed }
    }
}

fn mentions(premise: &Premise, slots: &[Slot]) -> bool {
    let mut found = false;
    premise.each_slot(&mut |slot| found |= slots.contains(&slot));
    found
}

/// Whether a premise finds fewer atoms when it searches than when it tests.
pub(crate) fn is_reluctant(premise: &Premise) -> bool {
    matches!(premise, Premise::Atom(Match { reluctant: true, .. }))
}

/// The index that finds these arguments, and the terms that make its key.
fn shape(args: &[Expr], bound: &[bool]) -> (Vec<Part>, Vec<Expr>) {
    let (mut parts, mut key) = (Vec::new(), Vec::new());
    let mut todo: Vec<&Expr> = args.iter().rev().collect();
    while let Some(expr) = todo.pop() {
        parts.push(match expr {
            _ if expr.is_bound(bound) => {
                key.push(expr.clone());
                Part::Key
            }
            Expr::Function(functor, arguments) => {
                todo.extend(arguments.iter().rev());
                Part::Function(*functor, arguments.len())
            }
            _ => Part::Skip,
        });
    }
    (parts, key)
}
