//! Which search a plan takes next.
//!
//! A search costs the rows that it finds for each binding: measured on the index if the relation is small, and by a sample
//! if it is large or changes. An interval may leave fewer.

use super::interval::Interval;
use super::plan::Action;
use super::planner::{Planner, is_reluctant, shape};
use super::premise::{Absent, Match, Premise};
use crate::program::{Builtin, Expr, Slot};
use crate::store::{Part, Status, View};
use crate::syntax::ast::Comparison;

/// Up to this size a relation is indexed just to learn how selective the index is.
const LARGEST_MEASURED: u32 = 1 << 16;
/// A changing relation with fewer rows says nothing yet about what it will become.
const SMALLEST_SAMPLED: u32 = 64;
/// A way to some variables that leads through others must promise this many times fewer bindings than the direct one.
const DETOUR_GAIN: f64 = 4.0;
/// A wider interval is not worth trying value by value.
const WIDEST: u64 = 1 << 12;
/// A bound on one side is used from this many times the rows from which an interval is.
const LONG_LIST: f64 = 64.0;

impl Planner<'_> {
    /// The cheapest search, unless an equation could compute what it looks for, and another start promises far less.
    pub(super) fn next_search(&mut self) -> Option<usize> {
        let cheapest = self.best_search(|_| true)?;
        let computed =
            if self.waiting.len() <= self.db.tuning.longest_foreseen_body { self.computed_slots() } else { Vec::new() };
        if !mentions(&self.waiting[cheapest], &computed) {
            return Some(cheapest);
        }
        let other = self.best_search(|premise| !(mentions(premise, &computed) || is_reluctant(premise)));
        other.filter(|&other| DETOUR_GAIN * self.bindings_from(other) < self.bindings_from(cheapest)).or(Some(cheapest))
    }

    /// The next search on the way to some variables.
    pub(super) fn next_search_for(&mut self, goal: &[Slot], avoided: &[Slot]) -> Option<usize> {
        let [direct, cheapest] = [true, false].map(|is_direct| self.step_towards(goal, avoided, is_direct));
        let takes_detour = direct != cheapest
            && DETOUR_GAIN * self.bindings(None, goal, avoided, false) < self.bindings(None, goal, avoided, true);
        if takes_detour { cheapest } else { direct }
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

    /// The unbound variables of a goal, and those of the keys of the aggregates that give them their values.
    fn missing(&self, goal: &[Slot]) -> Vec<Slot> {
        let mut missing: Vec<Slot> = goal.iter().copied().filter(|&slot| !self.is_bound(slot)).collect();
        for premise in self.waiting.iter().rev() {
            if let Premise::Tally { key, comparison: Comparison::Equal, term: Expr::Var(total), .. } = premise
                && missing.contains(total)
            {
                missing.extend(key.iter().filter(|&&slot| !self.is_bound(slot)));
            }
        }
        missing
    }

    /// The cheapest search that is allowed. A direct one mentions a missing variable, if any does.
    fn step_towards(&mut self, goal: &[Slot], avoided: &[Slot], is_direct: bool) -> Option<usize> {
        let missing = self.missing(goal);
        let allowed = |premise: &Premise| avoided.is_empty() || !(mentions(premise, avoided) || is_reluctant(premise));
        let direct =
            |premise: &Premise| is_direct && allowed(premise) && mentions(premise, &missing) && !is_reluctant(premise);
        self.best_search(direct).or_else(|| self.best_search(allowed))
    }

    /// The unbound variables that an equation gives a value, but that do not tell its other side, as in `Z = X+Y`.
    fn computed_slots(&self) -> Vec<Slot> {
        let computed = |side: &Expr, other: &Expr| {
            let Expr::Var(slot) = *side else { return None };
            let is_known = |operand: &Expr| operand.is_bound(&self.bound);
            (!self.is_bound(slot) && !other.is_invertible(&self.bound, &is_known)).then_some(slot)
        };
        let of_premise = |premise: &Premise| match premise {
            Premise::Builtin(Builtin::Compare(Comparison::Equal, left, right, _)) => {
                computed(left, right).or_else(|| computed(right, left))
            }
            _ => None,
        };
        self.waiting.iter().filter_map(of_premise).collect()
    }

    /// About how many bindings the rest has at most, if it starts with this search.
    fn bindings_from(&mut self, first: usize) -> f64 {
        self.bindings(Some(first), &Vec::from_iter(0..self.bound.len() as Slot), &[], false)
    }

    /// About how many bindings there are by the time that such steps have bound the goal. Plans nothing.
    fn bindings(&mut self, mut first: Option<usize>, goal: &[Slot], avoided: &[Slot], is_direct: bool) -> f64 {
        let (waiting, bound, mut bindings) = (self.waiting.clone(), self.bound.clone(), 1.0);
        while !goal.iter().all(|&slot| self.is_bound(slot)) {
            let test = self.waiting.iter().position(|premise| first.is_none() && self.is_test(premise));
            let Some(place) = first.take().or(test).or_else(|| self.step_towards(goal, avoided, is_direct)) else {
                break;
            };
            bindings *= if test.is_some() { 1.0 } else { self.estimate(place).max(1.0) };
            self.waiting.remove(place).each_slot(&mut |slot| self.bound[slot as usize] = true);
        }
        self.waiting = waiting;
        self.bound = bound;
        bindings
    }

    /// How many solutions a premise has for each binding so far.
    fn estimate(&mut self, place: usize) -> f64 {
        let rows = self.rows_found(place);
        self.confinement(place, rows).map_or(rows, |(_, _, rows)| rows)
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

    /// The next step that binds a variable of a search to the values of its interval.
    pub(super) fn next_confinement(&mut self, place: usize) -> Option<(Slot, Action)> {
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
}

fn mentions(premise: &Premise, slots: &[Slot]) -> bool {
    let mut found = false;
    premise.each_slot(&mut |slot| found |= slots.contains(&slot));
    found
}

#[cfg(test)]
mod tests {
    use super::super::{Faults, Join, rule_premises};
    use super::*;
    use crate::ground::testing::Fixture;

    /// A constraint on `a(1..300)` and `b(1..100)`, and its premises.
    fn constraint_on_facts(constraint: &str) -> (Fixture, Vec<Premise>) {
        let mut fixture = Fixture::new(constraint);
        fixture.set_facts("a", &Vec::from_iter(1..=300));
        fixture.set_facts("b", &Vec::from_iter(1..=100));
        let (rule, db) = (&fixture.program.rules[0], &mut fixture.db);
        let premises = rule_premises(rule, db, |place, atom| Some(Match::possible(atom, place)));
        (fixture, premises)
    }

    /// The instances of such a constraint, and the work for each.
    fn work_per_instance(constraint: &str) -> [u64; 2] {
        let (mut fixture, premises) = constraint_on_facts(constraint);
        let (rule, db) = (&fixture.program.rules[0], &mut fixture.db);
        let plan = Planner::new(premises, rule.slots, rule.span, db).finish(None, Faults::All);
        let (mut join, before) = (Join::default(), db.meter.work);
        join.start(&plan, &[], db);
        let instances = std::iter::from_fn(|| join.next(db).unwrap().then_some(())).count() as u64;
        [instances, (db.meter.work - before) / instances]
    }

    #[test]
    fn what_can_be_computed_is_not_searched_for() {
        let [instances, work] = work_per_instance(":- a(X), b(Y), Y = X*X\\50+1.");
        assert!(instances == 300 && work < 20, "{instances}, {work}");
    }

    #[test]
    fn the_way_to_the_total_of_an_aggregate_leads_through_its_key_alone() {
        let (mut fixture, mut premises) = constraint_on_facts(":- a(X), b(Y).");
        let (span, [key, other, total]) = (fixture.program.rules[0].span, [0, 1, 2]);
        let (comparison, term) = (Comparison::Equal, Expr::Var(total));
        premises.push(Premise::Tally { tally: 0, key: vec![key], comparison, term, span });
        let mut planner = Planner::new(premises, 3, span, &mut fixture.db);
        assert!(planner.bind(&[total], &[]));
        assert_eq!([key, other].map(|slot| planner.is_bound(slot)), [true, false]);
    }

    #[test]
    fn a_short_range_goes_before_a_long_relation() {
        let [instances, work] = work_per_instance(":- a(X), b(Y), X = Y+1..Y+3.");
        assert!(instances == 300 && work < 20, "{instances}, {work}");
    }
}
