//! Listing the atoms of a predicate that the rules could derive, as far as the host asks for them.

use std::ops::Range;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

use super::side::{Once, Side};
use super::unfold::unfold;
use crate::base::{Account, Buffer};
use crate::error::Result;
use crate::join::{Faults, Join, Match, Planner, rule_premises};
use crate::program::{Compiled, Exception, PredId, Rule, Slot};
use crate::session::driver::Driver;
use crate::session::lifecycle::Search;
use crate::store::{Rows, Status};
use crate::symbol::Functor;
use crate::symbol::term::Term;
use crate::syntax::ast::Signature;

/// The listings that have been begun, and the program that they hold for.
#[derive(Default)]
pub(crate) struct PossibleAtoms {
    listings: FxHashMap<PredId, Listing>,
    program: Weak<Compiled>,
}

/// The atoms so far. They are kept, so that the order does not change with the grounding of the host's search.
struct Listing {
    rows: Rows,
    /// For a predicate that was open: where the rows come from, and whose symbols they hold.
    source: Option<Source>,
}

struct Source {
    side: Side,
    /// The predicates that it has had to close.
    closed: Vec<PredId>,
    /// The queries that are left, from last to first, once they are known.
    queries: Option<Vec<Rule>>,
    join: Option<Join>,
}

impl PossibleAtoms {
    /// The atoms at these positions. A classically negated predicate is named with a leading `-`.
    pub fn page(
        &mut self,
        driver: &mut Driver,
        predicate: &str,
        arity: usize,
        page: Range<usize>,
    ) -> Result<Vec<Term>> {
        let main = driver.inspector().0;
        let (name, negated) = predicate.strip_prefix('-').map_or((predicate, false), |name| (name, true));
        let functor = Functor { name: main.db.symbols.name(name), negated };
        let Some(pred) = main.program.find_pred(Signature { functor, arity }) else {
            main.db.host.warn_of_unknown(format!("{predicate}/{arity}"), &main.db.meter.interrupter);
            return Ok(Vec::new());
        };
        self.page_of(driver, pred, functor, page)
    }

    /// The same for the rows of any predicate, each under the functor.
    pub fn page_of(
        &mut self,
        driver: &mut Driver,
        pred: PredId,
        functor: Functor,
        page: Range<usize>,
    ) -> Result<Vec<Term>> {
        let main = driver.inspector().0;
        if self.program.as_ptr() != Arc::as_ptr(&main.program) {
            *self = Self { listings: FxHashMap::default(), program: Arc::downgrade(&main.program) };
        }
        // A listing that fails is lost, unless it can go on.
        let mut listing = self.listings.remove(&pred).map_or_else(|| Listing::new(pred, main), Ok)?;
        let atoms = listing.page(pred, functor, page, main);
        if atoms.as_ref().err().is_none_or(|error| error.is_resumable()) {
            self.listings.insert(pred, listing);
        }
        atoms
    }
}

impl Listing {
    /// The main search must be grounded.
    fn new(pred: PredId, main: &Search) -> Result<Self> {
        let relation = main.db.relation(pred);
        let mut rows = Rows::new(relation.rows.width());
        if relation.status != Status::Open && main.program.numbers.tests.is_none() {
            (0..relation.rows.len()).for_each(|row| _ = rows.insert(relation.rows.get(row)));
            return Ok(Self { rows, source: None });
        }
        // Grounding with integers decides no test, so it has rows that no rule could derive.
        let mut symbols = main.db.symbols.clone();
        let program = match main.program.numbers.tests {
            Some(_) => Arc::new(main.recompile(vec![Exception::Everything("its atoms are listed")], &mut symbols)?),
            None => Arc::clone(&main.program),
        };
        let side = Side::new(program, symbols, &main.options, main);
        Ok(Self { rows, source: Some(Source { side, closed: Vec::new(), queries: None, join: None }) })
    }

    fn page(&mut self, pred: PredId, functor: Functor, page: Range<usize>, main: &mut Search) -> Result<Vec<Term>> {
        if let Some(source) = &mut self.source {
            source.extend(&mut self.rows, page.end, pred, main)?;
        }
        let symbols = self.source.as_mut().map_or(&main.db.symbols, |source| &source.side.search().db.symbols);
        let (mut exporter, rows) = (symbols.exporter(), page.start..page.end.min(self.rows.len() as usize));
        Ok(rows.map(|row| exporter.function(functor, self.rows.get(row as u32))).collect::<Buffer<_>>().into())
    }
}

impl Source {
    /// Goes on until there are so many rows, or all.
    fn extend(&mut self, rows: &mut Rows, wanted: usize, pred: PredId, main: &mut Search) -> Result<()> {
        let Self { side, closed, queries, join } = self;
        side.call(&mut main.db.meter, |search| {
            let queries = match queries {
                Some(queries) => queries,
                None => queries.insert(find_queries(pred, closed, search)?),
            };
            let db = &mut search.db;
            while let Some(query) = queries.last().filter(|_| (rows.len() as usize) < wanted) {
                let running = join.get_or_insert_with(|| {
                    let premises = rule_premises(query, db, |place, atom| Some(Match::possible(atom, place)));
                    let outputs: Vec<Slot> = (0..rows.width() as Slot).collect();
                    let mut planner = Planner::new(premises, query.slots, query.span, db);
                    planner.bind(&outputs, &[]);
                    let (plan, mut join) = (planner.finish(Some(&outputs), Faults::None), Join::default());
                    join.start(&plan, &[], db);
                    join
                });
                if running.next(db)? {
                    rows.insert(&running.slots[..rows.width()]);
                    db.meter.memory[Account::Search] = rows.memory();
                } else {
                    (_, *join) = (queries.pop(), None);
                }
            }
            Ok(())
        })
    }
}

fn find_queries(pred: PredId, closed: &mut Vec<PredId>, search: &mut Search) -> Result<Vec<Rule>> {
    loop {
        search.prepare()?;
        match unfold(pred, &search.program, &mut search.db) {
            Ok(queries) => return Ok(queries.into_iter().rev().collect()),
            Err(open) => closed.push(open),
        }
        search.db.relations.truncate(search.program.preds.len());
        search.request = Once::request(&[], closed.clone());
    }
}
