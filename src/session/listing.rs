//! Lists of atoms, terms and predicates for the host.

use rustc_hash::FxHashSet;

use super::driver::Driver;
use super::explain::PossibleAtoms;
use super::lifecycle::Search;
use crate::base::Buffer;
use crate::error::{Error, ErrorKind, Result};
use crate::program::{Compiled, DEEPEST, Operand, PredId, RangePred, Role};
use crate::report::Value;
use crate::search::exported::shown_term;
use crate::search::next::Next;
use crate::search::numbers::{evaluated, true_rows};
use crate::search::shown::shown_preds;
use crate::store::{AtomRef, Database};
use crate::symbol::term::Term;
use crate::symbol::{Functor, Symbol};
use crate::syntax::ast::Signature;

fn signatures(program: &Compiled, all: bool) -> Vec<(PredId, Signature)> {
    let signature = |pred| if let Role::User(signature) = program.pred(pred).role { Some(signature) } else { None };
    shown_preds(program, all).into_iter().filter_map(|pred| Some((pred, signature(pred)?))).collect()
}

fn rows(pred: PredId, db: &Database) -> impl Iterator<Item = AtomRef> + use<> {
    (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row })
}

impl Driver {
    pub fn true_atoms(&mut self, possible: &mut PossibleAtoms) -> Result<Vec<Term>> {
        self.check_is_at_model()?;

        let mut atoms = Buffer::default();
        for (pred, signature) in signatures(self.program(), true) {
            // The search makes no rows for these, so each atom has to be asked about.
            if self.program().pred(pred).is_dormant || self.program().numbers.range(pred).is_some() {
                for atom in possible.page_of(self, pred, signature.functor, 0..usize::MAX)? {
                    if self.inspector().value(&atom)? == Value::True {
                        atoms.push(atom);
                    }
                }
            } else if let Some(interval) = self.program().numbers.interval(pred) {
                self.search.add_true_points(interval, signature.functor, &mut atoms);
            } else {
                self.search.add_true_rows(pred, &mut atoms);
            }
        }
        Ok(atoms.into())
    }

    pub fn true_terms(&mut self) -> Result<Vec<Term>> {
        self.check_is_at_model()?;
        let mut terms = Buffer::default();
        self.search.add_true_rows(self.program().shown_terms, &mut terms);
        Ok(terms.into())
    }

    fn check_is_at_model(&self) -> Result<()> {
        if self.search.request.is_begun && matches!(self.search.run.next, Some(Next::Leave)) {
            return Ok(());
        }
        Err(Error::new(ErrorKind::InvalidState, "the search does not stand at an answer set"))
    }

    pub fn possible_terms(&mut self, possible: &mut PossibleAtoms) -> Result<Vec<Term>> {
        self.ground()?;
        let (pred, functor) =
            (self.program().shown_terms, Functor { name: self.db_mut().symbols.name(""), negated: false });
        let tuples = possible.page_of(self, pred, functor, 0..usize::MAX)?;
        Ok(tuples.iter().flat_map(Term::arguments).cloned().collect())
    }

    pub fn facts(&mut self) -> Result<Vec<Term>> {
        self.ground()?;
        let Search { program, db, .. } = &*self.search;
        let preds = shown_preds(program, true).into_iter().filter(|&pred| !program.is_symbolic(pred));
        let facts = preds.flat_map(|pred| rows(pred, db)).filter(|atom| db.relation(atom.pred).is_certain(atom.row));
        let mut exporter = db.symbols.exporter();
        Ok(facts.map(|atom| shown_term(atom, &mut exporter, program, db)).collect::<Buffer<_>>().into())
    }

    pub fn externals(&mut self) -> Result<Vec<Term>> {
        self.ground()?;
        let Search { program, db, run, released, .. } = &*self.search;
        let mut exporter = db.symbols.exporter();
        let atoms = run.externals.iter().map(|external| shown_term(external.atom, &mut exporter, program, db));
        Ok(atoms.filter(|atom| !released.contains(atom)).collect::<Buffer<_>>().into())
    }

    /// The name and arity of each predicate, or of each one that is shown.
    pub fn predicates(&self, all: bool) -> Vec<Term> {
        let pair = |(_, Signature { functor, arity })| {
            let name = format!("{}{}", if functor.negated { "-" } else { "" }, self.db().symbols.text(functor.name));
            Term::tuple([Term::string(&name), Term::integer(arity as i64)])
        };
        signatures(self.program(), all).into_iter().map(pair).collect()
    }
}

impl Search {
    fn add_true_points(&mut self, interval: RangePred, functor: Functor, terms: &mut Buffer<Term>) {
        let (Self { program, db, state, .. }, mut seen) = (self, FxHashSet::default());
        let ends = program.numbers.of(interval.ends).expect("an interval is unfolded only if an end is symbolic");
        for row in true_rows(ends, db, &state.engine) {
            let mut args: Vec<Symbol> = row.into_iter().map(|cell| cell.store(&mut db.symbols)).collect();
            let ends = args.split_off(args.len() - 2);
            let [first, last] = [0, 1].map(|end| db.symbols.as_integer(ends[end]).expect("the ends are sums"));
            args.insert(interval.column, Symbol::ZERO);
            for point in first..=last {
                args[interval.column] = Operand::Integer(point).store(&mut db.symbols);
                terms.extend(seen.insert(args.clone()).then(|| db.symbols.exporter().function(functor, &args)));
            }
        }
    }

    fn add_true_rows(&self, pred: PredId, terms: &mut Buffer<Term>) {
        let (Self { program, db, state, .. }, mut exporter) = (self, self.db.symbols.exporter());
        let (engine, own) = (&state.engine, program.numbers.of(pred).map_or(pred, |integer| integer.rows));
        let holding = rows(own, db).filter(|&atom| engine.cdcl.trail.is_true(db.lit(atom)));
        if !program.is_symbolic(pred) {
            terms.extend(holding.map(|atom| shown_term(atom, &mut exporter, program, db)));
            return;
        }
        let term = |atom: AtomRef| match program.pred(pred).role {
            Role::User(signature) => exporter.apply(signature.functor, db.args(atom), |exporter, &cell| {
                evaluated(cell, DEEPEST + 1, exporter, db, engine)
            }),
            _ => evaluated(db.args(atom)[0], 0, &mut exporter, db, engine),
        };
        let mut seen = FxHashSet::default();
        terms.extend(holding.map(term).filter(|term| seen.insert(term.clone())));
    }
}
