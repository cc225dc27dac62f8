//! Which variables a body binds, by clingo's rules.

use crate::program::{Body, Builtin, Expr, Slot};
use crate::symbol::Symbols;
use crate::syntax::ast::Comparison;

/// Bounds need not converge, as in `X < Y, Y < X, X < 9`.
const MAX_ROUNDS: usize = 100;

pub(super) fn is_invertible(expr: &Expr, bound: &[bool]) -> bool {
    expr.is_invertible(bound, &|operand| matches!(operand, Expr::Const(_)))
}

/// Adds what the built-ins bind to the slots that are bound already.
pub(super) fn close(builtins: &[Builtin], bound: &mut [bool]) {
    let mut waiting: Vec<_> = builtins.iter().collect();
    loop {
        let before = waiting.len();
        waiting.retain(|builtin| {
            let binds = match builtin {
                Builtin::Compare(Comparison::Equal, left, right, _) => [(left, right), (right, left)]
                    .iter()
                    .any(|(known, open)| known.is_bound(bound) && is_invertible(open, bound)),
                Builtin::Compare(..) => return false,
                _ => builtin.inputs().iter().all(|input| input.is_bound(bound)),
            };
            if binds {
                builtin.each_slot(&mut |slot| bound[slot as usize] = true);
            }
            !binds
        });
        if waiting.len() == before {
            return;
        }
    }
}

pub(super) fn bound_by(body: &Body, slots: usize) -> Vec<bool> {
    let mut bound = vec![false; slots];
    body.positive.iter().for_each(|atom| atom.each_slot(&mut |slot| bound[slot as usize] = true));
    close(&body.builtins, &mut bound);
    bound
}

/// Like [`bound_by`], after giving a range to each unbound variable that comparisons confine, as in `0 < X < 9`.
pub(super) fn confine(body: &mut Body, slots: usize, symbols: &mut Symbols) -> Vec<bool> {
    let mut bound = bound_by(body, slots);
    let mut open = Vec::new();
    for builtin in &body.builtins {
        builtin.each_slot(&mut |slot| open.extend((!bound[slot as usize]).then_some((slot, builtin.span()))));
    }
    if open.is_empty() {
        return bound;
    }
    let limits = limits(&body.builtins, slots, symbols);
    for (slot, span) in open {
        if let ([Some(low), Some(high)], false) = (limits[slot as usize], bound[slot as usize]) {
            body.builtins.push(Builtin::Range(
                slot,
                [low, high].map(|limit| Expr::Const(symbols.integer(limit))),
                span,
            ));
            bound[slot as usize] = true;
            close(&body.builtins, &mut bound);
        }
    }
    bound
}

/// `constant + sum of factor * variable >= 0`
struct Inequality {
    terms: Vec<(i128, Slot)>,
    constant: i128,
}

impl Inequality {
    /// `greater >= less + gap`, if both sides are linear.
    fn new(greater: &Expr, less: &Expr, gap: i128, symbols: &Symbols) -> Option<Self> {
        let mut parts = Vec::new();
        greater.summands(1, symbols, &mut parts);
        less.summands(-1, symbols, &mut parts);
        let mut inequality = Self { terms: Vec::new(), constant: -gap };
        for (factor, part) in parts {
            match part {
                Expr::Const(symbol) => inequality.constant += factor * i128::from(symbols.as_integer(symbol)?),
                Expr::Var(slot) => match inequality.terms.iter_mut().find(|term| term.1 == slot) {
                    Some(term) => term.0 += factor,
                    None => inequality.terms.push((factor, slot)),
                },
                _ => return None,
            }
        }
        inequality.terms.retain(|term| term.0 != 0);
        Some(inequality)
    }
}

/// The least and the greatest value of each slot, as far as the built-ins tell.
fn limits(builtins: &[Builtin], slots: usize, symbols: &Symbols) -> Vec<[Option<i64>; 2]> {
    let mut inequalities = Vec::new();
    let mut add = |greater: &Expr, less: &Expr, gap| inequalities.extend(Inequality::new(greater, less, gap, symbols));
    for builtin in builtins {
        match builtin {
            Builtin::Compare(Comparison::Less, left, right, _) => add(right, left, 1),
            Builtin::Compare(Comparison::LessEqual, left, right, _) => add(right, left, 0),
            Builtin::Compare(Comparison::Greater, left, right, _) => add(left, right, 1),
            Builtin::Compare(Comparison::GreaterEqual, left, right, _) => add(left, right, 0),
            Builtin::Compare(Comparison::Equal, left, right, _) => {
                add(left, right, 0);
                add(right, left, 0);
            }
            Builtin::Range(slot, [low, high], _) => {
                add(&Expr::Var(*slot), low, 0);
                add(high, &Expr::Var(*slot), 0);
            }
            Builtin::Compare(Comparison::NotEqual, ..) | Builtin::Call(..) => {}
        }
    }
    let mut limits = vec![[None::<i64>; 2]; slots];
    for _ in 0..MAX_ROUNDS {
        let before = limits.clone();
        for Inequality { terms, constant } in &inequalities {
            for &(factor, slot) in terms {
                let most = |&(factor, other): &(i128, Slot)| {
                    Some(factor * i128::from(limits[other as usize][usize::from(factor > 0)]?))
                };
                let Some(rest) = terms.iter().filter(|term| term.1 != slot).map(most).sum::<Option<i128>>() else {
                    continue;
                };
                let Ok(quotient) = i64::try_from((rest + constant).div_euclid(factor.abs())) else { continue };
                let [low, high] = &mut limits[slot as usize];
                if factor > 0 {
                    *low = (*low).max(quotient.checked_neg());
                } else {
                    *high = Some(high.map_or(quotient, |high| high.min(quotient)));
                }
            }
        }
        if limits == before {
            break;
        }
    }
    limits
}
