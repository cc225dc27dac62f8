//! The atoms that rules read, for telling whether a new atom could make a difference to any of them.

use rustc_hash::FxHashMap;

use super::stages::{constant, counted_atom, overlap, pattern};
use crate::base::reserve;
use crate::program::{Compiled, Expr, PredId};
use crate::symbol::{Symbol, Symbols};

/// The patterns of a predicate whose last constant is in one column, by that constant.
type Patterns = FxHashMap<Option<Symbol>, Vec<Vec<Expr>>>;

#[derive(Default)]
pub(crate) struct Readers {
    /// Those without a constant have the column 0.
    patterns: FxHashMap<(PredId, usize), Patterns>,
}

impl Readers {
    /// `name` gives the predicates that count the numbers by which they are asked for.
    pub fn add(&mut self, program: &Compiled, name: impl Fn(PredId) -> Option<PredId>) {
        for rule in &program.rules {
            for atom in rule.body.atoms().chain(&counted_atom(rule, program)) {
                let (Some(pred), args) = (name(atom.pred), pattern(atom, &rule.body).args) else { continue };
                let column = args.iter().rposition(|arg| constant(arg).is_some()).unwrap_or(0);
                let patterns = self.patterns.entry((pred, column)).or_default();
                reserve(patterns, 1);
                patterns.entry(args.get(column).and_then(constant)).or_default().push(args);
            }
        }
    }

    /// Whether any of them matches a head of the program. What those rules derive does not tell: `b :- not a.` has made
    /// `b` a fact, so `a :- not b.` derives nothing.
    pub fn may_read(&self, program: &Compiled, name: impl Fn(PredId) -> Option<PredId>, symbols: &Symbols) -> bool {
        program.rules.iter().any(|rule| {
            let Some((head, pred)) = rule.head.atom().and_then(|head| Some((head, name(head.pred)?))) else {
                return false;
            };
            let args = pattern(head, &rule.body).args;
            let matches = |patterns: &Vec<Vec<Expr>>| patterns.iter().any(|other| overlap(other, &args, symbols));
            (0..args.len().max(1)).any(|column| {
                self.patterns.get(&(pred, column)).is_some_and(|patterns| match args.get(column).and_then(constant) {
                    None => patterns.values().any(matches),
                    value => [value, None].iter().filter_map(|key| patterns.get(key)).any(matches),
                })
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::compiled_with_symbols;
    use crate::program::Role;

    #[test]
    fn an_atom_is_read_if_it_agrees_with_every_constant() {
        let (program, symbols) = compiled_with_symbols("{ p(1,2) }. :- p(1,2). :- p(X,T), T = 7.");
        let pred = program.rules.iter().find_map(|rule| rule.head.atom()).unwrap().pred;
        let mut readers = Readers::default();
        readers.add(&program, Some);
        let reads = |text: &str| {
            let (layer, _) = compiled_with_symbols(text);
            readers.may_read(&layer, |own| matches!(layer.pred(own).role, Role::User(_)).then_some(pred), &symbols)
        };
        let heads = ["{ p(1,2) }.", "{ p(3,2) }.", "{ p(3,T-1) } :- T = 8.", "{ p(7,1) }.", "{ p(3,X) } :- X = 1..2."];
        assert_eq!(heads.map(reads), [true, false, true, false, true]);
    }
}
