//! Conflict analysis: first-UIP learning (Marques-Silva and Sakallah), with minimisation (Sörensson and Biere).

use super::arena::ClauseRef;
use super::clauses::Clauses;
use super::order::Order;
use super::theory::Theory;
use super::trail::{Reason, Trail};
use crate::base::{Buffer, Lit, Var};

/// Bounds the stack that minimisation takes.
const MAX_DEPTH: u32 = 100;
/// A long reason says little about each of its literals.
const MOST_BUMPED: usize = 20;

/// A longer clause is seldom of use again.
const LONG: usize = 128;

#[derive(Clone, Copy, Default, PartialEq)]
enum Mark {
    #[default]
    None,
    /// In the learned clause, or implied by it.
    Seen,
    /// Known not to be implied by it.
    Needed,
}

/// The implication graph.
pub(super) struct Graph<'a, T> {
    pub trail: &'a Trail,
    pub clauses: &'a Clauses,
    pub theory: &'a T,
}

impl<'a, T: Theory> Graph<'a, T> {
    /// The false literals that made the literal's variable what it is, or `None` for a decision.
    #[inline]
    fn antecedents(&self, lit: Lit) -> Option<&'a [Lit]> {
        Some(match self.trail.reason(lit) {
            Reason::Decision => return None,
            Reason::Binary(_) => self.trail.binary_reason(lit),
            Reason::Clause(clause) => &self.clauses.lits(clause)[1..],
            Reason::Note(note) => self.trail.noted(note),
            Reason::Theory(tag) => self.theory.explain(tag, lit, self.trail),
        })
    }

    /// The same for a mere improvement of a clause. If that is long, it is not worth an explanation for each literal.
    #[inline]
    fn affordable_antecedents(&self, lit: Lit, is_long: bool) -> Option<&'a [Lit]> {
        let is_dear =
            is_long && matches!(self.trail.reason(lit), Reason::Theory(tag) if !self.theory.is_explained(tag));
        if is_dear { None } else { self.antecedents(lit) }
    }
}

#[derive(Clone, Default)]
pub(super) struct Analysis {
    marks: Buffer<Mark>,
    marked: Vec<Var>,
    /// For each level, the `stamp` of the last count that met it.
    stamps: Buffer<u64>,
    stamp: u64,
    /// The clause from the last analysis, with the literal that it asserts first.
    pub learned: Vec<Lit>,
    /// The stored clauses that it was derived from.
    pub used: Vec<ClauseRef>,
    pub bumps_reasons: bool,
    /// The literals of the levels up to this one are replaced by the negation of this guard. See `Cdcl::summarise`.
    pub summary: Option<(u32, Lit)>,
    /// The highest level whose literals the learned clause can do without.
    floor: u32,
    /// Whether the learned clause had more than [`LONG`] literals before it was minimised.
    is_long: bool,
}

impl Analysis {
    #[inline]
    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks[lit.var().index()] = mark;
        self.marked.push(lit.var());
    }

    fn unmark(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = Mark::None);
    }

    /// Resolves a conflict, which has a literal on the current level, until it has only one.
    pub fn analyze(&mut self, conflict: &[Lit], graph: &Graph<impl Theory>, order: &mut Order) {
        let trail = graph.trail;
        self.marks.resize(trail.vars(), Mark::None);
        self.learned.clear();
        self.learned.push(Lit::FALSE);
        self.used.clear();
        let (mut clause, mut open, mut place) = (conflict, 0, trail.lits().len());
        let summary = self.summary.filter(|summary| summary.0 < trail.level());
        let (floor, mut highest_dropped) = (summary.map_or(0, |summary| summary.0), 0);
        self.learned[0] = loop {
            for &lit in clause {
                let level = trail.level_of(lit);
                if level <= floor {
                    highest_dropped = highest_dropped.max(level);
                } else if self.marks[lit.var().index()] == Mark::None {
                    self.mark(lit, Mark::Seen);
                    order.bump(lit.var());
                    if level == trail.level() { open += 1 } else { self.learned.push(lit) }
                }
            }
            place = trail.lits()[..place]
                .iter()
                .rposition(|lit| self.marks[lit.var().index()] == Mark::Seen)
                .expect("an open literal is on the trail");
            let pivot = trail.lits()[place];
            open -= 1;
            if open == 0 {
                break !pivot;
            }
            if let Reason::Clause(used) = trail.reason(pivot) {
                self.used.push(used);
            }
            clause = graph.antecedents(pivot).expect("the decision is the last open literal");
            debug_assert!(clause.iter().all(|&lit| trail.is_false(lit) && trail.place_of(lit) < trail.place_of(pivot)));
        };
        self.floor = if highest_dropped > 0 { floor } else { 0 };
        self.is_long = self.learned.len() > LONG;
        self.minimize(graph);
        self.learned.extend(summary.filter(|_| highest_dropped > 0).map(|summary| !summary.1));
        debug_assert!(self.learned.iter().all(|&lit| trail.is_false(lit)));
        debug_assert!(self.learned[1..].iter().all(|&lit| trail.level_of(lit) < trail.level_of(self.learned[0])));
        if self.bumps_reasons {
            self.bump_reasons(graph, order);
        }
        self.unmark();
    }

    /// Also bumps the variables that imply those of the learned clause (Liang, Ganesh, Poupart and Czarnecki).
    fn bump_reasons(&mut self, graph: &Graph<impl Theory>, order: &mut Order) {
        for place in 0..self.learned.len() {
            for &lit in
                graph.affordable_antecedents(self.learned[place], self.is_long).unwrap_or(&[]).iter().take(MOST_BUMPED)
            {
                if self.marks[lit.var().index()] != Mark::Seen && graph.trail.level_of(lit) > 0 {
                    self.mark(lit, Mark::Seen);
                    order.bump(lit.var());
                }
            }
        }
    }

    fn minimize(&mut self, graph: &Graph<impl Theory>) {
        let mut learned = std::mem::take(&mut self.learned);
        self.glue(&learned, graph.trail);
        let asserted = learned[0];
        learned.retain(|&lit| lit == asserted || !self.is_implied(lit, graph, 0));
        self.learned = learned;
    }

    /// Whether the rest of the learned clause makes the literal redundant. Its levels must carry the current stamp.
    fn is_implied(&mut self, lit: Lit, graph: &Graph<impl Theory>, depth: u32) -> bool {
        graph.affordable_antecedents(lit, self.is_long).filter(|_| depth < MAX_DEPTH).is_some_and(|antecedents| {
            antecedents.iter().all(|&antecedent| {
                let level = graph.trail.level_of(antecedent);
                match self.marks[antecedent.var().index()] {
                    Mark::Seen => true,
                    Mark::Needed => false,
                    Mark::None if level <= self.floor => true,
                    Mark::None => {
                        let implied =
                            self.stamps[level as usize] == self.stamp && self.is_implied(antecedent, graph, depth + 1);
                        self.mark(antecedent, if implied { Mark::Seen } else { Mark::Needed });
                        implied
                    }
                }
            })
        })
    }

    pub fn memory(&self) -> usize {
        self.marks.memory() + self.stamps.memory()
    }

    /// The number of levels among assigned literals (Audemard and Simon).
    pub fn glue(&mut self, lits: &[Lit], trail: &Trail) -> u32 {
        if self.stamps.len() <= trail.level() as usize {
            self.stamps.resize(trail.level() as usize + 1, 0);
        }
        self.stamp += 1;
        let new =
            |lit: &&Lit| std::mem::replace(&mut self.stamps[trail.level_of(**lit) as usize], self.stamp) != self.stamp;
        lits.iter().filter(new).count() as u32
    }

    /// The levels whose decisions make all these literals false, from the highest down. Summarised levels are
    /// left out.
    pub fn blame(&mut self, lits: &[Lit], graph: &Graph<impl Theory>) -> Vec<u32> {
        let (trail, floor) = (graph.trail, self.summary.map_or(0, |summary| summary.0));
        self.marks.resize(trail.vars(), Mark::None);
        let (mut levels, mut reached, mut done) = (Vec::new(), lits, 0);
        loop {
            for &lit in reached.iter().filter(|&&lit| trail.level_of(lit) > floor) {
                if self.marks[lit.var().index()] == Mark::None {
                    self.mark(lit, Mark::Seen);
                }
            }
            let Some(var) = self.marked.get(done) else { break };
            let lit = var.lit(trail.is_true(var.lit(true)));
            let antecedents = graph.antecedents(lit);
            levels.extend(antecedents.is_none().then(|| trail.level_of(lit)));
            (reached, done) = (antecedents.unwrap_or_default(), done + 1);
        }
        self.unmark();
        levels.sort_unstable_by(|left, right| right.cmp(left));
        levels
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::NoTheory;
    use super::*;

    #[test]
    fn the_learned_clause_has_the_first_uip_and_no_implied_literal() {
        let (mut trail, mut order, mut analysis) = (Trail::default(), Order::default(), Analysis::default());
        let [a, b, decision, uip, left, right] = [(); 6].map(|()| trail.new_var().lit(true));
        (0..6).for_each(|_| order.new_var(false));
        trail.open_level();
        trail.assign(a, Reason::Decision);
        trail.imply(b, &[!a]);
        trail.open_level();
        trail.assign(decision, Reason::Decision);
        trail.imply(uip, &[!decision]);
        trail.imply(left, &[!uip, !a]);
        trail.imply(right, &[!uip, !b]);
        let graph = Graph { trail: &trail, clauses: &Clauses::default(), theory: &NoTheory };
        analysis.analyze(&[!left, !right], &graph, &mut order);
        assert_eq!(analysis.learned, [!uip, !a]);
        assert_eq!([analysis.blame(&[!right], &graph), analysis.blame(&[!b], &graph)], [vec![2, 1], vec![1]]);
    }
}
