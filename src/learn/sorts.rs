//! What kind of thing stands at each place of an atom, found from the variables that the rules share.
//!
//! This takes the place of mode declarations: a variable is only ever put where the program has one of its sort.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::form::{Atom, Expr, Form, Literal, Predicate, Variable};
use super::outline::{Kind, Outline, Rule};
use crate::base::Partition;
use crate::syntax::ast::Function;

pub(super) type Sort = usize;

/// The predicate and each function on the way to an argument, with the number of the argument that is taken.
pub(super) type Place = Vec<(Predicate, usize)>;

#[derive(Default)]
pub(super) struct Sorts {
    places: FxHashMap<Place, Sort>,
    /// By the number of their rule.
    variables: FxHashMap<(usize, Variable), Sort>,
    names: FxHashMap<Sort, Rc<str>>,
    /// The sorts that sums and costs add up.
    quantities: FxHashSet<Sort>,
    costs: FxHashSet<Sort>,
}

/// The arguments that are no functions with variables, each with its place.
pub(super) fn leaves(atom: &Atom) -> Vec<(Place, &Expr)> {
    let mut found = Vec::new();
    for (number, argument) in atom.arguments.iter().enumerate() {
        let step = vec![(atom.predicate(), number)];
        match argument {
            Expr::Function(inner) => {
                found.extend(leaves(inner).into_iter().map(|(place, leaf)| ([step.clone(), place].concat(), leaf)));
            }
            leaf => found.push((step, leaf)),
        }
    }
    found
}

impl Sorts {
    pub fn new(outline: &Outline) -> Self {
        let (mut sorts, mut partition) = (Self::default(), Partition::default());
        for (number, rule) in outline.rules.iter().enumerate() {
            sorts.unite_in(number, rule, &mut partition);
        }
        for sort in sorts.places.values_mut().chain(sorts.variables.values_mut()) {
            *sort = partition.find(*sort);
        }
        for (number, rule) in outline.rules.iter().enumerate() {
            for variable in rule.atoms().flat_map(Form::variables) {
                let sort = sorts.of_variable(number, &variable);
                sorts
                    .names
                    .extend(sort.filter(|sort| !sorts.names.contains_key(sort)).map(|sort| (sort, variable.name)));
            }
            if let Kind::Cost(weight) = &rule.kind {
                let found = sorts.of_all(number, weight);
                sorts.costs.extend(&found);
                sorts.quantities.extend(found);
            }
            for literal in &rule.body {
                let Literal::Aggregate(aggregate) = literal else { continue };
                if matches!(aggregate.function, Function::Sum | Function::SumPlus) {
                    for weight in aggregate.elements.iter().filter_map(|element| element.tuple.first()) {
                        sorts.quantities.extend(sorts.of_all(number, weight));
                    }
                }
            }
        }
        sorts
    }

    pub fn of_place(&self, place: &Place) -> Option<Sort> {
        self.places.get(place).copied()
    }

    pub fn of_variable(&self, rule: usize, variable: &Variable) -> Option<Sort> {
        self.variables.get(&(rule, variable.clone())).copied()
    }

    /// What the program first calls a variable of the sort.
    pub fn name(&self, sort: Sort) -> Rc<str> {
        self.names.get(&sort).map_or_else(|| "X".into(), Rc::clone)
    }

    pub fn is_quantity(&self, sort: Sort) -> bool {
        self.quantities.contains(&sort)
    }

    pub fn is_cost(&self, sort: Sort) -> bool {
        self.costs.contains(&sort)
    }

    fn of_all(&self, rule: usize, expr: &Expr) -> Vec<Sort> {
        expr.variables().iter().filter_map(|variable| self.of_variable(rule, variable)).collect()
    }

    fn unite_in(&mut self, number: usize, rule: &Rule, partition: &mut Partition) {
        for (place, leaf) in rule.atoms().flat_map(leaves) {
            let node = *self.places.entry(place).or_insert_with(|| partition.add(1));
            if let Some(variable) = leaf.shifted_variable() {
                let other = self.node_of(number, variable, partition);
                partition.unite(node, other);
            }
        }
        for literal in rule.literals() {
            if let Literal::Compare(left, _, right) = literal
                && let (Some(left), Some(right)) = (left.shifted_variable(), right.shifted_variable())
            {
                let [left, right] = [left, right].map(|variable| self.node_of(number, variable, partition));
                partition.unite(left, right);
            }
        }
    }

    fn node_of(&mut self, rule: usize, variable: &Variable, partition: &mut Partition) -> usize {
        *self.variables.entry((rule, variable.clone())).or_insert_with(|| partition.add(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_variables_make_one_sort() {
        let mut program = crate::Program::new();
        let text = "{ at(J,D) } :- job(old(J)), day(D). :- at(K,E+1), shut(E). :~ at(J,_), fee(J,F). [F,J]";
        program.add_text("test.lp", text).unwrap();
        let sorts = Sorts::new(&Outline::new(program.syntax()));
        let sort = |name: &str, arity, argument| sorts.of_place(&vec![((name.into(), arity), argument)]).unwrap();
        assert_eq!(sort("shut", 1, 0), sort("day", 1, 0));
        assert_ne!(sort("fee", 2, 0), sort("day", 1, 0));
        assert_eq!(&*sorts.name(sort("fee", 2, 0)), "J");
        assert_eq!([0, 1].map(|argument| sorts.is_cost(sort("fee", 2, argument))), [false, true]);
    }
}
