//! The atoms of predicates that have become integers, as the host names and reads them.

use rustc_hash::FxHashSet;

use super::locate::locate;
use crate::base::Lit;
use crate::engine::Engine;
use crate::error::Result;
use crate::problem::View;
use crate::program::{Compiled, DEEPEST, IntegerPred, Operand, PredId, Role, Values};
use crate::store::{AtomRef, Database};
use crate::symbol::term::Term;
use crate::symbol::{Exporter, Shape, Symbol};

/// One way for such an atom to be true: the literal is, and each view is within its limits.
pub(crate) struct Way {
    pub lit: Lit,
    /// Whether its row is true, but not derived.
    is_underived: bool,
    limits: Vec<(View, [i64; 2])>,
    /// What the row has in the column that was left open.
    pub open: Option<View>,
}

pub(crate) fn view_of(cell: Symbol, db: &Database, engine: &Engine) -> Option<View> {
    db.symbols.as_integer(cell).map(View::constant).or_else(|| engine.propagators.integers.views.get(&cell).copied())
}

/// The rows that may stand for an atom, of which at most one argument is left open.
pub(crate) fn ways(
    pred: PredId,
    args: &[Option<Symbol>],
    program: &Compiled,
    db: &mut Database,
    engine: &Engine,
) -> Vec<Way> {
    if program.numbers.range(pred).is_some() {
        return db
            .has_fact(pred, args, program)
            .then_some(Way { lit: Lit::TRUE, is_underived: false, limits: Vec::new(), open: None })
            .into_iter()
            .collect();
    }
    let Some(interval) = program.numbers.interval(pred) else {
        // An atom that is spelled out has its literal already.
        let pred = program.numbers.spelled(pred).filter(|_| !args.contains(&None)).unwrap_or(pred);
        return ways_within(pred, args, &[], program, db, engine);
    };
    let mut args = args.to_vec();
    let Some(point) = args.remove(interval.column).and_then(|arg| db.symbols.as_integer(arg)) else {
        return Vec::new();
    };
    let ends = [(args.len(), [i64::MIN, point]), (args.len() + 1, [point, i64::MAX])];
    args.extend([None; 2]);
    ways_within(interval.ends, &args, &ends, program, db, engine)
}

/// The same, with limits on some of the open columns.
fn ways_within(
    pred: PredId,
    args: &[Option<Symbol>],
    limits: &[(usize, [i64; 2])],
    program: &Compiled,
    db: &mut Database,
    engine: &Engine,
) -> Vec<Way> {
    let (rows, columns) = program.numbers.of(pred).map_or((pred, &[][..]), |integer| (integer.rows, &integer.columns));
    let number =
        |column: usize| args[column].and_then(|arg| db.symbols.as_integer(arg)).filter(|_| columns.contains(&column));
    let exact = (0..args.len()).filter_map(|column| Some((column, [number(column)?; 2])));
    let numbers: Vec<_> = exact.chain(limits.iter().copied()).collect();
    let mut given = args.to_vec();
    numbers.iter().for_each(|number| given[number.0] = None);
    let found = db.matching(rows, &given).to_vec();
    let way = |row: u32| {
        let atom = AtomRef { pred: rows, row };
        let view = |column: usize| view_of(db.args(atom)[column], db, engine);
        let limits = numbers.iter().map(|&(column, value)| Some((view(column)?, value))).collect::<Option<_>>()?;
        Some(Way {
            lit: db.lit(atom),
            is_underived: db.value(atom) == Values::M,
            limits,
            open: args.iter().position(Option::is_none).and_then(view),
        })
    };
    found.into_iter().filter_map(way).collect()
}

/// The ways for an atom, if its predicate has become integers.
pub(crate) fn ways_to(atom: &Term, program: &Compiled, db: &mut Database, engine: &Engine) -> Result<Option<Vec<Way>>> {
    if program.numbers.tests.is_none() {
        return Ok(None);
    }
    let found = locate(atom, program, db)?.filter(|found| program.is_symbolic(found.0));
    Ok(found.map(|(pred, args)| ways(pred, &args.into_iter().map(Some).collect::<Vec<_>>(), program, db, engine)))
}

impl Way {
    /// Works on any level.
    pub fn literal(&self, engine: &mut Engine) -> Lit {
        let Engine { cdcl, propagators, .. } = engine;
        let mut lits = vec![self.lit];
        for &(view, [least, most]) in &self.limits {
            lits.push(propagators.integers.at_least(view, least.into(), cdcl));
            lits.push(!propagators.integers.at_least(view, i128::from(most) + 1, cdcl));
        }
        cdcl.all(lits)
    }

    /// Whether it does in the model that the search stands at.
    pub fn holds(&self, engine: &Engine) -> bool {
        self.value(true, engine) == Values::T
    }

    /// Whether its literal has been made, and is false. That may be so for values within the bounds.
    fn is_ruled_out(&self, Engine { cdcl, propagators, .. }: &Engine) -> bool {
        let bounds = self.limits.iter().flat_map(|&(view, [least, most])| {
            let reaches = |bound: i128| propagators.integers.known_at_least(view, bound);
            [reaches(least.into()), reaches(i128::from(most) + 1).map(|passes| !passes)]
        });
        let lits: Option<Vec<Lit>> = bounds.chain([Some(self.lit)]).collect();
        lits.and_then(|lits| cdcl.known_conjunction(lits)).is_some_and(|lit| cdcl.trail.is_false(lit))
    }

    fn value(&self, is_at_model: bool, engine: &Engine) -> Values {
        let (cdcl, integers) = (&engine.cdcl, &engine.propagators.integers);
        let mut ranges = self
            .limits
            .iter()
            .map(|&(view, value)| (if is_at_model { [integers.value(view); 2] } else { integers.range(view) }, value));
        if cdcl.trail.is_false(self.lit)
            || !is_at_model && self.is_ruled_out(engine)
            || ranges.clone().any(|([low, high], [least, most])| most < low || high < least)
        {
            Values::F
        } else if cdcl.trail.is_true(self.lit)
            && ranges.all(|([low, high], [least, most])| least <= low && high <= most)
        {
            if self.is_underived && !is_at_model { Values::M } else { Values::T }
        } else {
            Values::UNASSIGNED
        }
    }
}

pub(crate) fn literal(ways: &[Way], engine: &mut Engine) -> Lit {
    let lits: Vec<Lit> = ways.iter().map(|way| way.literal(engine)).collect();
    engine.cdcl.any(lits)
}

pub(crate) fn value(ways: &[Way], is_at_model: bool, engine: &Engine) -> Values {
    let is_among = |wanted: &Values| ways.iter().any(|way| way.value(is_at_model, engine) == *wanted);
    [Values::T, Values::M, Values::UNASSIGNED].into_iter().find(is_among).unwrap_or(Values::F)
}

/// A term with the values of the model that the search stands at in place of its symbolic parts.
pub(crate) fn evaluated(term: Symbol, depth: usize, exporter: &mut Exporter, db: &Database, engine: &Engine) -> Term {
    match (view_of(term, db, engine), db.symbols.shape(term)) {
        (Some(view), _) => Term::integer(engine.propagators.integers.value(view)),
        (None, Shape::Function(functor, parts)) if depth <= DEEPEST && !parts.is_empty() => {
            exporter.apply(functor, parts, |exporter, &part| evaluated(part, depth + 1, exporter, db, engine))
        }
        _ => exporter.term(term),
    }
}

/// The rows of a listed predicate that may have symbolic terms.
pub(crate) fn symbolic_rows(pred: PredId, program: &Compiled, db: &Database) -> impl Iterator<Item = AtomRef> + use<> {
    let pred = program.numbers.of(pred).map_or(pred, |integer| integer.rows);
    (0..db.relation(pred).rows.len()).map(move |row| AtomRef { pred, row })
}

/// The atom or the shown term that such a row stands for in the model that the search stands at.
pub(crate) fn evaluated_row(
    pred: PredId,
    row: AtomRef,
    exporter: &mut Exporter,
    program: &Compiled,
    db: &Database,
    engine: &Engine,
) -> Term {
    match program.pred(pred).role {
        Role::User(signature) => exporter.apply(signature.functor, db.args(row), |exporter, &cell| {
            evaluated(cell, DEEPEST + 1, exporter, db, engine)
        }),
        _ => evaluated(db.args(row)[0], 0, exporter, db, engine),
    }
}

/// Adds the literals that say that a row's symbolic terms have other values than in the model that the search stands at.
pub(crate) fn add_differences(
    row: AtomRef,
    program: &Compiled,
    db: &Database,
    engine: &mut Engine,
    lits: &mut Vec<Lit>,
) {
    let Some((mark, _)) = program.numbers.tests else { return };
    let Engine { cdcl, propagators, .. } = engine;
    for &cell in db.args(row) {
        mark.walk(cell, DEEPEST + 1, &db.symbols, &mut |part, _| {
            if let Some(&view) = propagators.integers.views.get(&part) {
                let value = i128::from(propagators.integers.value(view));
                lits.push(!propagators.integers.at_least(view, value, cdcl));
                lits.push(propagators.integers.at_least(view, value + 1, cdcl));
            }
        });
    }
}

/// The arguments of the true atoms of such a predicate, each atom once.
pub(crate) fn true_rows(integer: &IntegerPred, db: &Database, engine: &Engine) -> Vec<Vec<Operand>> {
    let relation = db.relation(integer.rows);
    let value = |view| Operand::Integer(engine.propagators.integers.value(view));
    let cell = |&cell: &Symbol| view_of(cell, db, engine).map_or(Operand::Other(cell), value);
    let (holding, mut seen) =
        ((0..relation.rows.len()).filter(|&row| engine.cdcl.trail.is_true(relation.lit(row))), FxHashSet::default());
    holding
        .map(|row| relation.rows.get(row).iter().map(cell).collect())
        .filter(|row: &Vec<_>| seen.insert(row.clone()))
        .collect()
}
