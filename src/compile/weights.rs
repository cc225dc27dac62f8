//! What the signs of weights mean for grounding.

use super::draft::{Aggregate, Draft, DraftHead};
use super::scope::Lowering;
use super::survey::Survey;
use crate::program::{Atom, Body, Expr, Head, Negative};
use crate::syntax::ast::Function;

/// Sums and costs can stay lazy if no weight is negative.
pub(super) fn refine_weights(draft: &mut Draft, lowering: &mut Lowering, survey: &Survey) {
    let refined = |aggregate: &Aggregate| {
        let mut weights =
            aggregate.elements.iter().filter_map(|element| Some((element.tuple.first()?, &element.condition)));
        let is_natural = aggregate.function == Function::Sum
            && weights
                .all(|(weight, condition)| survey.is_natural_weight(weight, draft, Some(condition), lowering.symbols));
        if is_natural { Function::SumPlus } else { aggregate.function }
    };
    let functions: Vec<_> = draft.body.aggregates.iter().map(refined).collect();
    match &draft.head {
        DraftHead::Choice(_, bounds) => {
            let function = refined(bounds);
            if let DraftHead::Choice(_, bounds) = &mut draft.head {
                bounds.function = function;
            }
        }
        DraftHead::Plain(Head::Normal(cost)) if cost.pred == lowering.program.costs => {
            let is_lazy = matches!(cost.args[0], Expr::Const(_))
                && survey.is_natural_weight(&cost.args[1], draft, None, lowering.symbols);
            lowering.program.has_doubtful_costs |= !is_lazy;
            let is_reward = survey.is_subtracted_weight(&cost.args[1], draft, &draft.body.plain, lowering.symbols);
            if is_reward && lowering.program.numbers.tests.is_none() && draft.body.nested().next().is_none() {
                list_from_table(&mut draft.body.plain, survey);
            }
        }
        _ => {}
    }
    draft.body.aggregates.iter_mut().zip(functions).for_each(|(aggregate, function)| aggregate.function = function);
}

/// A negative cost has to be listed in full. If one table of facts has all the variables of the other atoms, as in
/// `#maximize { V,I : reached(I), value(I,V) }`, that alone lists it. The others are then only tested, and may stay lazy.
/// That names an atom for each row, which pays only where a recursion is behind them.
fn list_from_table(body: &mut Body, survey: &Survey) {
    let (tables, tested): (Vec<Atom>, Vec<Atom>) =
        body.positive.iter().cloned().partition(|atom| survey.is_fixed(atom.pred));
    let is_open = |arg: &Expr, table: &Atom| {
        arg.contains(&|part| *part == Expr::Any || matches!(part, Expr::Var(_)) && !table.args.contains(part))
    };
    let covers = |table: &Atom| !tested.iter().flat_map(|atom| &atom.args).any(|arg| is_open(arg, table));
    if tested.iter().any(|atom| survey.share_loop(atom, atom.pred)) && tables.iter().any(covers) {
        body.positive = tables;
        body.negative.extend(tested.into_iter().map(|atom| Negative { atom, twice: true, projects: None }));
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::testing::compiled;

    /// How many atoms of the cost's body are only tested.
    fn tested(cost: &str) -> usize {
        let program =
            compiled(&format!("{{ q(1..2,1..2) }}. p(X,Y) :- q(X,Y). p(X,Y) :- p(Y,X). d(1..2). w(1,2,3). {cost}"));
        let rule = program.rules_of(program.costs).next().unwrap();
        rule.body.negative.iter().filter(|negative| negative.twice).count()
    }

    #[test]
    fn one_table_has_to_bind_all() {
        assert_eq!(tested(":~ p(X,Y), p(Y,1), w(X,Y,W). [-W]"), 2);
        assert_eq!(tested(":~ p(X,Y), d(X), d(Y). [-1]"), 0);
        assert_eq!(tested(":~ p(X,_), w(X,Y,W). [-W]"), 0);
    }

    #[test]
    fn only_a_reward_for_a_recursion_is_worth_it() {
        assert_eq!(tested(":~ p(X,Y), w(X,Y,W). [W]"), 0);
        assert_eq!(tested(":~ p(X,Y), w(X,Y,W). [W-X]"), 0);
        assert_eq!(tested(":~ q(X,Y), w(X,Y,W). [-W]"), 0);
    }
}
