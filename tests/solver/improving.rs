//! The methods of optimisation, and the calls that are about costs.

use std::ops::ControlFlow;

use hunch::{EnumMode, ErrorKind, Model, Options, Solver, Step};

use crate::support::{answer_sets, regimes, remaining_models, solver, spelled, term, unlike_pigeons, with};

/// The costs of the answer sets are 3, 4, 5, 7, 8, 9 and 12. The directive leads to the worst.
const SHOP: &str = "{ take(3..5) }.  :- not take(_).  :~ take(P). [P@2]  #heuristic take(P) : P = 3..5.";

/// A cheapest cover of the edges of a graph, on two priorities. The directive takes every node.
fn cover(nodes: u32) -> String {
    format!(
        "node(1..{nodes}).  edge(X,Y) :- node(X), node(Y), X < Y, (7*X*Y+X+3*Y)\\11 < 3.
         {{ in(X) }} :- node(X).  :- edge(X,Y), not in(X), not in(Y).
         :~ in(X). [1+X\\3@2,X]  :~ in(X). [X-10@1,X]
         #heuristic in(X) : node(X). [X]  #show in/1."
    )
}

/// Each method under each regime, with and without stress.
fn methods() -> Vec<Options> {
    let settings = ["auto", "bb", "usc", "lns", "lp"].map(|method| ["false", "true"].map(|stress| (method, stress)));
    let under = |options: Options| {
        let set = move |(method, stress)| with(&options, &[("opt-strategy", method), ("stress", stress)]);
        settings.into_iter().flatten().map(set)
    };
    regimes().into_iter().flat_map(under).collect()
}

fn best(solver: &mut Solver) -> Model {
    solver.improve().unwrap().expect("there is an answer set")
}

fn first_costs(models: &[Model]) -> Vec<i64> {
    models.iter().map(|model| model.costs()[0]).collect()
}

/// The optimum of `cover(24)`, by clingo.
const OPTIMUM: [i64; 2] = [28, 49];

#[test]
fn every_method_proves_the_optimum_on_any_number_of_threads() {
    for options in methods().iter().flat_map(|options| ["1", "2"].map(|count| with(options, &[("threads", count)]))) {
        let mut solver = solver(&cover(24), &options);
        let model = best(&mut solver);
        assert_eq!((model.costs(), model.is_optimal()), (&OPTIMUM[..], true), "{options:?}");
        assert_eq!((solver.priorities().unwrap(), solver.statistics().lower_bounds), (vec![2, 1], OPTIMUM.to_vec()));
    }
}

#[test]
fn the_first_model_follows_the_directives() {
    for options in methods() {
        let mut solver = solver(&cover(24), &options);
        assert_eq!(solver.solve().unwrap().unwrap().atoms().len(), 24, "{options:?}");
        let statistics = solver.statistics();
        assert_eq!((statistics.directive_decisions, statistics.conflicts), (statistics.decisions, 0), "{options:?}");
    }
}

#[test]
fn no_limit_loses_the_best_model_and_both_bounds_only_tighten() {
    for options in methods() {
        let mut solver = solver(&cover(24), &options);
        solver.set_conflict_limit(Some(3));
        let (mut model, mut lower) = (best(&mut solver), Vec::new());
        while !model.is_optimal() {
            let (next, bounds) = (best(&mut solver), solver.statistics().lower_bounds);
            assert!(next.costs() <= model.costs() && bounds >= lower, "{options:?}");
            assert!(bounds.iter().zip(OPTIMUM).all(|(&bound, cost)| bound <= cost), "{bounds:?} {options:?}");
            assert_eq!(solver.model().unwrap().atoms(), next.atoms());
            (model, lower) = (next, bounds);
        }
        assert_eq!(model.costs(), OPTIMUM);
    }
}

#[test]
fn a_run_under_a_conflict_limit_repeats_exactly() {
    for options in methods() {
        let run = || {
            let mut solver = solver(&cover(90), &options);
            solver.set_conflict_limit(Some(300));
            let (atoms, statistics) = (spelled(best(&mut solver).atoms()), solver.statistics());
            (atoms, statistics.lower_bounds, statistics.models, statistics.decisions, statistics.propagations)
        };
        assert_eq!(run(), run(), "{options:?}");
    }
}

#[test]
fn an_interrupt_gives_the_best_model_so_far() {
    // Two pigeons in one hole make a cycle, which no linear bound sees.
    let crowded = unlike_pigeons(14)
        .replace(":- pigeon(P), not sits(P,_).", ":~ pigeon(P), not sits(P,_). [1,P]")
        .replace(":- sits(P,H), sits(Q,H), P < Q.", "#edge (P,Q) : sits(P,H), sits(Q,H), P != Q.");
    for method in ["auto", "bb", "usc", "lns", "lp"] {
        let mut solver = solver(&crowded, &with(&Options::new(), &[("opt-strategy", method)]));
        solver.interrupter().interrupt();
        assert_eq!(solver.improve().unwrap_err().kind(), ErrorKind::Interrupted);
        solver.on_progress(Some(Box::new(|statistics| match statistics.lower_bounds[..] {
            [] => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        })));
        let model = best(&mut solver);
        assert!(!model.is_optimal(), "{method}");
        solver.interrupter().interrupt();
        assert_eq!(best(&mut solver).atoms(), model.atoms(), "{method}");
    }
}

#[test]
fn a_host_that_steps_sees_the_same_models_and_only_the_kinds_of_the_first_release() {
    for options in methods() {
        let (mut stepped, mut found) = (solver(&cover(24), &options), Vec::new());
        loop {
            match stepped.step().unwrap() {
                Step::Model => found.push(stepped.model().unwrap()),
                Step::Exhausted => break,
                Step::Decision(decision) => assert_eq!(decision.atom.name(), Some("in")),
                Step::Conflict { from_level, to_level, .. } => assert!(to_level <= from_level),
                step => assert!(matches!(step, Step::Internal | Step::Bulk(_) | Step::Restart), "{step:?}"),
            }
        }
        assert!(found.windows(2).all(|pair| pair[1].costs() < pair[0].costs()), "{options:?}");
        assert_eq!((found[found.len() - 1].costs(), stepped.model().unwrap().is_optimal()), (&OPTIMUM[..], true));
    }
}

#[test]
fn improving_without_costs_gives_the_first_model_and_without_an_answer_set_none() {
    let mut free = solver("{ a }. #heuristic a.", &Options::new());
    assert_eq!([best(&mut free), best(&mut free)].map(|model| spelled(model.atoms())), ["a", "a"]);
    assert!(free.priorities().unwrap().is_empty() && free.statistics().lower_bounds.is_empty());
    assert!(solver(&format!("{SHOP} :- take(_)."), &Options::new()).improve().unwrap().is_none());
}

#[test]
fn a_new_search_has_bounds_of_its_own() {
    let mut solver = solver(SHOP, &Options::new());
    solver.assume(&[(term("take(5)"), true)]).unwrap();
    assert_eq!((best(&mut solver).costs(), solver.statistics().lower_bounds), (&[5][..], vec![5]));
    solver.assume(&[]).unwrap();
    assert!(solver.statistics().lower_bounds.is_empty());
    assert_eq!(best(&mut solver).costs(), [3]);
}

#[test]
fn a_cost_bound_holds_until_it_is_lifted() {
    for options in regimes() {
        let mut solver = solver(SHOP, &with(&options, &[("opt-mode", "enum,7")]));
        let all = |solver: &mut Solver| {
            let mut costs = first_costs(&remaining_models(solver));
            costs.sort_unstable();
            costs
        };
        assert_eq!(all(&mut solver), [3, 4, 5, 7]);
        solver.set_cost_bound(&[2]);
        assert!(answer_sets(&mut solver).is_empty());
        solver.set_cost_bound(&[]);
        assert_eq!(all(&mut solver), [3, 4, 5, 7, 8, 9, 12]);
    }
}

#[test]
fn a_search_starts_from_given_values_as_far_as_they_can_hold() {
    for options in regimes() {
        let mut solver = solver(SHOP, &options);
        let mut first = |values: &[(&str, bool)]| {
            solver.start_from(&values.iter().map(|&(atom, value)| (term(atom), value)).collect::<Vec<_>>()).unwrap();
            spelled(solver.solve().unwrap().unwrap().atoms())
        };
        assert_eq!(first(&[("take(3)", false), ("take(9)", true)]), "take(4) take(5)");
        assert_eq!(first(&[("take(3)", false), ("take(4)", false), ("take(5)", false)]), "take(5)");
        assert_eq!(best(&mut solver).costs(), [3]);
        assert_eq!(solver.start_from(&[(term("7"), true)]).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn the_best_models_come_best_first() {
    for options in regimes() {
        let mut solver = solver(SHOP, &options);
        let four = solver.best_models(4).unwrap();
        assert_eq!(first_costs(&four), [3, 4, 5, 7]);
        assert_eq!(four.iter().map(Model::is_optimal).collect::<Vec<_>>(), [true, false, false, false]);
        assert!(solver.best_models(0).unwrap().is_empty());
        solver.assume(&[(term("take(3)"), false)]).unwrap();
        assert_eq!(first_costs(&solver.best_models(usize::MAX).unwrap()), [4, 5, 9]);
        solver.set_cost_bound(&[8]);
        assert_eq!(first_costs(&solver.best_models(3).unwrap()), [4, 5]);
    }
}

#[test]
fn neighbourhoods_get_the_conflicts_that_they_need() {
    let text = "d(1..5).  { a(X) } :- d(X).  :~ a(1;5). [1]  :~ a(3). [6]  #heuristic a(X) : d(X).";
    for options in methods() {
        let mut solver = solver(text, &options);
        solver.set_conflict_limit(Some(10_000));
        let model = best(&mut solver);
        assert_eq!((model.costs(), model.is_optimal()), (&[0][..], true), "{options:?}");
    }
}

#[test]
fn a_priority_stays_when_a_later_grounding_finds_it_unused() {
    let text = "#external x(1).  b :- a : x(I), d.  :~ not b. [2@1]  { c }.  :~ not c. [1@0]";
    let mut solver = solver(text, &with(&Options::new(), &[("grounding", "lazy")]));
    assert_eq!(solver.priorities().unwrap(), [1, 0]);
    solver.set_cost_bound(&[-1]);
    solver.set_enum_mode(EnumMode::Cautious);
    assert!(answer_sets(&mut solver).is_empty());
    assert_eq!(solver.priorities().unwrap(), [1, 0]);
}
