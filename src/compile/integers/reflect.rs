//! Directives on predicates that have become integers.
//!
//! A literal reads a [`Reflection`], which has an atom once its value is fixed, or the spelled atoms if it asks for F.
//! A head becomes the row of its key, with
//! the value beside it. A head that some rule guesses as a plain value stays a directive on that rule.

use crate::program::{
    Atom, Compiled, Condition, Directive, Expr, IntegerPred, PredId, Reflection, Role, Signed, Slot, Values,
};
use crate::symbol::Symbols;

fn reflection(integer: &IntegerPred, program: &mut Compiled) -> PredId {
    let known = program.numbers.reflections.iter().find(|known| known.pred == integer.pred).map(|known| known.atoms);
    known.unwrap_or_else(|| {
        let [atoms, settled] = [(); 2].map(|()| program.new_pred(Role::Helper, program.pred(integer.pred).arity));
        program.numbers.reflections.push(Reflection { pred: integer.pred, rows: integer.rows, atoms, settled });
        atoms
    })
}

fn may_be_number(arg: &Expr, symbols: &Symbols) -> bool {
    match *arg {
        Expr::Const(symbol) => symbols.as_integer(symbol).is_some(),
        _ => !matches!(arg, Expr::Function(..)),
    }
}

fn reflect_condition(condition: &mut Condition, program: &mut Compiled) {
    for literal in &mut condition.literals {
        if let Some(integer) = program.numbers.of(literal.atom.pred).cloned() {
            let spelled = program.numbers.spelled(integer.pred).filter(|_| literal.values.meets(Values::F));
            literal.atom.pred = spelled.unwrap_or_else(|| reflection(&integer, program));
        }
    }
}

/// Whether a directive, which is compiled with atoms, cannot do without them where the program has integers.
pub(crate) fn needs_atoms(directive: &Directive, program: &Compiled) -> bool {
    let numbers = &program.numbers;
    let lacks_atoms = |pred: PredId| numbers.of(pred).is_some() && numbers.spelled(pred).is_none();
    let mut literals = directive.conditions().flat_map(|condition| &condition.literals);
    directive.preds().any(|pred| numbers.range(pred).is_some() || numbers.interval(pred).is_some())
        || literals.any(|each| each.values.meets(Values::F) && lacks_atoms(each.atom.pred))
        || numbers.of(directive.head.pred).is_some() && !numbers.decidable.contains(&directive.head.pred)
}

/// The directives that stand for one which is compiled with atoms.
pub(in crate::compile) fn reflect(directive: Directive, program: &mut Compiled, symbols: &Symbols) -> Vec<Directive> {
    let all = with_reflections(directive, program, symbols);
    // Whether a rule for the head is applicable depends on the values in its body being fixed.
    let rules =
        all.iter().filter(|_| program.numbers.tests.is_some()).flat_map(|each| program.rules_of(each.head.pred));
    let read = rules.flat_map(|rule| &rule.body.positive).filter_map(|atom| program.numbers.with_rows(atom.pred));
    for integer in read.cloned().collect::<Vec<_>>() {
        reflection(&integer, program);
    }
    all
}

fn with_reflections(mut directive: Directive, program: &mut Compiled, symbols: &Symbols) -> Vec<Directive> {
    reflect_condition(&mut directive.condition, program);
    for (_, condition) in directive.tallies.iter_mut().flat_map(|tally| &mut tally.elements) {
        reflect_condition(condition, program);
    }
    let Some(integer) = program.numbers.of(directive.head.pred).cloned() else { return vec![directive] };
    let (Some(merged), &[column]) = (integer.merged, &integer.columns[..]) else { return Vec::new() };
    let written = Atom { pred: reflection(&integer, program), ..directive.head.clone() };
    let mut all = Vec::new();
    if program.rules_of(merged.sources).any(|rule| rule.head.is_choice() || !rule.body.negative.is_empty()) {
        let mut plain = directive.clone();
        let value = plain.head.args.remove(column);
        plain.head.args.push(value);
        plain.head.pred = merged.sources;
        plain.written = Some(written.clone());
        // Another rule may have derived the atom.
        let (atom, span) = (written.clone(), written.span);
        plain.condition.literals.push(Signed { atom, values: Values::T, negated: true, span, unfolded: Vec::new() });
        all.push(plain);
    }
    if may_be_number(&written.args[column], symbols) && program.rules_of(merged.offers).next().is_some() {
        directive.head.pred = integer.rows;
        directive.head.args[column] = Expr::Var(directive.slots as Slot);
        directive.slots += 1;
        directive.written = Some(written);
        directive.value_column = Some(column);
        all.push(directive);
    }
    all
}
