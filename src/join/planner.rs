//! Ordering premises: tests as early as possible, and then the search that promises the fewest rows.
//!
//! The planner is greedy. It adds every premise that has at most one solution given the variables bound so far, then
//! the [cheapest search](super::searches), and so on. A plan that rests on a changing relation expires.

use std::sync::Arc;

use super::pattern::Pattern;
use super::plan::{Action, Faults, Plan, Scan, Step};
use super::premise::{Match, Premise};
use crate::program::{Builtin, Expr, Slot, Values};
use crate::store::{Database, Part, View};
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

/// A plan that rests on changing relations is made again once the work has grown by this factor, and this much.
const LIFE: (u64, u64) = (3, 200_000);

/// A step, and what it means for the steps around it.
struct Entry {
    action: Action,
    span: Span,
    reads: Vec<Slot>,
    binds: Vec<Slot>,
    distinct: bool,
}

pub(crate) struct Planner<'a> {
    pub(super) db: &'a mut Database,
    pub(super) waiting: Vec<Premise>,
    pub(super) bound: Vec<bool>,
    seed: Vec<Pattern>,
    entries: Vec<Entry>,
    rows: usize,
    span: Span,
    pub(super) is_provisional: bool,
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
            let Some(place) = self.next_search_for(goal, avoided) else { return false };
            self.add_search(place);
        }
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
            let Some(place) = self.next_search() else { break };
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
            let needs_frame = action.has_alternatives() || matches!(action, Action::NoRow(_));
            let next_back = if action.has_alternatives() && retried { place + 1 } else { back };
            plan.steps.push(Step { action, back, frame: plan.frames, span, reads: reads.into(), binds: binds.into() });
            plan.frames += usize::from(needs_frame);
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

    pub(super) fn is_test(&self, premise: &Premise) -> bool {
        match premise {
            Premise::Builtin(Builtin::Compare(Comparison::Equal, left, right, _)) => {
                self.assignment(left, right).is_some()
            }
            Premise::Tally { key, comparison: Comparison::Equal, term: Expr::Var(_), .. } => {
                key.iter().all(|&slot| self.is_bound(slot))
            }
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
            Premise::Tally { tally, key, comparison, term, .. } => {
                let binds = match term {
                    Expr::Var(slot) if !self.is_bound(slot) => Some(slot),
                    _ => None,
                };
                Action::Tally { tally, key: key.into_iter().map(Expr::Var).collect(), comparison, term, binds }
            }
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

/// Whether a premise finds fewer atoms when it searches than when it tests.
pub(crate) fn is_reluctant(premise: &Premise) -> bool {
    matches!(premise, Premise::Atom(Match { reluctant: true, .. }))
}

/// The index that finds these arguments, and the terms that make its key.
pub(super) fn shape(args: &[Expr], bound: &[bool]) -> (Vec<Part>, Vec<Expr>) {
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
