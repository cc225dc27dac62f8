//! From the lists of facts to their tables.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::Lowering;
use super::unpool::Refusal;
use crate::base::{Meter, Stop};
use crate::error::Result;
use crate::program::{Compiled, FactTable};
use crate::syntax::{Cells, Facts, Span};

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
