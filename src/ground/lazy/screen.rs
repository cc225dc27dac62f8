//! A quick test for patterns that no rule can ever derive, such as those of a time before the first.
//!
//! It passes the given arguments down through the rules to the closed predicates, and ignores joins and arithmetic.
//! Without it, completing `at(P,T) :- moved(T), at(Q,T-1).` would name atoms for ever earlier times.

use super::naming::Pattern;
use crate::program::{Atom, Compiled, Expr, Rule};
use crate::store::{Database, Dispatch, Status};
use crate::symbol::Symbol;

/// The rules that one test looks at. If that does not settle it, the pattern passes.
const MOST_RULES: u32 = 64;

pub(super) struct Screen<'a> {
    by_head: &'a Dispatch,
    program: &'a Compiled,
    db: &'a mut Database,
    /// The patterns that are being tested. None can be derived from itself.
    path: Vec<Pattern>,
    looked: u32,
}

impl<'a> Screen<'a> {
    pub fn new(by_head: &'a Dispatch, program: &'a Compiled, db: &'a mut Database) -> Self {
        Self { by_head, program, db, path: Vec::new(), looked: 0 }
    }

    pub fn may_hold(&mut self, pattern: Pattern) -> bool {
        let (pred, is_open) = (pattern.0, self.db.relation(pattern.0).status == Status::Open);
        if pattern.1.iter().all(Option::is_none) || is_open && self.program.facts.contains_key(&pred) {
            return true;
        } else if !is_open {
            return !self.db.matching(pred, &pattern.1).is_empty();
        } else if self.path.contains(&pattern) {
            return false;
        }
        let (given, program) = (pattern.1.clone(), self.program);
        self.path.push(pattern);
        let may_hold =
            self.by_head.all(pred).iter().any(|&rule| self.may_derive(&program.rules[rule as usize], &given));
        self.path.pop();
        may_hold
    }

    /// Whether the rule may derive a head that has these arguments.
    pub fn may_derive(&mut self, rule: &Rule, given: &[Option<Symbol>]) -> bool {
        (self.looked, self.db.meter.work) = (self.looked + 1, self.db.meter.work + 1);
        if self.looked > MOST_RULES {
            return true;
        }
        let mut slots = vec![None; rule.slots];
        for (arg, &value) in rule.head.atom().iter().flat_map(|head| &head.args).zip(given) {
            match (arg, value) {
                (&Expr::Var(slot), Some(_)) => slots[slot as usize] = value,
                (&Expr::Const(own), Some(value)) if own != value => return false,
                _ => {}
            }
        }
        let known = |arg: &Expr| match *arg {
            Expr::Var(slot) => slots[slot as usize],
            Expr::Const(symbol) => Some(symbol),
            _ => None,
        };
        let pattern = |atom: &Atom| (atom.pred, atom.args.iter().map(known).collect());
        rule.body.positive.iter().all(|atom| self.may_hold(pattern(atom)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ground::testing::{Fixture, integer};

    /// The times from -1 to 3 for which `at/1` passes, if `time/1` has 1 and 2.
    fn passing(text: &str) -> Vec<i64> {
        let mut fixture = Fixture::new(text);
        fixture.set_facts("time", &[1, 2]);
        let (at, mut by_head) = (fixture.pred("at", 1), Dispatch::default());
        let Fixture { program, db } = &mut fixture;
        for (number, rule) in (0..).zip(program.rules.iter()) {
            rule.head.atom().into_iter().for_each(|head| by_head.add(head, number));
        }
        let pattern = |time| (at, [Some(integer(time))].into_iter().collect());
        (-1..=3).filter(|&time| Screen::new(&by_head, program, db).may_hold(pattern(time))).collect()
    }

    #[test]
    fn an_argument_is_passed_down_to_the_facts() {
        assert_eq!(passing("{ moved(T) } :- time(T). at(T) :- moved(T), at(T-1). at(0) :- moved(1)."), [0, 1, 2]);
        assert_eq!(passing("{ moved(T) } :- time(T). at(T) :- moved(T). at(0) :- moved(7)."), [1, 2]);
    }

    #[test]
    fn no_pattern_is_derived_from_itself() {
        assert_eq!(passing("{ seen(T) } :- at(T). at(T) :- seen(T). { at(T) } :- time(T)."), [1, 2]);
    }

    #[test]
    fn an_open_predicate_with_facts_always_passes() {
        assert_eq!(passing("at(9). { at(T) } :- time(T)."), [-1, 0, 1, 2, 3]);
    }
}
