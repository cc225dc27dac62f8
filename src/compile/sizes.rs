//! Estimates of how many possible atoms each predicate has, before anything is grounded.
//!
//! Facts are counted. A rule is estimated as a database would: its atoms are independent, and of two columns that are
//! joined, the one with fewer values has only values of the other.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Atom, Body, Builtin, Compiled, Expr, Head, Role, Slot, slots_of};
use crate::symbol::Symbols;
use crate::syntax::ast::Comparison;

/// The values of a range or an aggregate of which nothing is known.
const UNKNOWN: f64 = 30.0;
/// The facts of a predicate that are looked at to count the values in its columns.
const MOST_COUNTED: usize = 1 << 16;
/// How often the rules of a recursive stratum are applied.
const ROUNDS: usize = 3;
const LARGEST: f64 = 1e15;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Size {
    pub rows: f64,
    /// The number of different values in each column.
    pub values: Vec<f64>,
}

impl Size {
    /// Adds what a rule derives. Rules with variables mostly draw on the same values, and those without are like facts.
    pub fn include(&mut self, new: Self, is_ground: bool) {
        let combine = if is_ground { std::ops::Add::add } else { f64::max };
        self.values.iter_mut().zip(new.values).for_each(|(old, new)| *old = combine(*old, new));
        self.rows = (self.rows + new.rows).min(self.values.iter().product());
    }
}

/// The bindings of a body.
pub(super) struct Bindings {
    pub count: f64,
    values: FxHashMap<Slot, f64>,
}

impl Bindings {
    fn values_of(&self, expr: &Expr) -> f64 {
        let slots = slots_of(|mut visit| expr.each_slot(&mut visit));
        let each = slots.iter().map(|slot| self.values.get(slot).copied().unwrap_or(UNKNOWN));
        // Arithmetic maps many bindings to one value.
        if matches!(expr, Expr::Function(..)) { each.product() } else { each.sum::<f64>().max(1.0) }
    }

    /// The size of a relation that has these terms of each binding.
    pub fn project(&self, args: &[Expr]) -> Size {
        let values: Vec<f64> = args.iter().map(|arg| self.values_of(arg).min(self.count.max(1.0))).collect();
        Size { rows: self.count.min(values.iter().product()).min(LARGEST), values }
    }
}

/// For each predicate.
pub(super) struct Sizes(pub Vec<Size>);

impl Sizes {
    pub fn new(program: &Compiled, symbols: &Symbols) -> Self {
        let mut sizes =
            Self(program.preds.iter().map(|pred| Size { rows: 0.0, values: vec![0.0; pred.arity] }).collect());
        for (pred, cells) in program.facts.iter() {
            let size = &mut sizes.0[pred.index()];
            let (arity, rows) = (size.values.len(), cells.len().checked_div(size.values.len()).unwrap_or(1));
            size.rows = rows as f64;
            let count = |column: usize| {
                let stride = rows.div_ceil(MOST_COUNTED);
                let seen: FxHashSet<_> = cells[column..].iter().step_by(arity * stride).collect();
                // A sample in which hardly any value repeats stands for a key.
                (seen.len() * if 2 * seen.len() * stride > rows { stride } else { 1 }) as f64
            };
            size.values.clone_from(cells.values.get_or_init(|| (0..arity).map(count).collect()));
        }
        for stratum in &program.strata {
            let rules = || stratum.rules.iter().map(|&rule| &program.rules[rule]);
            let is_inner =
                |atom: &Atom| program.stratum_of[atom.pred.index()] == program.stratum_of[stratum.preds[0].index()];
            let is_recursive = rules().any(|rule| rule.body.positive.iter().any(is_inner));
            for rule in (0..if is_recursive { ROUNDS } else { 1 }).flat_map(|_| rules()) {
                let Some(head) = rule.head.atom() else { continue };
                let mut bindings = sizes.bindings(&rule.body, symbols);
                if let (Head::Aggregate(_), Role::Aggregate(aggregate)) = (&rule.head, program.pred(head.pred).role) {
                    bindings.count *= if aggregate.generates { UNKNOWN } else { 1.0 };
                }
                sizes.0[head.pred.index()].include(bindings.project(&head.args), rule.slots == 0);
            }
        }
        sizes
    }

    pub fn bindings(&self, body: &Body, symbols: &Symbols) -> Bindings {
        self.estimate(body, symbols, false)
    }

    /// The number of bindings if any one variable of a compound term tells the others, as a name tells its label.
    pub fn fewest_bindings(&self, body: &Body, symbols: &Symbols) -> f64 {
        self.estimate(body, symbols, true).count.min(self.bindings(body, symbols).count)
    }

    fn estimate(&self, body: &Body, symbols: &Symbols, are_parts_keys: bool) -> Bindings {
        let mut bindings = Bindings { count: 1.0, values: FxHashMap::default() };
        let join = |bindings: &mut Bindings, slot: Slot, values: f64| {
            let known = bindings.values.get(&slot).copied();
            bindings.count /= known.map_or(1.0, |known| known.max(values));
            bindings.values.insert(slot, known.map_or(values, |known| known.min(values)));
        };
        for atom in &body.positive {
            let size = &self.0[atom.pred.index()];
            bindings.count *= size.rows;
            for (arg, values) in atom.args.iter().zip(size.values.iter().map(|values| values.max(1.0))) {
                let slots = slots_of(|mut visit| arg.each_slot(&mut visit));
                bindings.count /= if slots.is_empty() && *arg != Expr::Any { values } else { 1.0 };
                if are_parts_keys {
                    let known = slots.iter().filter_map(|slot| bindings.values.get(slot)).copied().reduce(f64::max);
                    bindings.count /= known.map_or(1.0, |known| known.max(values));
                    for &slot in &slots {
                        bindings.values.entry(slot).and_modify(|known| *known = known.min(values)).or_insert(values);
                    }
                } else {
                    slots.iter().for_each(|&slot| join(&mut bindings, slot, values.powf(1.0 / slots.len() as f64)));
                }
            }
        }
        for builtin in &body.builtins {
            if let Builtin::Range(slot, bounds, _) = builtin {
                let limit =
                    |bound: &Expr| if let Expr::Const(limit) = *bound { symbols.as_integer(limit) } else { None };
                let width = limit(&bounds[0])
                    .zip(limit(&bounds[1]))
                    .map_or(UNKNOWN, |(low, high)| (high as f64 - low as f64 + 1.0).max(1.0));
                bindings.count *= width;
                join(&mut bindings, *slot, width);
            }
        }
        for builtin in &body.builtins {
            match builtin {
                Builtin::Compare(Comparison::Equal, Expr::Var(slot), term, _)
                | Builtin::Compare(Comparison::Equal, term, Expr::Var(slot), _) => {
                    let values = bindings.values_of(term);
                    join(&mut bindings, *slot, values);
                }
                Builtin::Compare(Comparison::Equal, left, right, _) => {
                    bindings.count /= bindings.values_of(left).max(bindings.values_of(right)).sqrt()
                }
                Builtin::Compare(Comparison::NotEqual, ..) | Builtin::Range(..) | Builtin::Call(..) => {}
                Builtin::Compare(..) => bindings.count /= 2.0,
            }
        }
        bindings
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::compiled;
    use super::*;

    #[test]
    fn a_join_on_a_key_keeps_the_size() {
        let program = compiled("a(1,x). a(2,x). a(3,y). b(1..3,1..10). c(X,Z) :- a(X,_), b(X,Z).");
        let head = program.rules[1].head.atom().unwrap();
        let sizes = Sizes::new(&program, &Symbols::default());
        assert_eq!(sizes.0[head.pred.index()], Size { rows: 30.0, values: vec![3.0, 10.0] });
    }
}
