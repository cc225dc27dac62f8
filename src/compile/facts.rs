//! From the lists of facts to their tables.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::Lowering;
use super::unpool::Refusal;
use crate::base::{Meter, Stop};
use crate::error::Result;
use crate::program::{Compiled, FactTable, Layering, NewFacts};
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

/// The facts that the syntax has beyond those of the program, unless the rules have to be compiled again for them.
pub(crate) fn new_facts(
    syntax: &Syntax,
    program: &Compiled,
    symbols: &mut Symbols,
    meter: &mut Meter,
) -> Result<Option<NewFacts>> {
    let mut bare = Compiled { constants: program.constants.clone(), ..Compiled::new(syntax.sources.clone()) };
    let (mut lowering, mut tables) = (Lowering::new(&mut bare, symbols), Vec::new());
    for (signature, written) in &syntax.facts.lists {
        let pred = program.find_pred(*signature);
        let old = pred.and_then(|pred| program.facts.get(&pred));
        if old.is_some_and(|old| Arc::ptr_eq(&old.written, written)) {
            continue;
        }
        let table = resolve(written, &mut lowering, meter);
        let table = table.map_err(|stop| Refusal::from(stop).at(Span::default(), &syntax.sources))?;
        let known = old.map_or(0, |old| old.len());
        // The rules were compiled for tables of about this size, and perhaps for weights without a sign.
        let is_alike = table.len() <= 2 * known && !table[known..].iter().any(|&cell| lowering.symbols.is_signed(cell));
        let fits = match pred {
            None => program.find_pred(signature.opposite()).is_none(),
            Some(pred) => {
                let is_input = program.rules_of(pred).next().is_none() && program.pred(pred).layering == Layering::Own;
                is_input && (is_alike || program.readers_of(pred).is_empty())
            }
        };
        if !fits {
            return Ok(None);
        }
        old.into_iter().for_each(|old| table.inherit(old));
        tables.push((*signature, table));
    }
    Ok(program.new_facts(tables))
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
