//! Rewrites a formula so that a move touches few nodes, and so that it does not matter how a sum was named.

use std::collections::BinaryHeap;

use super::formula::{Formula, Function, Linear, Node};
use crate::base::{Lit, Var};
use crate::problem::Problem;

/// Writing out sums may take this many steps for each term of the formula. The other sums stay nodes.
const MOST_GROWTH: usize = 8;

/// Free nodes of which at most one is 1, or exactly one.
pub(super) struct Choice {
    pub members: Vec<Node>,
    pub is_exact: bool,
}

pub(super) struct Simplified {
    pub formula: Formula,
    /// The nodes that something reads, each after its inputs.
    pub order: Vec<Node>,
    pub choices: Vec<Choice>,
    pub choice_of: Vec<Option<u32>>,
}

/// Sorts the nodes so that each comes after its inputs. One that closes a cycle becomes free, and rows tie it.
fn sort(formula: &mut Formula, booleans: usize) -> Vec<Node> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        Open,
        Done,
    }
    let mut marks = vec![Mark::New; formula.nodes.len()];
    let (mut order, mut path, mut freed) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..marks.len() {
        if marks[root] == Mark::New {
            marks[root] = Mark::Open;
            path.push((root, 0));
        }
        while let Some((node, place)) = path.pop() {
            let Some(&(input, _)) = formula.nodes[node].inputs.terms.get(place) else {
                marks[node] = Mark::Done;
                order.push(node);
                continue;
            };
            path.push((node, place + 1));
            if marks[input] == Mark::New {
                marks[input] = Mark::Open;
                path.push((input, 0));
            } else if marks[input] == Mark::Open && formula.nodes[input].function != Function::Free {
                let definition = &mut formula.nodes[input];
                freed.push((input, std::mem::take(&mut definition.function), std::mem::take(&mut definition.inputs)));
            }
        }
    }
    for (node, function, mut inputs) in freed {
        if node < booleans {
            formula.equate(Var(node as u32).lit(true), inputs);
        } else if function == Function::Sum {
            inputs.terms.push((node, -1));
            formula.rows.push(inputs.clone());
            formula.rows.push(inputs.shifted(1).opposite());
        }
    }
    let is_free = |node: &Node| formula.nodes[*node].function == Function::Free;
    let (free, computed): (Vec<Node>, Vec<Node>) = order.into_iter().partition(is_free);
    [free, computed].concat()
}

/// Replaces sums by their terms.
struct Expander {
    ranks: Vec<usize>,
    factors: Vec<i64>,
    credit: usize,
}

impl Expander {
    fn expand(&mut self, sum: &Linear, formula: &Formula) -> Linear {
        let (mut expanded, mut queue) = (Linear::constant(sum.constant), BinaryHeap::new());
        self.add(&sum.terms, 1, &mut queue);
        while let Some((_, node)) = queue.pop() {
            let (factor, definition) = (std::mem::take(&mut self.factors[node]), &formula.nodes[node]);
            let (inputs, [low, high]) = (&definition.inputs, definition.range);
            if factor == 0 {
                continue;
            } else if definition.function == Function::Sum && inputs.terms.len() <= self.credit {
                self.credit -= inputs.terms.len();
                expanded = expanded.shifted(factor.saturating_mul(inputs.constant));
                self.add(&inputs.terms, factor, &mut queue);
            } else if low == high {
                expanded = expanded.shifted(factor.saturating_mul(low));
            } else {
                expanded.terms.push((node, factor));
            }
        }
        expanded
    }

    fn add(&mut self, terms: &[(Node, i64)], times: i64, queue: &mut BinaryHeap<(usize, Node)>) {
        for &(node, factor) in terms {
            if self.factors[node] == 0 {
                queue.push((self.ranks[node], node));
            }
            self.factors[node] = self.factors[node].saturating_add(factor.saturating_mul(times));
        }
    }
}

impl Simplified {
    pub fn new(problem: &Problem, assumed: &[Lit]) -> Self {
        let mut formula = Formula::new(problem, assumed);
        let order = sort(&mut formula, problem.fixed.len());
        let sums = formula.nodes.iter().map(|node| &node.inputs).chain(&formula.rows);
        let credit = MOST_GROWTH * sums.map(|sum| sum.terms.len()).sum::<usize>();
        let mut expander = Expander { ranks: vec![0; order.len()], factors: vec![0; order.len()], credit };
        order.iter().enumerate().for_each(|(rank, &node)| expander.ranks[node] = rank);

        let choice_of = vec![None; order.len()];
        let mut simplified = Self { formula, order, choices: Vec::new(), choice_of };
        simplified.find_choices(problem, &mut expander);
        let rows = std::mem::take(&mut simplified.formula.rows);
        for level in 0..problem.costs.len() {
            let formula = &mut simplified.formula;
            formula.levels[level].sum = expander.expand(&formula.levels[level].sum, formula);
        }
        for row in rows {
            let row = expander.expand(&row, &simplified.formula);
            if simplified.can_be_violated(&row) {
                simplified.formula.rows.push(row);
            }
        }
        simplified.drop_unread(&mut expander);
        simplified
    }

    /// Takes groups of free literals that share none, those first that must have a true one.
    fn find_choices(&mut self, problem: &Problem, expander: &mut Expander) {
        let (exact, others): (Vec<_>, Vec<_>) = problem.groups.iter().partition(|group| group.is_exact);
        for group in exact.into_iter().chain(others) {
            let count = group.members.iter().fold(Linear::default(), |count, &lit| count.plus_lit(lit, 1));
            let count = expander.expand(&count, &self.formula);
            let is_available = |&(node, factor): &(Node, i64)| {
                let definition = &self.formula.nodes[node];
                let is_free = definition.function == Function::Free && definition.range == [0, 1];
                factor == 1 && is_free && self.choice_of[node].is_none()
            };
            if count.constant == 0 && count.terms.len() > 1 && count.terms.iter().all(is_available) {
                let members: Vec<Node> = count.terms.iter().map(|term| term.0).collect();
                members.iter().for_each(|&node| self.choice_of[node] = Some(self.choices.len() as u32));
                self.choices.push(Choice { members, is_exact: group.is_exact });
            }
        }
    }

    /// Most rows that cannot are the definitions of sums, and the constraints of choices.
    fn can_be_violated(&self, row: &Linear) -> bool {
        let Some(&(first, _)) = row.terms.first() else { return false };
        let is_within = |&choice: &u32| row.terms.iter().all(|term| self.choice_of[term.0] == Some(choice));
        let Some(choice) = self.choice_of[first].filter(is_within) else { return self.formula.hull(row)[1] > 0 };
        let choice = &self.choices[choice as usize];
        let can_be_empty = !choice.is_exact || row.terms.len() < choice.members.len();
        can_be_empty && row.constant > 0 || row.terms.iter().any(|term| row.constant.saturating_add(term.1) > 0)
    }

    fn drop_unread(&mut self, expander: &mut Expander) {
        let formula = &mut self.formula;
        let mut is_read: Vec<bool> = self.choice_of.iter().map(Option::is_some).collect();
        let sums = formula.rows.iter().chain(formula.levels.iter().map(|level| &level.sum));
        sums.flat_map(|sum| &sum.terms).for_each(|term| is_read[term.0] = true);
        for &node in self.order.iter().rev() {
            if is_read[node] && matches!(formula.nodes[node].function, Function::Sum | Function::Test) {
                formula.nodes[node].inputs = expander.expand(&formula.nodes[node].inputs, formula);
            }
            for &(input, _) in &formula.nodes[node].inputs.terms {
                is_read[input] |= is_read[node];
            }
        }
        self.order.retain(|&node| is_read[node]);
    }
}
