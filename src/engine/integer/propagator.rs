//! Propagating bounds through the constraints, and between variables and their literals.

use std::cell::{Cell, OnceCell};
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::bounds::{Bound, Bounds, Cause, Fact};
use super::constraint::{Linear, Nonlinear, Term};
use super::explain::Explainer;
use crate::cdcl::{Cdcl, Marks, Reason, Tag, Trail};
use crate::problem::{IntVar, View};

use crate::base::{Buffer, Growable, Lists, Lit, reserve};
use crate::store::AtomRef;
use crate::symbol::Symbol;

/// One round of propagation may change this many bounds, and some more for each variable. Beyond that they are creeping,
/// and splitting a domain gets there sooner.
const MOST_CHANGES: usize = 2000;
const CHANGES_PER_VAR: usize = 50;

/// What follows from a true literal.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Raise(IntVar, i64),
    Wake(u32),
}

/// A constraint that a rising bound concerns. Without padding, the lists of a variable's two sides fill one cache line.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Occurrence {
    constraint: u32,
    /// That of the variable in a linear constraint, and 0 in any other.
    factor: i64,
}

/// Why a literal was implied.
#[derive(Clone)]
enum Implication {
    /// A propagator has given these facts.
    Given(Box<[Fact]>),
    /// A change has reached this bound.
    Bound(usize, i64),
    /// The constraint could not hold after so many changes.
    Violated(u32, usize),
}

#[derive(Clone, Default)]
pub(crate) struct Integers {
    pub(crate) bounds: Bounds,
    pub(crate) linears: Buffer<Linear>,
    pub(crate) terms: Buffer<Term>,
    /// Each with whether it is queued.
    pub(crate) nonlinears: Buffer<(Nonlinear, bool)>,
    /// For some maximums, the literals that say which operands are the greatest.
    pub(crate) selectors: FxHashMap<u32, Vec<Lit>>,

    /// For each variable and each negation.
    pub(super) occurrences: Lists<Occurrence, 2>,
    pub(super) actions: Lists<Action, 1>,
    /// For each variable, the literals that say that it is at least some value. Each implies the one before.
    pub(super) literals: Buffer<BTreeMap<i64, Lit>>,
    literal_count: usize,
    implied: Buffer<(Lit, Implication, OnceCell<Vec<Lit>>)>,
    /// The work of explanations since the last propagation.
    unpaid: Cell<u64>,
    queue: VecDeque<u32>,
    nonlinear_queue: VecDeque<u32>,
    /// How much of the trail it has seen. Enumeration decides without propagating first, so this may lag a level behind.
    seen: usize,
    marks: Marks<usize>,
    /// The first change of this round.
    round: usize,
    /// The variables whose bounds have risen, if some propagator wants to know.
    pub(in crate::engine) risen: Option<Buffer<IntVar>>,
    /// The values of the symbolic terms that the host can see.
    pub views: FxHashMap<Symbol, View>,
    /// The values to try first, for as long as the order of the Boolean variables is guided.
    pub guide: Buffer<i64>,
    /// The variables that choices set, by their rows, and the literals that compare two variables, with their numbers.
    pub chosen: FxHashMap<AtomRef, IntVar>,
    pub orders: Vec<(Lit, [usize; 2])>,
}

impl Integers {
    /// Its tags start here.
    pub(in crate::engine) const FIRST_TAG: u32 = 1 << 29;

    pub fn vars(&self) -> usize {
        self.bounds.vars()
    }

    pub(crate) fn add_var(&mut self, low: i64, high: i64) -> IntVar {
        self.literals.push(BTreeMap::new());
        self.bounds.add(low, high)
    }

    /// If the condition is true, the terms add up to at most this. Works on any level.
    pub(crate) fn add_linear(&mut self, condition: Lit, terms: impl Iterator<Item = (IntVar, i64)>, most: i64) {
        let (number, start, bounds) = (self.linears.len() as u32, self.terms.len(), &self.bounds);
        self.terms.extend(terms.map(|(var, factor)| Term {
            var,
            factor,
            spread: factor * (-bounds.root(!var) - bounds.root(var)),
        }));
        let terms = &mut self.terms[start..];
        terms.sort_by_key(|term| -term.spread);
        for term in &*terms {
            debug_assert!(term.factor > 0);
            self.occurrences.push(term.var.index(), Occurrence { constraint: number, factor: term.factor });
        }
        let (slack, widest) =
            (most - terms.iter().map(|term| term.factor * bounds.low(term.var)).sum::<i64>(), terms[0].spread);
        self.linears.push(Linear {
            condition,
            terms: start as u32..self.terms.len() as u32,
            most,
            slack,
            widest,
            is_queued: false,
        });
        if condition != Lit::TRUE {
            self.actions.push(condition.index(), Action::Wake(number));
        }
        self.wake(number);
    }

    pub(crate) fn add_nonlinear(&mut self, constraint: Nonlinear) {
        let number = self.nonlinears.len() as u32;
        for var in constraint.watched() {
            self.occurrences.push(var.index(), Occurrence { constraint: number, factor: 0 });
        }
        self.nonlinears.push((constraint, false));
        self.wake_nonlinear(number);
    }

    /// Makes an unassigned literal say that a variable, which is no negation, is at least this.
    pub(crate) fn attach(&mut self, lit: Lit, var: IntVar, bound: i64, cdcl: &mut Cdcl) {
        let literals = &mut self.literals[var.number()];
        literals.range(..bound).next_back().into_iter().for_each(|(_, &weaker)| cdcl.add_clause(&[!lit, weaker]));
        literals.range(bound..).next().into_iter().for_each(|(_, &stronger)| cdcl.add_clause(&[!stronger, lit]));
        literals.insert(bound, lit);
        self.literal_count += 1;
        self.actions.push(lit.index(), Action::Raise(var, bound));
        self.actions.push((!lit).index(), Action::Raise(!var, 1 - bound));
    }

    /// The literal that says that the variable is at least this. Works on any level. Unless it `is_needed`, it is
    /// decided only for its activity, so it must be in no clause but learned ones.
    pub(crate) fn literal(&mut self, var: IntVar, bound: i64, is_needed: bool, cdcl: &mut Cdcl) -> Lit {
        let lit = self.known_literal(var, bound).unwrap_or_else(|| {
            let lit = cdcl.new_optional_var().lit(true);
            self.attach(lit, IntVar::numbered(var.number()), if var.is_positive() { bound } else { 1 - bound }, cdcl);
            lit.with(var.is_positive())
        });
        if is_needed {
            cdcl.order.require(lit.var());
        }
        lit
    }

    /// The same, unless it would have to be made.
    fn known_literal(&self, var: IntVar, bound: i64) -> Option<Lit> {
        if !var.is_positive() {
            self.known_literal(!var, 1 - bound).map(|lit| !lit)
        } else if bound <= self.bounds.root(var) || bound > -self.bounds.root(!var) {
            Some(Lit::TRUE.with(bound <= self.bounds.root(var)))
        } else {
            self.literals[var.number()].get(&bound).copied()
        }
    }

    /// Those of a variable's bound literals, or their negations, that hold if it has this value.
    pub(in crate::engine) fn literals_at(&self, var: IntVar, value: i64) -> impl Iterator<Item = Lit> {
        self.literals[var.number()].iter().map(move |(&bound, lit)| lit.with(value >= bound))
    }

    /// The literal that says that the view is at least this. Works on any level.
    pub fn at_least(&mut self, view: View, bound: i128, cdcl: &mut Cdcl) -> Lit {
        let Some((var, least)) = view.bound_for(bound) else { return Lit::TRUE.with(bound <= view.constant.into()) };
        self.literal(var, least, true, cdcl)
    }

    /// The same, unless it would have to be made.
    pub fn known_at_least(&self, view: View, bound: i128) -> Option<Lit> {
        let Some((var, least)) = view.bound_for(bound) else {
            return Some(Lit::TRUE.with(bound <= view.constant.into()));
        };
        self.known_literal(var, least)
    }

    /// Forgets the literals that are temporary.
    pub(in crate::engine) fn drop_temporaries(&mut self, cdcl: &Cdcl) {
        for lit in cdcl.temporaries.all().iter().map(|var| var.lit(true)) {
            if let Some(Action::Raise(var, bound)) = self.actions.pop(lit.index()) {
                self.actions.pop((!lit).index());
                self.literals[var.number()].remove(&bound);
                self.literal_count -= 1;
            }
            debug_assert!(self.actions.get(lit.index()).is_empty());
        }
    }

    /// The least and the greatest value of a view under the current bounds.
    pub fn range(&self, view: View) -> [i64; 2] {
        let range =
            view.term.map_or([0; 2], |(var, factor)| [factor * self.bounds.low(var), factor * self.bounds.high(var)]);
        range.map(|value| value + view.constant)
    }

    /// The same on level 0.
    pub fn root_range(&self, view: View) -> [i64; 2] {
        let range = view
            .term
            .map_or([0; 2], |(var, factor)| [factor * self.bounds.root(var), -factor * self.bounds.root(!var)]);
        range.map(|value| value + view.constant)
    }

    pub fn root_changes(&self) -> u64 {
        self.bounds.root_changes
    }

    /// The length of the trail of bounds.
    pub fn changes(&self) -> usize {
        self.bounds.changes.len()
    }

    pub fn changed_since(&self, changes: usize) -> impl Iterator<Item = IntVar> {
        self.bounds.changes.iter().skip(changes).map(|change| change.var)
    }

    /// Assigns the literal that says that the view is at least this, as far as the bounds tell. Propagation does that only
    /// for a literal that there was when they changed.
    pub fn settled_at_least(&mut self, view: View, bound: i128, cdcl: &mut Cdcl) -> Lit {
        let lit = self.at_least(view, bound, cdcl);
        if let Some(&Action::Raise(var, least)) =
            self.actions.get(lit.index()).iter().find(|action| matches!(action, Action::Raise(..)))
        {
            for (implied, var, least) in [(lit, var, least), (!lit, !var, 1 - least)] {
                if self.bounds.low(var) >= least && cdcl.trail.is_unassigned(lit) {
                    self.infer(Fact::Holds(implied), &[Fact::AtLeast(var, least)], cdcl);
                }
            }
        }
        lit
    }

    /// Its value in the model that the search stands at.
    pub fn value(&self, view: View) -> i64 {
        view.constant + view.term.map_or(0, |(var, factor)| factor * self.value_of(var))
    }

    /// In a model, every variable is at its lower bound.
    pub fn value_of(&self, var: IntVar) -> i64 {
        if var.is_positive() { self.bounds.low(var) } else { self.bounds.high(var) }
    }

    /// Keeps a variable, which is no negation, as near to a value as its bounds allow, because the guard is true.
    pub fn pin(&mut self, var: IntVar, value: i64, guard: Lit, trail: &mut Trail) {
        let value = value.clamp(self.bounds.low(var), self.bounds.high(var));
        for bound in [(var, value), (!var, -value)] {
            if trail.conflict().is_none() {
                self.raise(bound, Cause::Literal(guard), trail);
            }
        }
    }

    #[inline]
    pub(crate) fn wake(&mut self, linear: u32) {
        if !std::mem::replace(&mut self.linears[linear as usize].is_queued, true) {
            reserve(&mut self.queue, 1);
            self.queue.push_back(linear);
        }
    }

    pub(crate) fn wake_nonlinear(&mut self, number: u32) {
        if !std::mem::replace(&mut self.nonlinears[number as usize].1, true) {
            reserve(&mut self.nonlinear_queue, 1);
            self.nonlinear_queue.push_back(number);
        }
    }

    fn explainer(&self) -> Explainer<'_> {
        Explainer::new(&self.bounds, &self.linears, &self.terms, &self.unpaid)
    }

    fn reason(&self, implication: &Implication) -> Vec<Lit> {
        let mut explainer = self.explainer();
        match *implication {
            Implication::Given(ref facts) => facts.iter().for_each(|&fact| explainer.fact(fact)),
            Implication::Violated(linear, time) => explainer.excess(linear, None, time),
            Implication::Bound(place, bound) => {
                explainer.cause(&self.bounds.changes[place].cause, self.bounds.changes[place].var, bound, place);
            }
        }
        explainer.finish()
    }

    /// The false literals of a reason that consists of facts.
    pub(in crate::engine) fn behind(&self, facts: &[Fact]) -> Vec<Lit> {
        self.reason(&Implication::Given(facts.into()))
    }

    fn imply(&mut self, lit: Lit, implication: Implication, trail: &mut Trail) {
        if trail.is_false(lit) {
            trail.fail(self.reason(&implication).into_iter().chain([lit]));
        } else if trail.is_unassigned(lit) {
            trail.assign(lit, Reason::Theory(Tag(Self::FIRST_TAG + self.implied.len() as u32)));
            self.implied.push((lit, implication, OnceCell::new()));
        }
    }

    /// See [`Context::infer`](crate::engine::Context::infer). The conclusion must not hold yet.
    pub(in crate::engine) fn infer(&mut self, conclusion: Fact, facts: &[Fact], cdcl: &mut Cdcl) {
        match conclusion {
            Fact::AtLeast(var, bound) => {
                let start = self.bounds.listed.len() as u32;
                self.bounds.listed.extend_from_slice(facts);
                let cause = Cause::Listed(start..self.bounds.listed.len() as u32);
                let work = self.raise((var, bound), cause, &mut cdcl.trail);
                cdcl.add_work(work);
                if cdcl.trail.conflict().is_some() && self.bounds.low(var) < bound {
                    self.bounds.listed.truncate(start as usize);
                }
            }
            Fact::Holds(lit) if self.vars() > 0 => self.imply(lit, Implication::Given(facts.into()), &mut cdcl.trail),
            Fact::Holds(lit) => cdcl.trail.imply(lit, &self.behind(facts)),
        }
    }

    /// Gives the work that it took.
    fn raise(&mut self, (var, new): Bound, cause: Cause, trail: &mut Trail) -> u64 {
        let (old, place) = (self.bounds.low(var), self.bounds.changes.len());
        let work = self.raise_alone((var, new), cause, trail);
        if self.bounds.changes.len() == place {
            return work;
        }
        let literals = &self.literals[var.number()];
        let strongest = match var.is_positive() {
            _ if literals.is_empty() => None,
            true => literals.range(old + 1..=new).next_back().map(|(&bound, &lit)| (lit, bound)),
            false => literals.range(1 - new..=-old).next().map(|(&bound, &lit)| (!lit, 1 - bound)),
        };
        if let Some((lit, bound)) = strongest {
            if !trail.is_false(lit) {
                self.bounds.changes[place].set_literal(lit, bound);
            }
            self.imply(lit, Implication::Bound(place, bound), trail);
        }
        if self.bounds.changes[place].repeats.is_power_of_two() {
            let mut explainer = self.explainer();
            if explainer.cycle(place, self.round) {
                trail.fail(explainer.finish());
            }
        }
        work
    }

    /// Follows a true literal that says that the variable has this bound. Clauses see to its weaker literals.
    fn raise_to_literal(&mut self, (var, new): Bound, lit: Lit, trail: &mut Trail) -> u64 {
        let place = self.bounds.changes.len();
        let work = self.raise_alone((var, new), Cause::Literal(lit), trail);
        if let Some(change) = self.bounds.changes.get_mut(place) {
            change.set_literal(lit, new);
        }
        work
    }

    /// Changes the bound and wakes the constraints, but assigns no literal.
    #[inline]
    fn raise_alone(&mut self, (var, new): Bound, cause: Cause, trail: &mut Trail) -> u64 {
        let (old, high) = (self.bounds.low(var), self.bounds.high(var));
        if new <= old {
            return 0;
        } else if new > high {
            let mut explainer = self.explainer();
            explainer.cause(&cause, var, high + 1, self.bounds.changes.len());
            explainer.bound(!var, -high);
            trail.fail(explainer.finish());
            return 1;
        }
        self.bounds.raise(var, new, cause, trail.level(), self.round);
        if let Some(risen) = &mut self.risen {
            risen.push(var);
        }
        let occurrences = self.occurrences.get(var.index());
        reserve(&mut self.queue, occurrences.len());
        for &Occurrence { constraint, factor } in occurrences {
            if factor == 0 {
                if !std::mem::replace(&mut self.nonlinears[constraint as usize].1, true) {
                    reserve(&mut self.nonlinear_queue, 1);
                    self.nonlinear_queue.push_back(constraint);
                }
                continue;
            }
            let linear = &mut self.linears[constraint as usize];
            linear.slack -= factor * (new - old);
            let is_due = if linear.slack < 0 {
                !trail.is_false(linear.condition)
            } else {
                linear.slack < linear.widest && trail.is_true(linear.condition)
            };
            if is_due && !std::mem::replace(&mut linear.is_queued, true) {
                self.queue.push_back(constraint);
            }
        }
        2 + occurrences.len() as u64 / 3
    }

    fn propagate_linear(&mut self, number: u32, trail: &mut Trail) -> u64 {
        self.linears[number as usize].is_queued = false;
        let (Linear { condition, terms, slack, .. }, mut work) = (self.linears[number as usize].clone(), 1);
        if slack < 0 {
            self.imply(!condition, Implication::Violated(number, self.bounds.changes.len()), trail);
        } else if trail.is_true(condition) {
            let mut looked = 0;
            for place in terms {
                let Term { var, factor, spread } = self.terms[place as usize];
                if spread <= slack || trail.conflict().is_some() {
                    break;
                }
                let low = self.bounds.low(var);
                if factor * (self.bounds.high(var) - low) > slack {
                    work += self.raise((!var, -(low + slack / factor)), Cause::Linear(number), trail);
                }
                looked += 1;
            }
            work += looked / 4;
        }
        work
    }

    fn propagate_nonlinear(&mut self, number: u32, cdcl: &mut Cdcl) -> u64 {
        let (constraint, is_queued) = &mut self.nonlinears[number as usize];
        *is_queued = false;
        let Some((bound, reason)) = constraint.consequence(&self.bounds) else { return 4 };
        let repeats = self.bounds.repeats(bound.0, self.round);
        if matches!(constraint, Nonlinear::Maximum(..)) && repeats >= cdcl.tuning.creeping_repeats {
            self.choose_operand(number, cdcl);
            return reason.len() as u64;
        }
        let start = self.bounds.listed.len() as u32;
        self.bounds.listed.extend(reason.iter().map(|&(var, bound)| Fact::AtLeast(var, bound)));
        self.wake_nonlinear(number);
        reason.len() as u64 + self.raise(bound, Cause::Listed(start..self.bounds.listed.len() as u32), &mut cdcl.trail)
    }

    fn end_round(&mut self) {
        self.queue.drain(..).for_each(|linear| self.linears[linear as usize].is_queued = false);
        self.nonlinear_queue.drain(..).for_each(|number| self.nonlinears[number as usize].1 = false);
        self.round = self.bounds.changes.len();
    }
}

impl Integers {
    pub(in crate::engine) fn propagate(&mut self, cdcl: &mut Cdcl) {
        self.marks.enter(cdcl.trail.level(), || self.seen);
        let mut work = 0;
        while let Some(&lit) = cdcl.trail.lits().get(self.seen).filter(|_| cdcl.is_quiet()) {
            for place in 0..self.actions.get(lit.index()).len() {
                match self.actions.get(lit.index())[place] {
                    Action::Raise(var, bound) => work += self.raise_to_literal((var, bound), lit, &mut cdcl.trail),
                    Action::Wake(linear) => self.wake(linear),
                }
            }
            self.seen += 1;
        }
        while cdcl.is_quiet() {
            let is_creeping = self.bounds.changes.len() > self.round + MOST_CHANGES + CHANGES_PER_VAR * self.vars();
            if is_creeping || self.queue.is_empty() && self.nonlinear_queue.is_empty() {
                if cdcl.trail.level() == 0 {
                    self.bounds.forget();
                    self.implied.clear();
                }
                self.end_round();
                break;
            } else if let Some(linear) = self.queue.pop_front() {
                work += self.propagate_linear(linear, &mut cdcl.trail);
            } else if let Some(number) = self.nonlinear_queue.pop_front() {
                work += self.propagate_nonlinear(number, cdcl);
            }
        }
        cdcl.add_work(work + self.unpaid.take());
    }

    pub(in crate::engine) fn explain(&self, tag: Tag, implied: Lit) -> &[Lit] {
        let (lit, implication, reason) = &self.implied[(tag.0 - Self::FIRST_TAG) as usize];
        debug_assert_eq!(lit.var(), implied.var());
        reason.get_or_init(|| self.reason(implication))
    }

    pub(in crate::engine) fn is_explained(&self, tag: Tag) -> bool {
        self.implied[(tag.0 - Self::FIRST_TAG) as usize].2.get().is_some()
    }

    pub(in crate::engine) fn undo(&mut self, trail: &Trail) {
        self.seen = self.marks.leave(trail.level()).unwrap_or(self.seen).min(trail.lits().len());
        while self.implied.pop_if(|implied| trail.is_unassigned(implied.0)).is_some() {}
        while let Some(change) = self.bounds.pop_above(trail.level()) {
            for linear in self.occurrences.get(change.var.index()).iter().filter(|occurrence| occurrence.factor > 0) {
                self.linears[linear.constraint as usize].slack += linear.factor * (change.new - change.old);
            }
        }
        self.end_round();
    }

    pub(in crate::engine) fn memory(&self) -> usize {
        let constraints =
            self.linears.memory() + self.terms.memory() + self.nonlinears.memory() + self.selectors.memory();
        let lists = self.occurrences.memory() + self.actions.memory() + self.queue.memory();
        let literals = self.literals.memory() + 2 * self.literal_count * size_of::<(i64, Lit)>();
        self.bounds.memory() + constraints + lists + literals + self.implied.memory() + self.views.memory()
    }
}
