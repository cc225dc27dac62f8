//! From the lists of facts to their tables.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::Lowering;
use super::unpool::Refusal;
use crate::base::{Meter, Stop};
use crate::error::Result;
use crate::program::{ChangedTable, Compiled, Expected, FactTable, Role};
use crate::symbol::Symbols;
use crate::syntax::{Cells, Facts, Span, Syntax};

/// The cells between two looks at the limits.
const BATCH: usize = 16;

pub(super) fn add_facts(
    facts: &Facts,
    previous: Option<&Compiled>,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Result<()> {
    let previous = previous.filter(|previous| previous.constants == lowering.program.constants);
    let mut tables = FxHashMap::default();
    for (signature, written) in &facts.lists {
        let pred = lowering.program.user_pred(*signature);
        lowering.program.preds[pred.index()].defined = true;
        let known = previous.and_then(|previous| previous.facts.get(&previous.find_pred(*signature)?));
        let table = match known {
            Some(table) if Arc::ptr_eq(&table.written, written) => Ok(Arc::clone(table)),
            _ => {
                resolve(written, lowering, meter).inspect(|table| known.into_iter().for_each(|old| table.inherit(old)))
            }
        };
        let table = table.and_then(|table| meter.keep(table.memory()).map(|()| table));
        tables.insert(pred, table.map_err(|stop| Refusal::from(stop).at(Span::default(), &lowering.program.sources))?);
    }
    lowering.program.facts = Arc::new(tables);
    Ok(())
}

/// The tables in which the syntax differs from the program, unless the rules have to be compiled again for them. A table
/// must have gained rows at its end, or only have lost some.
pub(crate) fn changed_tables(
    syntax: &Syntax,
    program: &Compiled,
    symbols: &mut Symbols,
    meter: &mut Meter,
) -> Result<Option<Vec<ChangedTable>>> {
    let mut bare = Compiled { constants: program.constants.clone(), ..Compiled::new(syntax.sources.clone()) };
    let (mut lowering, mut changed) = (Lowering::new(&mut bare, symbols), Vec::new());
    let emptied = program.facts.keys().filter_map(|&pred| match program.pred(pred).role {
        Role::User(signature) if syntax.facts.get(signature).is_none() => Some((signature, None)),
        _ => None,
    });
    for (signature, written) in
        syntax.facts.lists.iter().map(|(signature, list)| (*signature, Some(list))).chain(emptied)
    {
        let pred = program.find_pred(signature);
        let old = pred.and_then(|pred| program.facts.get(&pred));
        if old.zip(written).is_some_and(|(old, written)| Arc::ptr_eq(&old.written, written)) {
            continue;
        }
        let table = written.map(|written| resolve(written, &mut lowering, meter)).transpose();
        let table = table.map_err(|stop| Refusal::from(stop).at(Span::default(), &syntax.sources))?;
        let known = pred.and_then(|pred| program.expected.get(&pred)).cloned();
        let expected = known.or_else(|| Some(Expected::new(old?, signature.arity, lowering.symbols)));
        let is_expected = expected.as_ref().is_some_and(|expected| {
            table.as_ref().is_none_or(|table| expected.covers(table, old.map_or(0, |old| old.len()), lowering.symbols))
        });
        let is_idle = || {
            pred.is_none_or(|pred| program.is_input(pred) && program.readers_of(pred).is_empty())
                && program.find_pred(signature.opposite()).is_none()
                && syntax.facts.get(signature.opposite()).is_none()
        };
        // The helper for an earlier stage has the table too.
        let is_copied = pred.is_some_and(|pred| program.numbers.outgrown.contains(&pred));
        if is_copied || !(is_expected || is_idle()) {
            return Ok(None);
        }
        old.zip(table.as_ref()).into_iter().for_each(|(old, table)| table.inherit(old));
        changed.push(ChangedTable { signature, table, expected });
    }
    Ok(Some(changed))
}

/// Applies `#const`. The rows are copied only if that changes one.
fn resolve(
    written: &Arc<Cells>,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> std::result::Result<Arc<FactTable>, Stop> {
    let mut cells = Arc::clone(written);
    if !lowering.constants.values.is_empty() {
        for (place, &symbol) in written.iter().enumerate() {
            let value = lowering.constants.apply(symbol, lowering.symbols);
            if value != symbol {
                Arc::make_mut(&mut cells)[place] = value;
            }
            if place % BATCH == 0 {
                meter.keep(0)?;
            }
        }
    }
    Ok(Arc::new(FactTable::new(Arc::clone(written), cells)))
}
