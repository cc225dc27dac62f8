//! Predicates that no rule reads and nobody is shown need not be stored.
//!
//! A helper such as `taken(P,C) :- owner(Q,C), person(P), P != Q.` has an atom for each person and cabinet, only so that
//! a directive can test a few. Its rules lie dormant instead, and the directive asks for an instance of them when it
//! comes to the literal (unfolding, as in Tamaki and Sato, 1984). Under lazy grounding the helper is T just when such an
//! instance has a derived body, and never M, so the directive reads the same. If the host asks about it, the rules wake.

use crate::program::{
    Atom, Body, Builtin, Compiled, Directive, Expr, Head, PredId, Role, Rule, Signed, Slot, Values, slots_of,
};
use crate::syntax::ast::Comparison;

/// The search for an instance is not interrupted, so a helper's rules have to be few and short.
const MOST_RULES: usize = 4;
const MOST_ATOMS: usize = 4;

pub(super) fn put_helpers_to_sleep(program: &mut Compiled) {
    let Some(mut sleeps) = unread(program) else { return };
    let mut rules = vec![Vec::new(); program.preds.len()];
    for rule in &program.rules {
        if let Some(head) = rule.head.atom().filter(|head| sleeps[head.pred.index()]) {
            rules[head.pred.index()].push(rule);
        }
    }
    for (sleeps, rules) in sleeps.iter_mut().zip(&rules) {
        *sleeps &=
            rules.iter().all(|rule| is_plain(rule, program)) && rules.iter().any(|rule| multiplies(rule, program));
    }
    for directive in &program.directives {
        sleeps[directive.head.pred.index()] = false;
        for literal in directive.conditions().skip(1).flat_map(|condition| &condition.literals) {
            sleeps[literal.atom.pred.index()] = false;
        }
        for literal in &directive.condition.literals {
            let pred = literal.atom.pred.index();
            sleeps[pred] &= can_unfold(literal, rules[pred].len());
        }
    }
    let mut directives = program.directives.clone();
    for Directive { condition, slots, .. } in &mut directives {
        for literal in condition.literals.iter_mut().filter(|literal| sleeps[literal.atom.pred.index()]) {
            let definition = &rules[literal.atom.pred.index()];
            literal.unfolded = definition.iter().filter_map(|rule| unfold(rule, &literal.atom, slots)).collect();
        }
    }
    program.directives = directives;
    for (pred, sleeps) in program.preds.iter_mut().zip(sleeps) {
        pred.is_dormant |= sleeps;
    }
}

/// Marks the predicates that vary, that only normal rules derive, and that nothing but directives may read.
fn unread(program: &Compiled) -> Option<Vec<bool>> {
    let (shown, preds) = (program.shown.as_ref()?, program.preds.iter());
    let mut unread: Vec<bool> = preds.map(|pred| matches!(pred.role, Role::User(_)) && !pred.is_fixed).collect();
    let mut read = |pred: PredId| unread[pred.index()] = false;
    for rule in &program.rules {
        let projected = rule.body.negative.iter().filter_map(|negative| negative.projects.as_deref());
        let guessed = rule.head.atom().filter(|_| !matches!(rule.head, Head::Normal(_)));
        rule.body.atoms().chain(projected).chain(guessed).for_each(|atom| read(atom.pred));
    }
    for pred in &program.preds {
        if let Role::Modifier { target, .. } = pred.role {
            read(target);
        }
    }
    shown.iter().chain(program.projected.iter().flatten()).chain(program.facts.keys()).copied().for_each(read);
    Some(unread)
}

fn is_plain(rule: &Rule, program: &Compiled) -> bool {
    rule.body.positive.len() <= MOST_ATOMS
        && rule.body.negative.iter().all(|negative| !negative.twice && program.pred(negative.atom.pred).is_fixed)
        && rule.body.builtins.iter().all(|builtin| matches!(builtin, Builtin::Compare(..)))
}

/// Whether the rule can derive more atoms than it reads varying ones. If not, they are cheaper to store than to look for.
fn multiplies(rule: &Rule, program: &Compiled) -> bool {
    let slots = |atom: &Atom| slots_of(|mut visit| atom.each_slot(&mut visit));
    let head = rule.head.atom().map(slots).unwrap_or_default();
    let mut varying = rule.body.positive.iter().filter(|atom| !program.pred(atom.pred).is_fixed);
    !varying.any(|atom| head.iter().all(|slot| slots(atom).contains(slot)))
}

/// Whether the literal can be answered from the bodies of so many rules.
fn can_unfold(literal: &Signed, rules: usize) -> bool {
    let hides_wildcard = |arg: &Expr| *arg != Expr::Any && arg.contains(&|part| *part == Expr::Any);
    (literal.values == Values::T || literal.values == Values::TRUE)
        && rules <= if literal.negated { MOST_RULES } else { 1 }
        && !literal.atom.args.iter().any(hides_wildcard)
}

/// The body of the rule for this atom. Its other variables get slots after those that there are.
fn unfold(rule: &Rule, atom: &Atom, slots: &mut usize) -> Option<Body> {
    let first = std::mem::replace(slots, *slots + rule.slots) as Slot;
    let mut given: Vec<Option<Expr>> = vec![None; rule.slots];
    let mut equations = Vec::new();
    for (written, wanted) in rule.head.atom()?.args.iter().zip(&atom.args).filter(|(_, wanted)| **wanted != Expr::Any) {
        match *written {
            Expr::Var(slot) if given[slot as usize].is_none() => given[slot as usize] = Some(wanted.clone()),
            _ => equations.push((written.clone(), wanted.clone())),
        }
    }
    let replacement = |slot: Slot| given[slot as usize].clone().or(Some(Expr::Var(first + slot)));
    let mut body = rule.body.clone();
    for own in body.atoms_mut() {
        own.args.iter_mut().for_each(|arg| arg.substitute(&replacement));
    }
    for builtin in &mut body.builtins {
        builtin.exprs_mut().into_iter().for_each(|expr| expr.substitute(&replacement));
    }
    for (mut written, wanted) in equations {
        written.substitute(&replacement);
        body.builtins.push(Builtin::Compare(Comparison::Equal, written, wanted, atom.span));
    }
    Some(body)
}

#[cfg(test)]
mod tests {
    use super::super::testing::compiled;

    /// The predicates that sleep, and the bodies that stand for literals.
    fn sleeping(text: &str) -> (usize, usize) {
        let program = compiled(&format!("d(1..3). {{ p(X,Y) }} :- d(X), d(Y). #show p/2. {text}"));
        let literals = program.directives.iter().flat_map(|directive| &directive.condition.literals);
        (program.preds.iter().filter(|pred| pred.is_dormant).count(), literals.map(|each| each.unfolded.len()).sum())
    }

    #[test]
    fn a_helper_sleeps_only_if_every_reader_can_do_without_it() {
        let helper = "other(X,Y) :- p(Z,Y), d(X), X != Z.";
        let directive = "#heuristic p(X,Y) : d(X), d(Y), not other(X,Y).";
        assert_eq!(sleeping(helper), (1, 0));
        assert_eq!(sleeping(&format!("{helper} {directive}")), (1, 1));
        for reader in [
            ":- other(1,1).",
            "#show other/2.",
            "other(1,1).",
            "#heuristic p(1,1) : F other(1,2).",
            "#heuristic p(1,1) : #count { X : other(X,1) } > 1.",
        ] {
            assert_eq!(sleeping(&format!("{helper} {directive} {reader}")), (0, 0), "{reader}");
        }
        assert_eq!(sleeping("used(Y) :- p(_,Y). #heuristic p(1,Y) : d(Y), not used(Y)."), (0, 0));
    }
}
