//! Matching equations on terms instead of solving them by a cross product.
//!
//! In `ask(E), E = plus(L,R), worth(L,A)`, a bound `L` says nothing about the `E` to look up. With the term written
//! into the atom, `ask(plus(L,R))`, an index reaches into it. The equation stays, and binds `E` for its other uses.

use crate::program::{Builtin, Compiled, Expr, Head};
use crate::syntax::ast::Comparison;

pub(super) fn inline_equations(program: &mut Compiled) {
    for rule in program.rules.iter_mut().filter(|rule| !matches!(rule.head, Head::Aggregate(_) | Head::Disjunct(_))) {
        for builtin in &rule.body.builtins {
            let (Builtin::Compare(Comparison::Equal, Expr::Var(whole), term @ Expr::Function(..), _)
            | Builtin::Compare(Comparison::Equal, term @ Expr::Function(..), Expr::Var(whole), _)) = builtin
            else {
                continue;
            };
            let is_unfit = |part: &Expr| {
                !matches!(part, Expr::Function(..) | Expr::Const(_) | Expr::Var(_)) || *part == Expr::Var(*whole)
            };
            let args = rule.body.positive.iter_mut().flat_map(|atom| &mut atom.args);
            // Only whole arguments are replaced, so that a chain of equations cannot make a term grow.
            args.filter(|arg| **arg == Expr::Var(*whole) && !term.contains(&is_unfit))
                .for_each(|arg| *arg = term.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::compiled;
    use super::*;

    #[test]
    fn only_terms_without_operations_move_into_atoms() {
        let program = compiled("p(L) :- a(E), b(F), E = f(L), g(L+1) = F.");
        let is_term = program.rules[0].body.positive.iter().map(|atom| matches!(atom.args[0], Expr::Function(..)));
        assert!(is_term.eq([true, false]));
    }
}
