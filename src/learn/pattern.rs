//! The ways in which the program writes its atoms, as blanks to put other variables in.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Table;
use super::form::{Atom, Expr, Form, Variable};
use super::outline::{Outline, Rule};
use super::sorts::{Place, Sort, Sorts};
use crate::Model;

/// A generated program has a pattern for each of its rules. These many are looked at, and so many ways to fill each.
const MOST_PATTERNS: usize = 400;
const MOST_FILLINGS: usize = 32;

#[derive(Clone)]
pub(super) struct Sorted {
    pub variable: Variable,
    pub sort: Sort,
}

pub(super) struct Pattern {
    /// It has each blank once, and no operation.
    atom: Atom,
    pub blanks: Vec<Sorted>,
    /// The sorts of its constants.
    constants: Vec<Sort>,
    /// Its atoms in the examples, with a column for each blank, unless they differ between answer sets.
    pub table: Option<Table>,
}

/// For each blank of a pattern, the variable in it, if any.
#[derive(Clone)]
pub(super) struct Filling(Vec<Option<Variable>>);

impl Filling {
    pub fn filled(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|&blank| self.0[blank].is_some()).collect()
    }

    pub fn open(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|&blank| self.0[blank].is_none()).collect()
    }

    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.0.iter().flatten()
    }

    pub fn with(&self, blank: usize, variable: &Variable) -> Self {
        let mut filling = self.clone();
        filling.0[blank] = Some(variable.clone());
        filling
    }
}

impl Pattern {
    fn new(written: &Atom, keeps_constants: bool, sorts: &Sorts) -> Self {
        let mut pattern = Self { atom: written.clone(), blanks: Vec::new(), constants: Vec::new(), table: None };
        pattern.atom = pattern.blank_out(written, &Place::new(), keeps_constants, sorts);
        pattern
    }

    fn blank_out(&mut self, written: &Atom, outer: &Place, keeps_constants: bool, sorts: &Sorts) -> Atom {
        let mut atom = written.clone();
        for (number, argument) in atom.arguments.iter_mut().enumerate() {
            let place = [&outer[..], &[(written.predicate(), number)]].concat();
            match (&*argument, sorts.of_place(&place)) {
                (Expr::Function(inner), _) => {
                    *argument = Expr::Function(self.blank_out(inner, &place, keeps_constants, sorts));
                }
                (_, None) => *argument = Expr::Any,
                (Expr::Value(_), Some(sort)) if keeps_constants => self.constants.push(sort),
                (_, Some(sort)) => {
                    let name = argument.shifted_variable().map_or_else(|| sorts.name(sort), |own| Rc::clone(&own.name));
                    let variable = Variable { name, number: self.blanks.len() as u32 };
                    *argument = Expr::from(&variable);
                    self.blanks.push(Sorted { variable, sort });
                }
            }
        }
        atom
    }

    pub fn name(&self) -> &str {
        &self.atom.name
    }

    /// The ways to put one or more of the variables into blanks of their sorts. There are none if the pattern has a
    /// constant where one of them could stand, since the same pattern without the constant says more.
    pub fn fillings(&self, variables: &[Sorted]) -> Vec<Filling> {
        if variables.iter().any(|each| self.constants.contains(&each.sort)) {
            return Vec::new();
        }
        let mut fillings = vec![Filling(vec![None; self.blanks.len()])];
        for each in variables {
            for known in 0..fillings.len().min(MOST_FILLINGS) {
                for blank in fillings[known].open().into_iter().filter(|&blank| self.blanks[blank].sort == each.sort) {
                    fillings.push(fillings[known].with(blank, &each.variable));
                }
            }
        }
        fillings.remove(0);
        fillings.sort_by_key(|filling| filling.open().len());
        fillings.truncate(MOST_FILLINGS);
        fillings
    }

    /// With `_` in the open blanks.
    pub fn atom(&self, filling: &Filling) -> Atom {
        self.atom.with(&mut |blank| Some(filling.0[blank.number as usize].as_ref().map_or(Expr::Any, Expr::from)))
    }
}

pub(super) struct Patterns {
    /// Without those that are the same in all answer sets and have no atom in any example.
    pub all: Vec<Pattern>,
    /// How many values each sort has, summed over the examples.
    populations: FxHashMap<Sort, usize>,
    /// The sorts with a value that is no integer.
    symbolic: FxHashSet<Sort>,
}

impl Patterns {
    /// Each model holds the facts of one example.
    pub fn new(outline: &Outline, sorts: &Sorts, facts: &[Model]) -> Self {
        let mut all = Vec::new();
        let mut seen = FxHashSet::default();
        for written in outline.rules.iter().flat_map(Rule::atoms) {
            for keeps_constants in [false, true] {
                let mut pattern = Pattern::new(written, keeps_constants, sorts);
                if all.len() < MOST_PATTERNS && seen.insert(pattern.atom.skeleton().to_string()) {
                    pattern.table = (!outline.varies(written)).then(|| Table::new(&pattern.atom, facts));
                    if !pattern.table.as_ref().is_some_and(Table::is_empty) {
                        all.push(pattern);
                    }
                }
            }
        }
        let mut values = FxHashMap::<Sort, FxHashSet<_>>::default();
        for pattern in &all {
            let Some(table) = &pattern.table else { continue };
            for (column, blank) in pattern.blanks.iter().enumerate() {
                values.entry(blank.sort).or_default().extend(table.values(column));
            }
        }
        let symbolic = values.iter().filter(|(_, values)| values.iter().any(|(_, value)| value.as_integer().is_none()));
        Self {
            symbolic: symbolic.map(|(&sort, _)| sort).collect(),
            populations: values.iter().map(|(&sort, values)| (sort, values.len())).collect(),
            all,
        }
    }

    pub fn is_numeric(&self, sort: Sort) -> bool {
        !self.symbolic.contains(&sort)
    }

    pub fn population(&self, sort: Sort) -> usize {
        self.populations.get(&sort).copied().unwrap_or(0)
    }

    pub fn fixed(&self) -> impl Iterator<Item = (&Pattern, &Table)> {
        self.all.iter().filter_map(|pattern| Some((pattern, pattern.table.as_ref()?)))
    }

    pub fn varying(&self) -> impl Iterator<Item = &Pattern> {
        self.all.iter().filter(|pattern| pattern.table.is_none())
    }
}
