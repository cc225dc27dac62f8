//! A grounded program: its relations, the search over its variables, and the links between the two.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::eager::Component;
use super::{AtomRef, Database};
use crate::compile::{Compiled, PredId, Role, Values};
use crate::error::{Error, ErrorKind, Result};
use crate::report::Regime;
use crate::solve::{Gates, Lit, Search, Var};
use crate::symbol::Symbol;
use crate::symbol::term::Term;

const NONE: u32 = u32::MAX;

/// What a rule has cost.
#[derive(Clone)]
pub(crate) struct Effort {
    pub regime: Regime,
    pub instances: u64,
    pub time: Duration,
    /// If it was given up for its size: the budget with which it is worth another attempt.
    pub needs: Option<u64>,
}

impl Default for Effort {
    fn default() -> Self {
        Self { regime: Regime::Facts, instances: 0, time: Duration::ZERO, needs: None }
    }
}

/// Times one in so many short tasks, since a look at the clock would cost more than most of them.
#[derive(Default)]
pub(crate) struct Stopwatch {
    tasks: u32,
}

impl Stopwatch {
    const STRIDE: u32 = 37;

    #[inline]
    pub fn start(&mut self) -> Option<(Instant, u32)> {
        self.tasks = self.tasks.wrapping_add(1);
        let weight = if self.tasks < 1000 { 1 } else { Self::STRIDE };
        self.tasks.is_multiple_of(weight).then(|| (Instant::now(), weight))
    }

    #[inline]
    pub fn stop(started: Option<(Instant, u32)>, total: &mut Duration) {
        if let Some((instant, weight)) = started {
            *total += instant.elapsed() * weight;
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct External {
    pub atom: AtomRef,
    /// The value that the program gives it, or `None` if it is free.
    pub value: Option<bool>,
}

pub(crate) struct World {
    pub program: Arc<Compiled>,
    pub db: Database,
    pub search: Search,
    pub gates: Gates,
    /// For each rule.
    pub efforts: Vec<Effort>,
    pub externals: Vec<External>,
    /// The priority of each level of the objective.
    pub priorities: Vec<i64>,
    /// The parts of the program that need a minimality check.
    pub components: Vec<Component>,
    /// The atoms of each variable form a list: `first` has its start, and each link the next.
    first: Vec<u32>,
    links: Vec<(AtomRef, u32)>,
}

/// Fails before the ids of a search run out.
pub(crate) fn check_size(search: &Search) -> Result<()> {
    if search.is_full() {
        Err(Error::new(ErrorKind::SizeLimit, "the search has too many variables or nogoods"))
    } else {
        Ok(())
    }
}

impl World {
    pub(super) fn new(program: Arc<Compiled>, db: Database, search: Search, efforts: Vec<Effort>) -> Self {
        Self {
            program,
            db,
            search,
            gates: Gates::default(),
            efforts,
            externals: Vec::new(),
            priorities: Vec::new(),
            components: Vec::new(),
            first: Vec::new(),
            links: Vec::new(),
        }
    }

    pub(super) async fn link_atoms(&mut self) {
        let control = self.db.control.clone();
        // Lists grow at the front, and should begin with the atoms that others are derived from.
        for &pred in Arc::clone(&self.program).strata.iter().rev().flat_map(|stratum| &stratum.preds) {
            let rows = (0..self.db.relation(pred).lits.len() as u32).rev();
            control.for_each(rows, |row| self.link(AtomRef { pred, row })).await;
        }
    }

    #[inline]
    fn link(&mut self, atom: AtomRef) {
        let var = self.db.lit(atom).var().index();
        if self.first.len() <= var {
            self.first.resize(var + 1, NONE);
        }
        self.links.push((atom, std::mem::replace(&mut self.first[var], self.links.len() as u32)));
    }

    /// Where the list of a variable's atoms starts.
    #[inline]
    pub fn first_link(&self, var: Var) -> u32 {
        self.first.get(var.index()).copied().unwrap_or(NONE)
    }

    /// An atom, and where the list goes on.
    #[inline]
    pub fn follow(&self, link: u32) -> Option<(AtomRef, u32)> {
        self.links.get(link as usize).copied()
    }

    pub fn atoms_of(&self, var: Var) -> impl Iterator<Item = AtomRef> {
        std::iter::successors(self.follow(self.first_link(var)), |link| self.follow(link.1)).map(|link| link.0)
    }

    /// The row of an atom of an open predicate. A new one gets a variable, which is `passive` unless it is a choice.
    #[inline]
    pub fn name(&mut self, pred: PredId, args: &[Symbol], passive: bool) -> AtomRef {
        let relation = self.db.relation_mut(pred);
        let (row, is_new) = relation.rows.insert(args);
        let atom = AtomRef { pred, row };
        if is_new {
            let var = if passive { self.search.new_passive_var() } else { self.search.new_var() };
            relation.lits.push(var.lit(true));
            relation.values.push(Values::UNASSIGNED);
            relation.certain.push(false);
            self.link(atom);
            if pred == self.program.costs {
                self.add_cost(atom);
            }
        }
        atom
    }

    /// Gives a row to an atom of an open predicate that no rule can derive.
    pub fn rule_out(&mut self, pred: PredId, args: &[Symbol]) -> AtomRef {
        let relation = self.db.relation_mut(pred);
        relation.lits.push(Lit::FALSE);
        relation.values.push(Values::RULED_OUT);
        relation.certain.push(false);
        AtomRef { pred, row: relation.rows.insert(args).0 }
    }

    pub(super) fn add_cost(&mut self, atom: AtomRef) {
        let [priority, weight] =
            [0, 1].map(|column| self.db.symbols.as_integer(self.db.args(atom)[column]).unwrap_or(0));
        let level = self.priorities.partition_point(|&other| other > priority);
        self.search.objective.add(self.db.lit(atom), level, weight, &self.search.trail);
    }

    /// The atom as the host sees it, unless it is a helper.
    pub fn term(&self, pred: PredId, args: &[Symbol]) -> Option<Term> {
        let Role::User(signature) = self.program.pred(pred).role else { return None };
        Some(self.db.symbols.exporter().function(signature.functor, args))
    }

    /// The bytes in use outside the database.
    pub fn memory(&self) -> usize {
        self.search.memory() + self.gates.memory() + self.first.len() * 4 + size_of_val(&*self.links)
    }
}
