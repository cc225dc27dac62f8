//! Whether new atoms change the meaning of something that an engine has been loaded with.

use super::reopen::stratified;
use crate::ground::policy::Effort;
use crate::program::{Compiled, Head, Rule};
use crate::report::Regime;
use crate::store::{Database, View};

/// To be called once all strata are evaluated. With `is_split`, it is known that no old rule reads a new atom.
pub(super) fn is_redefining(is_split: bool, efforts: &[Effort], program: &Compiled, db: &mut Database) -> bool {
    let mut rules = program.rules.iter().zip(efforts);
    stratified(program).any(|pred| db.relation(pred).is_redefined)
        || !is_split && rules.any(|(rule, effort)| changes_rule(rule, effort, program, db))
        || changes_tables(program, db)
        || changes_old_term(program, db)
}

/// Whether a disjunction may have gained an atom, or a lazy rule an instance. What the search has learned from such a
/// rule covers all of its instances, so only a constraint may gain some.
fn changes_rule(rule: &Rule, effort: &Effort, program: &Compiled, db: &Database) -> bool {
    let has_grown = |pred| db.relation(pred).has_grown();
    match rule.head {
        Head::Disjunct(_) if effort.is_repeated() => rule.body.atoms().skip(1).any(|atom| has_grown(atom.pred)),
        _ if effort.regime < Regime::Lazy => false,
        Head::Constraint => rule.body.negative.iter().any(|negative| has_grown(negative.atom.pred)),
        _ => program.read_by(rule).any(has_grown),
    }
}

/// Whether a relation has grown of which the engine has taken a copy: the edges, costs with integers, or a table that
/// integers are looked up in.
fn changes_tables(program: &Compiled, db: &Database) -> bool {
    let numbers = &program.numbers;
    let looked_up = numbers.tables.iter().filter(|&&table| numbers.totals.iter().all(|&[_, own]| own != table));
    let tables = looked_up.map(|&table| numbers.range(table).map_or(table, |range| range.ends));
    tables
        .chain(program.edges)
        .chain(numbers.has_costs.then_some(program.costs))
        .any(|pred| db.relation(pred).has_grown())
}

/// Whether a key or a total that has its meaning gains a row.
fn changes_old_term(program: &Compiled, db: &mut Database) -> bool {
    let numbers = &program.numbers;
    let keys = numbers.preds.iter().filter_map(|integer| integer.merged).flat_map(|merged| {
        let ways = [merged.sources, merged.offers];
        ways.into_iter().flat_map(move |known| ways.map(|parts| [known, parts]))
    });
    keys.chain(numbers.totals.iter().copied()).any(|[known, parts]| {
        let (width, old) = (program.pred(known).arity - 1, db.relation(known).inherited.unwrap_or(0));
        db.relation(parts).new_rows().any(|row| {
            let key = db.relation(parts).rows.get(row)[..width].to_vec();
            db.group(known, View::All, &key).first().is_some_and(|&first| first < old)
        })
    })
}
