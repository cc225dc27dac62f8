//! Improving answer sets, proven optima, and all optimal answer sets.

use hunch::{Model, Options, Regime};

use crate::naive::{AtomSet, Generator};
use crate::support::{answer_sets, for_seeds, regimes, remaining_models, solver, sorted, spelled, with};

const KNAPSACK: &str = "item(a,5,4; b,4,3; c,3,3; d,2,1).
    { take(I) } :- item(I,_,_).
    :- #sum { W,I : take(I), item(I,_,W) } > 7.
    #maximize { V@2,I : take(I), item(I,V,_) }.
    :~ take(I). [1@1,I]
    #show take/1.";

#[test]
fn the_last_answer_set_is_proven_optimal() {
    for options in regimes() {
        let mut solver = solver(KNAPSACK, &options);
        assert!(remaining_models(&mut solver).windows(2).all(|pair| pair[1].costs() < pair[0].costs()));
        let best = solver.model().unwrap();
        assert_eq!((spelled(best.atoms()).as_str(), best.costs()), ("take(a) take(b)", &[-9, 2][..]));
        assert!(best.is_optimal());
    }
}

#[test]
fn directives_give_the_first_answer_and_the_bound_takes_over() {
    for options in regimes() {
        let mut solver = solver(&format!("{KNAPSACK} #heuristic take(I) : item(I,_,W). [-W]"), &options);
        let models = remaining_models(&mut solver);
        assert_eq!((models[0].costs(), models[0].is_optimal()), (&[-9, 3][..], false));
        assert_eq!(models[1..].iter().map(Model::costs).collect::<Vec<_>>(), [[-9, 2]]);
    }
}

#[test]
fn costs_that_subtract_stay_lazy_unless_a_weight_is_negative() {
    for (due, is_lazy, least) in [(0, true, [1, 3]), (1, true, [0, 1]), (3, false, [-2, -3])] {
        let text = format!(
            "{{ at(1..5) }}. :- not 2 {{ at(T) }} 2. :~ at(T). [T-{due}@0,T] :~ at(T), not at(T-1). [T-{due}@T/T,T]"
        );
        let mut solver = solver(&text, &with(&Options::new(), &[("grounding", "lazy")]));
        solver.step().unwrap();
        assert_eq!(solver.rule_statistics()[0].regime >= Regime::Lazy, is_lazy, "{text}");
        assert_eq!(solver.improve().unwrap().unwrap().costs(), least, "{text}");
    }
}

#[test]
fn many_priorities_do_not_take_a_model_each() {
    let mut solver = solver("{ v(1..200) }. :- not v(X), not v(X+1), X = 1..199. :~ v(X). [1@X]", &Options::new());
    assert!(remaining_models(&mut solver).len() < 10);
    assert_eq!(solver.model().unwrap().costs(), [0, 1].repeat(100));
}

#[test]
fn costs_can_be_ignored() {
    let models = remaining_models(&mut solver(KNAPSACK, &with(&Options::new(), &[("opt-mode", "ignore")])));
    assert_eq!(models.len(), 12);
    assert!(models.iter().all(|model| model.costs().is_empty()));
}

#[test]
fn an_unsatisfiable_program_has_no_optimum() {
    for options in regimes() {
        let mut solver = solver(&format!("{KNAPSACK} :- not take(a). :- not take(b). :- not take(d)."), &options);
        assert!(answer_sets(&mut solver).is_empty() && solver.model().is_none());
    }
}

#[test]
fn the_optimal_answer_sets_are_those_of_the_reference() {
    for_seeds(500, |seed| {
        let mut generator = Generator::new(seed);
        let sample = generator.sample(seed % 4 == 0);
        // The two constant costs make sure that both priorities exist.
        let mut text = sample.text(&generator.directives()) + "\n:~ d(1). [1@0] :~ d(1). [1@1]";
        let mut prices = Vec::new();
        for atom in sample.atoms() {
            let (weight, priority) = (generator.dice.between(-2, 3), generator.dice.below(2));
            let when_true = generator.dice.percent(75);
            let not = if when_true { "" } else { "not " };
            text += &format!("\n:~ {not}{0}. [{weight}@{priority},{0}]", atom.term());
            prices.push((atom.bit(), when_true, weight, priority));
        }
        let costs = |set: &AtomSet| {
            let due = prices.iter().filter(|&&(bit, when_true, ..)| (set & bit != 0) == when_true);
            [1, 0].map(|level| 1 + due.clone().filter(|price| price.3 == level).map(|price| price.2).sum::<i64>())
        };
        let mut optimal = sample.answer_sets();
        let optimum = optimal.iter().map(costs).min();
        optimal.retain(|set| Some(costs(set)) == optimum);

        for options in regimes() {
            let mut models = remaining_models(&mut solver(&text, &with(&options, &[("opt-mode", "optN")])));
            models.retain(Model::is_optimal);
            assert_eq!(sorted(&models), sample.spell(&optimal), "{:?}\n{text}", options.grounding);
            assert!(models.iter().all(|model| model.costs() == optimum.unwrap()), "{:?}\n{text}", options.grounding);
        }
    });
}
