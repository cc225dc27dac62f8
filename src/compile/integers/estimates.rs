//! How wide the numbers in each column are, and how many rows there are, judging by the facts and the drafts.
//!
//! This only decides what is worth an integer variable, so it may be off either way.

use rustc_hash::FxHashMap;

use crate::base::Graph;
use crate::compile::draft::{Aggregate, Draft};
use crate::compile::scope::variables;
use crate::compile::sizes::{Bindings, Size, Sizes};
use crate::program::{Atom, Body, Builtin, Compiled, Expr, PredId, Slot, slots_of};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::ast::{BinaryOp, Comparison, Function, UnaryOp};

/// Stands for no limit.
const FAR: f64 = 1e18;
/// The most instances that a range is taken to have.
const LONGEST_RANGE: f64 = 1e9;
/// The facts of a predicate that are looked at.
const SAMPLE: usize = 1000;
/// What still grows after so many rounds of a recursion is taken to grow until a comparison stops it.
const ROUNDS: usize = 3;

/// The least and the greatest number, and whether there are other terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Extent {
    pub low: f64,
    pub high: f64,
    pub has_others: bool,
}

impl Extent {
    const EMPTY: Self = Self { low: FAR, high: -FAR, has_others: false };
    const OTHERS: Self = Self { has_others: true, ..Self::EMPTY };

    fn spanning(ends: impl IntoIterator<Item = f64>) -> Self {
        let point = |end: f64| Self { low: end.clamp(-FAR, FAR), high: end.clamp(-FAR, FAR), has_others: false };
        ends.into_iter().map(point).fold(Self::EMPTY, Self::union)
    }

    fn of(symbol: Symbol, symbols: &Symbols) -> Self {
        symbols.as_integer(symbol).map_or(Self::OTHERS, |value| Self::spanning([value as f64]))
    }

    fn of_all(cells: impl Iterator<Item = Symbol>, symbols: &Symbols) -> Self {
        let (mut low, mut high, mut has_others) = (i64::MAX, i64::MIN, false);
        for cell in cells {
            match symbols.as_integer(cell) {
                Some(value) => (low, high) = (low.min(value), high.max(value)),
                None => has_others = true,
            }
        }
        Self { has_others, ..Self::spanning([low as f64, high as f64].into_iter().filter(|_| low <= high)) }
    }

    fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            has_others: self.has_others || other.has_others,
        }
    }

    fn meet(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
            has_others: self.has_others && other.has_others,
        }
    }

    pub fn width(self) -> f64 {
        (self.high - self.low + 1.0).max(0.0)
    }

    fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }
}

/// The extents of the variables of a rule.
#[derive(Clone, Default)]
pub(super) struct Extents(FxHashMap<Slot, Extent>);

impl Extents {
    fn narrow(&mut self, slot: Slot, to: Extent) {
        self.0.entry(slot).and_modify(|known| *known = known.meet(to)).or_insert(to);
    }

    /// `None` if it has a variable of which nothing is known.
    pub fn of(&self, expr: &Expr, symbols: &Symbols) -> Option<Extent> {
        let parts = match *expr {
            Expr::Const(symbol) => return Some(Extent::of(symbol, symbols)),
            Expr::Var(slot) => return self.0.get(&slot).copied(),
            Expr::Unary(..) | Expr::Binary(..) => {
                expr.children().iter().map(|child| self.of(child, symbols)).collect::<Option<Vec<_>>>()?
            }
            _ => return Some(Extent::OTHERS),
        };
        let (x, y) = (parts[0], parts[parts.len() - 1]);
        let corners = |combine: fn(f64, f64) -> f64| {
            [x.low, x.high].into_iter().flat_map(move |x| [combine(x, y.low), combine(x, y.high)])
        };
        Some(match *expr {
            _ if x.width() * y.width() == 0.0 => Extent::EMPTY,
            Expr::Unary(UnaryOp::Absolute, ..) => Extent::spanning([0.0, x.magnitude()]),
            Expr::Unary(..) => Extent::spanning([-x.low, -x.high]),
            Expr::Binary(BinaryOp::Subtract, ..) => Extent::spanning(corners(|x, y| x - y)),
            Expr::Binary(BinaryOp::Multiply, ..) => Extent::spanning(corners(|x, y| x * y)),
            Expr::Binary(BinaryOp::Divide, ..) => Extent::spanning(corners(|x, y| x / if y == 0.0 { 1.0 } else { y })),
            Expr::Binary(BinaryOp::Power, ..) => Extent::spanning([0.0, x.magnitude().powf(y.high.max(0.0))]),
            Expr::Binary(BinaryOp::Modulo, ..) => Extent::spanning([0.0, y.magnitude()]),
            _ => Extent::spanning(corners(|x, y| x + y)),
        })
    }

    fn learn(&mut self, builtin: &Builtin, symbols: &Symbols) {
        match builtin {
            Builtin::Range(slot, [low, high], _) => {
                if let (Some(low), Some(high)) = (self.of(low, symbols), self.of(high, symbols)) {
                    self.narrow(*slot, Extent { low: low.low, high: high.high, has_others: false });
                }
            }
            Builtin::Compare(comparison, left, right, _) => {
                for (comparison, own, other) in [(*comparison, left, right), (comparison.swapped(), right, left)] {
                    let (&Expr::Var(slot), Some(other)) = (own, self.of(other, symbols)) else { continue };
                    match comparison {
                        Comparison::Equal => self.narrow(slot, other),
                        _ if !self.0.contains_key(&slot) || other.has_others => {}
                        Comparison::Less | Comparison::LessEqual => self.narrow(slot, Extent { low: -FAR, ..other }),
                        Comparison::Greater | Comparison::GreaterEqual => {
                            self.narrow(slot, Extent { high: FAR, has_others: true, ..other })
                        }
                        Comparison::NotEqual => {}
                    }
                }
            }
            Builtin::Call(..) => {}
        }
    }
}

pub(super) struct Estimates<'a> {
    pub symbols: &'a Symbols,
    sizes: Sizes,
    columns: Vec<Vec<Extent>>,
    is_recursive: Vec<bool>,
}

impl<'a> Estimates<'a> {
    /// The program must have no rules yet.
    pub fn new(drafts: &[Draft], program: &Compiled, symbols: &'a Symbols) -> Self {
        let mut columns: Vec<Vec<Extent>> = program.preds.iter().map(|pred| vec![Extent::EMPTY; pred.arity]).collect();
        for (pred, cells) in program.facts.iter() {
            let arity = program.pred(*pred).arity.max(1);
            let sample =
                cells.chunks(arity).step_by((cells.len() / arity / SAMPLE) | 1).chain(cells.rchunks(arity).next());
            for (column, extent) in columns[pred.index()].iter_mut().enumerate() {
                *extent = Extent::of_all(sample.clone().map(|row| row[column]), symbols);
            }
        }
        let preds = columns.len();
        let mut estimates =
            Self { symbols, sizes: Sizes::new(program, symbols), columns, is_recursive: vec![false; preds] };
        let mut graph = Graph::new(preds + drafts.len());
        for (node, draft) in (preds..).zip(drafts) {
            draft.heads().iter().for_each(|head| graph.add(head.0.pred.index(), node));
            draft.bodies().flat_map(|body| &body.positive).for_each(|atom| graph.add(node, atom.pred.index()));
        }
        for members in graph.components().members() {
            let own: Vec<&Draft> =
                members.iter().filter_map(|&node| drafts.get((node as usize).checked_sub(preds)?)).collect();
            match members {
                [_] => own.iter().for_each(|draft| estimates.apply(draft)),
                _ => estimates.recurse(
                    &own,
                    &members.iter().map(|&node| node as usize).filter(|&node| node < preds).collect::<Vec<_>>(),
                ),
            }
        }
        estimates
    }

    fn recurse(&mut self, drafts: &[&Draft], preds: &[usize]) {
        preds.iter().for_each(|&pred| self.is_recursive[pred] = true);
        let mut before = Vec::new();
        for _ in 0..=ROUNDS {
            before = preds.iter().map(|&pred| self.columns[pred].clone()).collect();
            drafts.iter().for_each(|draft| self.apply(draft));
        }
        for (&pred, before) in preds.iter().zip(&before) {
            for (now, before) in self.columns[pred].iter_mut().zip(before).filter(|column| column.1.width() > 0.0) {
                (now.low, now.high) = (
                    if now.low < before.low { -FAR } else { now.low },
                    if now.high > before.high { FAR } else { now.high },
                );
            }
        }
        let derived: Vec<_> = drafts.iter().flat_map(|draft| self.derive(draft)).collect();
        preds.iter().zip(before).for_each(|(&pred, before)| self.columns[pred] = before);
        derived.into_iter().for_each(|(pred, row, _)| self.include(pred, row));
        // A column that counts up has a row for each of its numbers.
        for &pred in preds {
            if let ([extent], size) = (&self.columns[pred][..], &mut self.sizes.0[pred])
                && extent.width() < LONGEST_RANGE
            {
                size.rows = size.rows.max(extent.width());
                size.values[0] = size.rows;
            }
        }
    }

    fn include(&mut self, pred: PredId, row: Vec<Extent>) {
        self.columns[pred.index()].iter_mut().zip(row).for_each(|(known, new)| *known = known.union(new));
    }

    fn apply(&mut self, draft: &Draft) {
        for (pred, row, new) in self.derive(draft) {
            self.include(pred, row);
            self.sizes.0[pred.index()].include(new, draft.scope.slots() == 0);
        }
    }

    fn derive(&self, draft: &Draft) -> Vec<(PredId, Vec<Extent>, Size)> {
        let (body, outer) = self.rule(draft);
        let derive = |(head, condition): (&Atom, Option<&Body>)| {
            let condition = condition.cloned().unwrap_or_default();
            let (body, extents) = (body.and(&condition), self.extents(&condition, outer.clone()));
            let row = head.args.iter().map(|arg| extents.of(arg, self.symbols).unwrap_or(Extent::EMPTY));
            (head.pred, row.collect(), self.bindings(&body, &extents).project(&head.args))
        };
        draft.heads().into_iter().map(derive).collect()
    }

    /// The plain body with a range for each aggregate that assigns, and the extents of its variables.
    pub fn rule(&self, draft: &Draft) -> (Body, Extents) {
        let (mut body, mut extents) = (draft.body.plain.clone(), self.extents(&draft.body.plain, Extents::default()));
        for aggregate in &draft.body.aggregates {
            if let Some(slot) = aggregate.assigned().filter(|slot| !extents.0.contains_key(slot)) {
                let (extent, values) = self.aggregate(aggregate, draft, &extents);
                extents.narrow(slot, extent);
                extents = self.extents(&draft.body.plain, extents);
                let values = values.min(extents.0[&slot].width());
                body.builtins.push(Builtin::Range(slot, [1.0, values].map(number), draft.scope.span));
            }
        }
        (body, extents)
    }

    pub fn extents(&self, body: &Body, mut extents: Extents) -> Extents {
        for atom in &body.positive {
            for (arg, &extent) in atom.args.iter().zip(&self.columns[atom.pred.index()]) {
                if let Expr::Var(slot) = *arg {
                    extents.narrow(slot, extent);
                }
            }
        }
        for builtin in (0..ROUNDS).flat_map(|_| &body.builtins) {
            extents.learn(builtin, self.symbols);
        }
        extents
    }

    pub fn column(&self, pred: PredId, column: usize) -> Extent {
        self.columns[pred.index()][column]
    }

    /// How many different values a column of an atom has, once its other arguments are given.
    pub fn values(&self, atom: &Atom, column: usize) -> f64 {
        let Size { rows, values } = &self.sizes.0[atom.pred.index()];
        let given = (0..values.len()).filter(|&other| other != column && atom.args[other] != Expr::Any);
        values[column].min(rows / given.map(|other| values[other]).fold(1.0, f64::max))
    }

    /// A recursive atom that only filters is taken to let all pass, since too few of its rows are known.
    fn without_filters(&self, body: &Body, is_bound: impl Fn(&Slot) -> bool) -> Body {
        let own = |atom: &Atom| slots_of(|mut visit| atom.each_slot(&mut visit));
        let mut mentions = FxHashMap::<Slot, usize>::default();
        body.positive.iter().flat_map(own).for_each(|slot| *mentions.entry(slot).or_default() += 1);
        let mut body = body.clone();
        body.positive.reverse();
        body.positive.retain(|atom| {
            let slots = own(atom);
            let filters =
                self.is_recursive[atom.pred.index()] && slots.iter().all(|slot| is_bound(slot) || mentions[slot] > 1);
            slots.iter().filter(|_| filters).for_each(|&slot| *mentions.entry(slot).or_default() -= 1);
            !filters
        });
        body
    }

    pub fn bindings(&self, body: &Body, extents: &Extents) -> Bindings {
        let mut body = self.without_filters(body, |_| false);
        for builtin in &mut body.builtins {
            if let Builtin::Range(slot, bounds, _) = builtin
                && !bounds.iter().all(|bound| matches!(bound, Expr::Const(_)))
            {
                *bounds = [1.0, extents.0.get(slot).map_or(1.0, |extent| extent.width())].map(number);
            }
        }
        self.sizes.bindings(&body, self.symbols)
    }

    /// The extent of an aggregate's values, and their number.
    pub fn aggregate(&self, aggregate: &Aggregate, draft: &Draft, outer: &Extents) -> (Extent, f64) {
        let (globals, mut weights, mut tuples) = (draft.globals(), Extent::EMPTY, 0.0);
        for element in &aggregate.elements {
            let extents = self.extents(&element.condition, outer.clone());
            let condition = self.without_filters(&element.condition, |slot| globals.contains(slot));
            let mut key = slots_of(|mut visit| condition.positive.iter().for_each(|atom| atom.each_slot(&mut visit)));
            key.retain(|slot| globals.contains(slot));
            let (bindings, key) = (self.bindings(&condition, &extents), variables(&key));
            tuples +=
                bindings.project(&[&key[..], &element.tuple].concat()).rows / bindings.project(&key).rows.max(1.0);
            weights = weights.union(
                element.tuple.first().and_then(|weight| extents.of(weight, self.symbols)).unwrap_or(Extent::EMPTY),
            );
        }
        let (extent, most) = match aggregate.function {
            Function::Min | Function::Max => (weights, tuples),
            Function::Count => (Extent::spanning([0.0, tuples]), FAR),
            _ if weights.width() == 0.0 => (Extent::spanning([0.0]), 1.0),
            _ => (
                Extent::spanning([0.0, tuples * weights.low, tuples * weights.high]),
                (tuples + 1.0).powf(weights.width()).min(tuples.exp2()),
            ),
        };
        (extent, extent.width().min(most))
    }
}

fn number(value: f64) -> Expr {
    Expr::Const(Symbol::from_small(value.min(LONGEST_RANGE) as i64).unwrap_or(Symbol::ONE))
}
