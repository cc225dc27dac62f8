//! A directive that ranks the values of an integer variable, as in `start(O,T) : T = 0..H. [-T]`.
//!
//! If the priority is monotone in the value, one cursor walks through the domain from its best end, and leaps over what
//! the bounds have cut off. So a decision costs the same however wide the domain is.

use crate::join::{Match, Premise};
use crate::program::{Builtin, Expr, Operand, Slot};
use crate::store::Database;
use crate::symbol::Symbol;
use crate::syntax::ast::{BinaryOp, Comparison, UnaryOp};

pub(super) struct Walk {
    pub slot: Slot,
    /// 1 if it goes upwards, and otherwise -1.
    pub step: i64,
    /// It begins at the furthest of the first, and ends at the nearest of the second.
    ends: [Vec<Expr>; 2],
}

fn has(expr: &Expr, slot: Slot) -> bool {
    expr.contains(&|part| *part == Expr::Var(slot))
}

/// The factor of a variable in a linear expression.
fn slope(expr: &Expr, slot: Slot) -> Option<i64> {
    let constant = |expr: &Expr| if let Expr::Const(symbol) = *expr { symbol.small() } else { None };
    match (expr, expr.children()) {
        _ if !has(expr, slot) => Some(0),
        (Expr::Var(_), _) => Some(1),
        (Expr::Unary(UnaryOp::Minus, ..), [operand]) => slope(operand, slot)?.checked_neg(),
        (Expr::Binary(BinaryOp::Add, ..), [left, right]) => slope(left, slot)?.checked_add(slope(right, slot)?),
        (Expr::Binary(BinaryOp::Subtract, ..), [left, right]) => slope(left, slot)?.checked_sub(slope(right, slot)?),
        (Expr::Binary(BinaryOp::Multiply, ..), [left, right]) => match constant(left) {
            Some(factor) => slope(right, slot)?.checked_mul(factor),
            None => slope(left, slot)?.checked_mul(constant(right)?),
        },
        _ => None,
    }
}

impl Walk {
    /// `value` and `priority` are in terms of the variables that searches bind. `name` is the value as it is written.
    pub fn of(
        [value, name]: [&Expr; 2],
        priority: &[Expr; 2],
        premises: &[Premise],
        db: &mut Database,
    ) -> Option<Self> {
        let &Expr::Var(slot) = value else { return None };
        let (mut ends, mut is_bound) = ([Vec::new(), Vec::new()], false);
        for premise in premises {
            match premise {
                Premise::Builtin(Builtin::Range(own, bounds, _)) if *own == slot => {
                    ends.iter_mut().zip(bounds).for_each(|(end, bound)| end.push(bound.clone()));
                    is_bound = true;
                }
                Premise::Builtin(Builtin::Compare(comparison, left, right, _)) => {
                    for (comparison, own, other) in [(*comparison, left, right), (comparison.swapped(), right, left)] {
                        let side = match comparison {
                            Comparison::Greater | Comparison::GreaterEqual => 0,
                            Comparison::Less | Comparison::LessEqual => 1,
                            Comparison::Equal | Comparison::NotEqual => continue,
                        };
                        if [value, name].contains(&own)
                            && ![value, name].iter().any(|&own| other.contains(&|part| part == own))
                        {
                            ends[side].push(other.clone());
                        }
                    }
                }
                Premise::Atom(Match { atom, view: Some(_), .. }) if atom.args.iter().any(|arg| has(arg, slot)) => {
                    let is_table = atom.args == [value.clone()] && db.relation(atom.pred).is_facts();
                    let values = is_table.then(|| db.relations[atom.pred.index()].sorted(0, &db.symbols))??;
                    let (&low, &high) = values.first().zip(values.last())?;
                    // A sparse table is ranked row by row.
                    (high.abs_diff(low) / 4 < values.len() as u64).then_some(())?;
                    ends.iter_mut()
                        .zip([low, high])
                        .for_each(|(end, bound)| end.push(Expr::Const(db.symbols.integer(bound))));
                    is_bound = true;
                }
                _ => {}
            }
        }
        let slopes = [slope(&priority[0], slot)?, slope(&priority[1], slot)?];
        let step = slopes.into_iter().find(|&slope| slope != 0).map_or(1, |slope| -slope.signum());
        if step < 0 {
            ends.reverse();
        }
        is_bound.then_some(Self { slot, step, ends })
    }

    pub fn each_end_slot(&self, visit: &mut impl FnMut(Slot)) {
        self.ends.iter().flatten().for_each(|end| end.each_slot(visit));
    }

    /// The first and the last value, each times the step. An end that is no number limits nothing.
    fn stretch(&self, slots: &[Symbol], db: &mut Database) -> Option<[i128; 2]> {
        let mut evaluator = db.evaluator(slots);
        let [firsts, lasts] = self.ends.each_ref().map(|ends| {
            let number =
                |end| if let Ok(Operand::Integer(value)) = evaluator.operand(end) { Some(value) } else { None };
            ends.iter().filter_map(number).map(|value| i128::from(value) * i128::from(self.step)).collect::<Vec<_>>()
        });
        Some([firsts.into_iter().max()?, lasts.into_iter().min()?])
    }

    /// Binds the variable to the value at this place, if there is one.
    pub fn bind(&self, place: u64, slots: &mut [Symbol], db: &mut Database) -> bool {
        let Some([first, _]) = self.stretch(slots, db).filter(|[first, last]| first + i128::from(place) <= *last)
        else {
            return false;
        };
        slots[self.slot as usize] = db.symbols.integer(((first + i128::from(place)) * i128::from(self.step)) as i64);
        true
    }

    /// The first place after this one whose value is within the range, if there is one.
    pub fn next_within(&self, place: u64, range: [i64; 2], slots: &[Symbol], db: &mut Database) -> Option<u64> {
        let [low, high] = range.map(|end| i128::from(end) * i128::from(self.step));
        let first = self.stretch(slots, db)?[0];
        let next = (first + i128::from(place) + 1).max(low.min(high));
        (next <= low.max(high)).then(|| (next - first) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Span;

    #[test]
    fn a_walk_starts_at_the_best_end_and_leaps_to_the_bounds() {
        let (mut db, value) = (Database::default(), Expr::Var(0));
        let number = |value| Expr::Const(Symbol::from_small(value).unwrap());
        let range = [Premise::Builtin(Builtin::Range(0, [number(10), number(1000)], Span::default()))];
        let walk = Walk::of([&value; 2], &[number(0), value.clone()], &range, &mut db).unwrap();
        let mut slots = [Symbol::ZERO];
        let place = walk.next_within(0, [5, 700], &slots, &mut db).unwrap();
        assert!(walk.bind(place, &mut slots, &mut db));
        assert_eq!(slots[0].small(), Some(700));
        assert_eq!(walk.next_within(place, [700, 900], &slots, &mut db), None);
        assert!(!walk.bind(991, &mut slots, &mut db));
    }
}
