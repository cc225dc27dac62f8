//! Conflict analysis: first-UIP learning (Marques-Silva and Sakallah), with minimisation (Sörensson and Biere).

use super::clauses::Clauses;
use super::linear::Linears;
use super::lit::{Lit, Var};
use super::order::Order;
use super::trail::{Reason, Trail};

/// Bounds the stack that minimisation takes.
const MAX_DEPTH: u32 = 100;
/// A long reason says little about each of its literals.
const MOST_BUMPED: usize = 20;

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
#[derive(Clone, Copy)]
pub(super) struct Graph<'a> {
    pub trail: &'a Trail,
    pub clauses: &'a Clauses,
    pub linears: &'a Linears,
}

impl<'a> Graph<'a> {
    /// The false literals that made the literal's variable what it is, or `None` for a decision.
    #[inline]
    fn antecedents(self, lit: Lit) -> Option<&'a [Lit]> {
        Some(match self.trail.reason(lit) {
            Reason::Decision => return None,
            Reason::Binary(_) => self.trail.binary_reason(lit),
            Reason::Clause(start) => &self.clauses.lits(start)[1..],
            Reason::Note(start) => self.trail.noted(start),
            Reason::Linear(id) => self.linears.reason(id, lit, self.trail),
        })
    }
}

#[derive(Clone, Default)]
pub(super) struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Var>,
    /// For each level, the `stamp` of the last count that met it.
    stamps: Vec<u64>,
    stamp: u64,
    /// The clause from the last analysis, with the literal that it asserts first.
    pub learned: Vec<Lit>,
    /// The stored clauses that it was derived from.
    pub used: Vec<u32>,
    pub bumps_reasons: bool,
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
    pub fn analyze(&mut self, conflict: &[Lit], graph: Graph, order: &mut Order) {
        let trail = graph.trail;
        self.marks.resize(trail.vars(), Mark::None);
        self.learned.clear();
        self.learned.push(Lit::FALSE);
        self.used.clear();
        let (mut clause, mut open, mut place) = (conflict, 0, trail.lits().len());
        self.learned[0] = loop {
            for &lit in clause {
                let level = trail.level_of(lit);
                if level > 0 && self.marks[lit.var().index()] == Mark::None {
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
            if let Reason::Clause(start) = trail.reason(pivot) {
                self.used.push(start);
            }
            clause = graph.antecedents(pivot).expect("the decision is the last open literal");
        };
        self.minimize(graph);
        if self.bumps_reasons {
            self.bump_reasons(graph, order);
        }
        self.unmark();
    }

    /// Also bumps the variables that imply those of the learned clause (Liang, Ganesh, Poupart and Czarnecki).
    fn bump_reasons(&mut self, graph: Graph, order: &mut Order) {
        for place in 0..self.learned.len() {
            for &lit in graph.antecedents(self.learned[place]).unwrap_or(&[]).iter().take(MOST_BUMPED) {
                if self.marks[lit.var().index()] != Mark::Seen && graph.trail.level_of(lit) > 0 {
                    self.mark(lit, Mark::Seen);
                    order.bump(lit.var());
                }
            }
        }
    }

    fn minimize(&mut self, graph: Graph) {
        let mut learned = std::mem::take(&mut self.learned);
        self.glue(&learned, graph.trail);
        let asserted = learned[0];
        learned.retain(|&lit| lit == asserted || !self.is_implied(lit, graph, 0));
        self.learned = learned;
    }

    /// Whether the rest of the learned clause makes the literal redundant. Its levels must carry the current stamp.
    fn is_implied(&mut self, lit: Lit, graph: Graph, depth: u32) -> bool {
        graph.antecedents(lit).filter(|_| depth < MAX_DEPTH).is_some_and(|antecedents| {
            antecedents.iter().all(|&antecedent| {
                let level = graph.trail.level_of(antecedent);
                match self.marks[antecedent.var().index()] {
                    Mark::Seen => true,
                    Mark::Needed => false,
                    Mark::None if level == 0 => true,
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

    /// The levels whose decisions make all these literals false, from the highest down.
    pub fn blame(&mut self, lits: &[Lit], graph: Graph) -> Vec<u32> {
        let trail = graph.trail;
        self.marks.resize(trail.vars(), Mark::None);
        lits.iter().for_each(|&lit| self.mark(lit, Mark::Seen));
        let mut levels = Vec::new();
        for &lit in trail.lits()[trail.end_of(0)..].iter().rev() {
            if self.marks[lit.var().index()] == Mark::Seen {
                match graph.antecedents(lit) {
                    Some(antecedents) => antecedents.iter().for_each(|&lit| self.mark(lit, Mark::Seen)),
                    None => levels.push(trail.level_of(lit)),
                }
            }
        }
        self.unmark();
        levels
    }
}
