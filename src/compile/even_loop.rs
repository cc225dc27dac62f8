//! A guess that is written as an even loop is a choice.
//!
//! In `in(X) :- item(X), not out(X).  out(X) :- item(X), not in(X).` the first rule is the same as
//! `{ in(X) } :- item(X).`, provided that nothing else derives `out`. If nothing else reads or shows `out` either, the
//! second rule can lie dormant, and the choice can be implicit.

use rustc_hash::FxHashMap;

use crate::program::{Atom, Builtin, Compiled, Expr, Head, Role, Rule, Slot, slots_of};

pub(super) fn recognize_choices(program: &mut Compiled) {
    let Some(shown) = &program.shown else { return };
    // How often each predicate occurs anywhere, and the last rule that derives it.
    let (mut mentions, mut sources) = (vec![0; program.preds.len()], vec![None; program.preds.len()]);
    for (number, rule) in program.rules.iter().enumerate() {
        rule.body.atoms().chain(rule.head.atom()).for_each(|atom| mentions[atom.pred.index()] += 1);
        rule.head.atom().into_iter().for_each(|head| sources[head.pred.index()] = Some(number));
    }
    let targets = program
        .preds
        .iter()
        .filter_map(|pred| if let Role::Modifier { target, .. } = pred.role { Some(target) } else { None });
    let listed = shown.iter().chain(program.projected.iter().flatten()).chain(program.facts.keys()).copied();
    let read = program.directives.iter().flat_map(crate::program::Directive::preds);
    listed.chain(read).chain(targets).for_each(|pred| mentions[pred.index()] += 2);
    for number in 0..program.rules.len() {
        let rule = &program.rules[number];
        let is_twin = |place: &usize| {
            let pred = rule.body.negative[*place].atom.pred;
            mentions[pred.index()] == 2
                && sources[pred.index()]
                    .is_some_and(|other| other != number && are_twins(rule, *place, &program.rules[other]))
        };
        if let (Head::Normal(head), Some(place)) = (&rule.head, (0..rule.body.negative.len()).find(is_twin))
            && !program.pred(head.pred).is_dormant
        {
            let choice = Head::Choice(head.clone());
            let twin = program.rules[number].body.negative.remove(place);
            program.rules[number].head = choice;
            program.preds[twin.atom.pred.index()].is_dormant = true;
        }
    }
}

/// Whether `twin` is `rule` with the head and the negative literal at `place` swapped, up to the names of variables.
fn are_twins(rule: &Rule, place: usize, twin: &Rule) -> bool {
    let (Head::Normal(head), Head::Normal(twin_head)) = (&rule.head, &twin.head) else { return false };
    let (negated, mut renaming) = (&rule.body.negative[place], Renaming::default());
    let Some(back) = twin.body.negative.iter().position(|negative| negative.atom.pred == head.pred && !negative.twice)
    else {
        return false;
    };
    let others = |rule: &Rule, place| {
        let negative = rule.body.negative.iter().enumerate().filter(|other| other.0 != place);
        let negative = negative.map(|(_, negative)| (1 + u8::from(negative.twice), negative.atom.clone()));
        let mut atoms: Vec<_> = rule.body.positive.iter().map(|atom| (0, atom.clone())).chain(negative).collect();
        atoms.sort_by_key(|(kind, atom)| (*kind, atom.pred));
        atoms
    };
    let (left, right) = (others(rule, place), others(twin, back));
    let slots = |atom: &Atom| slots_of(|mut visit| atom.each_slot(&mut visit));
    !negated.twice
        && slots(head) == slots(&negated.atom)
        && !head.args.iter().chain(&negated.atom.args).any(|arg| arg.contains(&|part| *part == Expr::Any))
        && (left.len(), rule.body.builtins.len()) == (right.len(), twin.body.builtins.len())
        && renaming.atoms(head, &twin.body.negative[back].atom)
        && renaming.atoms(&negated.atom, twin_head)
        && left.iter().zip(&right).all(|(left, right)| left.0 == right.0 && renaming.atoms(&left.1, &right.1))
        && rule.body.builtins.iter().zip(&twin.body.builtins).all(|(left, right)| renaming.builtins(left, right))
}

/// A one-to-one map between the variables of two rules, which grows as they are compared.
#[derive(Default)]
struct Renaming {
    forward: FxHashMap<Slot, Slot>,
    backward: FxHashMap<Slot, Slot>,
}

impl Renaming {
    fn atoms(&mut self, left: &Atom, right: &Atom) -> bool {
        left.pred == right.pred && self.all(&left.args, &right.args)
    }

    fn builtins(&mut self, left: &Builtin, right: &Builtin) -> bool {
        match (left, right) {
            (Builtin::Compare(a, l1, r1, _), Builtin::Compare(b, l2, r2, _)) => {
                a == b && self.exprs(l1, l2) && self.exprs(r1, r2)
            }
            (Builtin::Range(a, xs, _), Builtin::Range(b, ys, _)) => {
                self.exprs(&Expr::Var(*a), &Expr::Var(*b)) && self.all(xs, ys)
            }
            _ => false,
        }
    }

    fn all(&mut self, left: &[Expr], right: &[Expr]) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(left, right)| self.exprs(left, right))
    }

    fn exprs(&mut self, left: &Expr, right: &Expr) -> bool {
        let same_top = match (left, right) {
            (Expr::Var(a), Expr::Var(b)) => {
                self.forward.entry(*a).or_insert(*b) == b && self.backward.entry(*b).or_insert(*a) == a
            }
            (Expr::Function(f, _), Expr::Function(g, _)) => f == g,
            (Expr::Unary(a, ..), Expr::Unary(b, ..)) => a == b,
            (Expr::Binary(a, ..), Expr::Binary(b, ..)) => a == b,
            _ => left == right,
        };
        same_top && self.all(left.children(), right.children())
    }
}
