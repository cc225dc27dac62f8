//! From the problem to an integer program. What has no linear form is left out, which only makes it weaker.

use std::collections::BTreeMap;
use std::sync::Arc as Shared;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Arc, Component, Model};
use super::row::{Domain, Draft, Row, Sum};
use crate::base::{Lit, Tuning, Var};
use crate::problem::{Cost, IntVar, Problem};

/// The inputs of a longer gate are not compared with each other.
const MOST_COMPARED_INPUTS: usize = 4;
/// From this size on, the wait for a relaxation grows with the square.
const LARGE: u64 = 1 << 17;

/// What a column stands for.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Boolean(Var),
    Integer(IntVar),
}

/// The Boolean variables are the first columns, and the integer ones follow.
#[derive(Clone, Copy)]
pub(super) struct Numbering {
    booleans: u32,
}

impl Numbering {
    pub fn new(problem: &Problem) -> Self {
        Self { booleans: problem.fixed.len() as u32 }
    }

    #[inline]
    pub fn subject(self, column: u32) -> Subject {
        match column.checked_sub(self.booleans) {
            Some(number) => Subject::Integer(IntVar::numbered(number as usize)),
            None => Subject::Boolean(Var(column)),
        }
    }

    fn column(self, var: IntVar) -> u32 {
        self.booleans + var.number() as u32
    }
}

/// About the variables and terms of its integer program.
pub(crate) fn size_of_problem(problem: &Problem) -> usize {
    let sums = problem.thresholds.chunk_by(|left, right| Shared::ptr_eq(&left.terms, &right.terms));
    let lists = sums.map(|same| 2 * same[0].terms.len() + 4 * same.len()).sum::<usize>()
        + problem.groups.iter().map(|group| group.members.len()).sum::<usize>()
        + problem.inequalities.iter().map(|inequality| 2 + inequality.terms.len()).sum::<usize>();
    // The gates of unions get no rows.
    let gates = problem.gates.size().saturating_sub(problem.unions.size());
    let boolean = problem.fixed.len() + problem.clauses.size() + 3 * gates + problem.supports.len();
    lists + boolean + problem.domains.len() + 2 * problem.bound_literals.len()
}

/// The work that a search does before it makes the relaxation of a problem of this size. An easy problem then does not
/// pay for it, and a large one, whose relaxation seldom tells much soon, pays late.
pub(crate) fn work_before_relaxing(size: u64, tuning: &Tuning) -> u64 {
    tuning.work_before_relaxation * size * (1 + size / LARGE)
}

/// The literal is true exactly if some sum is at least this.
#[derive(Clone, Copy)]
struct Rung {
    least: i128,
    lit: Lit,
}

pub(super) struct Lineariser<'a> {
    problem: &'a Problem,
    numbering: Numbering,
    model: Model,
    /// The literals that are sums of older ones, by their variables, and the literals that 0/1 integers stand for.
    unions: FxHashMap<Var, (Lit, &'a [Lit])>,
    indicators: FxHashMap<usize, Lit>,
    /// The terms that unions may still be written out as.
    room: usize,
}

impl<'a> Lineariser<'a> {
    /// `domain` gives the bounds within which the program is to be valid.
    pub fn new(problem: &'a Problem, domain: impl Fn(Subject) -> Domain) -> Self {
        let numbering = Numbering::new(problem);
        let origins: Vec<u32> = (0..(problem.fixed.len() + problem.domains.len()) as u32).collect();
        let domains = origins.iter().map(|&column| domain(numbering.subject(column))).collect();
        let is_indicator = |var: IntVar| problem.domains[var.number()] == [0, 1];
        let indicators = problem.bound_literals.iter().filter(|bound| bound.least == 1 && is_indicator(bound.var));
        let mut new = Self {
            problem,
            numbering,
            model: Model { origins, domains, ..Model::default() },
            unions: FxHashMap::default(),
            indicators: indicators.map(|bound| (bound.var.number(), bound.lit)).collect(),
            room: 4 * size_of_problem(problem),
        };
        for (whole, parts) in problem.unions.definitions() {
            let is_newest = parts.iter().all(|part| part.var() < whole.var()) && whole.var() != Lit::TRUE.var();
            if is_newest && !new.unions.contains_key(&whole.var()) {
                new.unions.insert(whole.var(), (whole, parts));
            }
        }
        new
    }

    /// Gives nothing if the costs are too large.
    pub fn set_costs(&mut self, cost: &Cost) -> Option<()> {
        self.model.costs = self.cost(cost)?;
        Some(())
    }

    pub fn limit_costs(&mut self, cost: &Cost, most: i128) {
        let sum = self.cost(cost);
        self.add_row(sum, None, Some(most));
    }

    pub fn finish(mut self) -> Model {
        self.add_clauses_and_gates();
        for group in &self.problem.groups {
            let sum = self.sum(group.members.iter().map(|&member| (member, 1)), [], 0);
            self.add_row(sum, group.is_exact.then_some(1), Some(1));
        }
        for same in self.problem.thresholds.chunk_by(|left, right| Shared::ptr_eq(&left.terms, &right.terms)) {
            let sum = self.sum(same[0].terms.iter().copied(), [], 0);
            self.add_ladder(sum, same.iter().map(|it| Rung { least: it.bound, lit: it.gate }).collect());
        }
        for inequality in &self.problem.inequalities {
            let terms = inequality.terms.iter().map(|&(var, factor)| (var, factor.into()));
            let Some(sum) = self.sum([], terms, -i128::from(inequality.most)) else { continue };
            let excess = sum.hull(&self.model.domains)[1];
            if excess > 0 {
                let relaxed = self.extended(&sum, [(!inequality.condition, -excess)]);
                self.add_row(relaxed, None, Some(0));
            }
        }
        self.add_bound_literals();
        let component = self.component().filter(|component| !component.atoms.is_empty());
        self.model.components.extend(component);
        self.model
    }

    fn cost(&mut self, cost: &Cost) -> Option<Sum> {
        match cost.total {
            Some(total) => self.sum([], total.term.map(|(var, factor)| (var, factor.into())), total.constant.into()),
            None => self.sum(cost.terms.iter().copied(), [], cost.constant),
        }
    }

    /// The same sum over columns, with unions and indicators written out.
    fn sum(
        &mut self,
        lits: impl IntoIterator<Item = (Lit, i128)>,
        integers: impl IntoIterator<Item = (IntVar, i128)>,
        constant: i128,
    ) -> Option<Sum> {
        let (mut draft, mut todo) = (Draft::default(), BTreeMap::new());
        draft.add_product(1, constant);
        for (var, factor) in integers {
            let factor = if var.is_positive() { factor } else { -factor };
            match self.indicators.get(&var.number()) {
                Some(&lit) => self.add_literal(lit, factor, &mut draft, &mut todo),
                None => draft.add_term(self.numbering.column(var), factor),
            }
        }
        for (lit, weight) in lits {
            self.add_literal(lit, weight, &mut draft, &mut todo);
        }
        while let Some((var, weight)) = todo.pop_last() {
            let (whole, parts) = self.unions[&var];
            self.room = self.room.checked_sub(parts.len())?;
            draft.add_product(weight, (!whole.is_positive()).into());
            for &part in parts {
                self.add_literal(part, if whole.is_positive() { weight } else { -weight }, &mut draft, &mut todo);
            }
        }
        draft.finish(&self.model.domains)
    }

    /// `todo` receives the weights of the variables of unions.
    fn add_literal(&self, lit: Lit, weight: i128, draft: &mut Draft, todo: &mut BTreeMap<Var, i128>) {
        draft.add_product(weight, (!lit.is_positive()).into());
        let weight = if lit.is_positive() { weight } else { -weight };
        if self.unions.contains_key(&lit.var()) {
            *todo.entry(lit.var()).or_default() += weight;
        } else {
            draft.add_term(lit.var().0, weight);
        }
    }

    fn extended(&mut self, sum: &Sum, lits: impl IntoIterator<Item = (Lit, i128)>) -> Option<Sum> {
        let mut draft = Draft::default();
        draft.add_sum(1, sum);
        draft.add_sum(1, &self.sum(lits, [], 0)?);
        draft.finish(&self.model.domains)
    }

    fn add_row(&mut self, sum: Option<Sum>, low: Option<i128>, high: Option<i128>) {
        self.model.rows.extend(sum.and_then(|sum| Row::new(sum, low, high, &self.model.domains)));
    }

    fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let sum = self.sum(lits.into_iter().map(|lit| (lit, 1)), [], 0);
        self.add_row(sum, Some(1), None);
    }

    fn add_clauses_and_gates(&mut self) {
        let pair = |one: Lit, other: Lit| [one.min(other), one.max(other)];
        let mut binary = FxHashSet::default();
        for clause in self.problem.clauses.rows() {
            if let [one, other] = *clause {
                binary.insert(pair(one, other));
            }
            self.add_clause(clause.iter().copied());
        }
        for (gate, inputs) in self.problem.gates.definitions() {
            if self.unions.contains_key(&gate.var()) {
                continue;
            }
            // An input that another implies would only weaken the gate's rows.
            let mut inputs = inputs.to_vec();
            for place in (0..inputs.len()).rev().take_while(|&place| place < MOST_COMPARED_INPUTS) {
                if inputs.iter().any(|&other| binary.contains(&pair(!other, inputs[place]))) {
                    inputs.swap_remove(place);
                }
            }
            for &input in &inputs {
                self.add_clause([!gate, input]);
            }
            self.add_clause(inputs.iter().map(|&input| !input).chain([gate]));
        }
    }

    /// Keeps a sum between the highest rung that is true and the next.
    fn add_ladder(&mut self, sum: Option<Sum>, mut rungs: Vec<Rung>) {
        let Some(sum) = sum else { return };
        let [mut low, mut high] = sum.hull(&self.model.domains);
        for rung in &rungs {
            let domain = self.model.domains[rung.lit.var().index()];
            if domain.is_fixed() && (domain.low == 1) == rung.lit.is_positive() {
                low = low.max(rung.least);
            } else if domain.is_fixed() {
                high = high.min(rung.least - 1);
            }
        }
        rungs.retain(|rung| low < rung.least && rung.least <= high);
        rungs.sort_by_key(|rung| rung.least);
        rungs.windows(2).for_each(|pair| self.add_clause([pair[0].lit, !pair[1].lit]));
        let ends: Vec<i128> = [low].into_iter().chain(rungs.iter().map(|rung| rung.least)).chain([high + 1]).collect();
        let steps =
            |first: usize| rungs.iter().zip(ends[first..].windows(2)).map(|(rung, pair)| (rung.lit, pair[0] - pair[1]));
        let above = self.extended(&sum, steps(0));
        self.add_row(above, Some(low), None);
        let below = self.extended(&sum, steps(1));
        self.add_row(below, None, Some(ends[1] - 1));
    }

    /// Only those that something else refers to.
    fn add_bound_literals(&mut self) {
        let mut uses = vec![0; self.model.domains.len()];
        let terms = self.model.rows.iter().flat_map(|row| &row.terms).chain(&self.model.costs.terms);
        terms.for_each(|term| uses[term.index()] += 1);
        self.problem.bound_literals.iter().for_each(|bound| uses[bound.lit.var().index()] += 1);
        for same in self.problem.bound_literals.chunk_by(|left, right| left.var == right.var) {
            let used = same.iter().filter(|bound| uses[bound.lit.var().index()] > 1);
            let rungs: Vec<Rung> = used.map(|bound| Rung { least: bound.least.into(), lit: bound.lit }).collect();
            if !rungs.is_empty() && !self.indicators.contains_key(&same[0].var.number()) {
                let sum = self.sum([], [(same[0].var, 1)], 0);
                self.add_ladder(sum, rungs);
            }
        }
    }

    fn component(&mut self) -> Option<Component> {
        let mut component = Component::default();
        for &atom in &self.problem.cyclic {
            component.atoms.push(self.sum([(atom, 1)], [], 0)?);
        }
        for support in &self.problem.supports {
            let body = self.sum([(support.body, 1)], [], 0)?;
            component.arcs.push(Arc { tail: support.inner.first().copied(), head: support.head, body });
        }
        Some(component)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::solutions;
    use super::*;
    use crate::problem::Threshold;

    fn model(problem: &Problem) -> Model {
        let domain = |subject| match subject {
            Subject::Boolean(Var(0)) => Domain { low: 1, high: 1 },
            _ => Domain::BOOLEAN,
        };
        let mut lineariser = Lineariser::new(problem, domain);
        problem.costs.iter().for_each(|cost| lineariser.set_costs(cost).unwrap());
        lineariser.finish()
    }

    fn problem() -> (Problem, [Lit; 4]) {
        (
            Problem { fixed: [None; 5].into_iter().collect(), ..Problem::default() },
            [1, 2, 3, 4].map(|var| Var(var).lit(true)),
        )
    }

    #[test]
    fn the_gates_of_a_sum_have_just_their_values() {
        let (mut problem, [a, b, one, three]) = problem();
        let terms: Shared<[_]> = [(a, 3), (!b, -2)].into();
        problem.thresholds.extend([(one, 1), (three, 3)].map(|(gate, bound)| Threshold {
            gate,
            terms: terms.clone(),
            bound,
        }));
        assert_eq!(solutions(&model(&problem)), [[1, 0, 0, 0, 0], [1, 0, 1, 0, 0], [1, 1, 0, 1, 0], [1, 1, 1, 1, 1]]);
    }

    #[test]
    fn steps_become_the_weights_of_their_members() {
        let (mut problem, [a, b, c, step]) = problem();
        problem.unions.push([!step, b, c]);
        problem.costs.push(Cost {
            terms: [(!step, 5), (c, 2), (!a, 1)].into_iter().collect(),
            constant: 10,
            total: None,
        });
        let costs = model(&problem).costs;
        assert_eq!((costs.terms.iter().map(|term| term.factor).collect(), costs.constant), (vec![-1, 5, 7], 11));
    }
}
