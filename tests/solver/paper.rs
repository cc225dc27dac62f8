//! The table and the examples of Taupe et al., "Exploiting Partial Knowledge in Declarative Domain-Specific Heuristics
//! for ASP" (ICLP 2019).

use hunch::{Step, Value};

use crate::support::{decisions, directed, literal, regimes, solver, term, value};

const COLUMNS: [Value; 4] = [Value::Unassigned, Value::False, Value::MustBeTrue, Value::True];

/// Whether a directive with this condition fires while `a` has this value.
fn fires(condition: &str, state: Value) -> [bool; 3] {
    // With two rules for `a`, its being true does not tell which of them derives it.
    let text = format!("{{ cause; spare; probe }}. a :- cause. a :- spare. #heuristic probe : {condition}.");
    regimes().map(|options| {
        let mut solver = solver(&text, &options);
        match state {
            Value::Unassigned => {}
            Value::False => solver.decide(&term("a"), false).unwrap(),
            Value::MustBeTrue => solver.decide(&term("a"), true).unwrap(),
            Value::True => solver.decide(&term("cause"), true).unwrap(),
        }
        assert_eq!(value(&mut solver, "a"), state, "{:?}", options.grounding);
        matches!(solver.step().unwrap(), Step::Decision(decision) if decision.cause.is_some())
    })
}

fn check_row(spellings: &[&str], row: [bool; 4]) {
    for spelling in spellings {
        for (state, holds) in COLUMNS.into_iter().zip(row) {
            assert_eq!(fires(spelling, state), [holds; 3], "`{spelling}` with a {state:?}");
        }
    }
}

#[test]
fn table_1() {
    check_row(&["a", "TM a", "MT a"], [false, false, true, true]);
    check_row(&["+a", "T a"], [false, false, false, true]);
    check_row(&["-a", "F a"], [false, true, false, false]);
    check_row(&["not a", "not TM a"], [true, true, false, false]);
    check_row(&["not +a", "not T a"], [true, true, true, false]);
    check_row(&["not -a", "not F a"], [true, false, true, true]);
}

#[test]
fn the_sets_of_signs_beyond_table_1() {
    check_row(&["M a"], [false, false, true, false]);
    check_row(&["MF a"], [false, true, true, false]);
    check_row(&["TF a"], [false, true, false, true]);
    check_row(&["TMF a"], [false, true, true, true]);
    check_row(&["not M a"], [true, true, false, true]);
    check_row(&["not TMF a"], [true, false, false, false]);
}

#[test]
fn example_3_wakes_one_directive_after_the_other() {
    let text = "{ a(2;4;5;6;8) }.
        :- Total = #sum { N : a(N) }, Total \\ 2 = 1.
        #heuristic a(5). [1]
        #heuristic a(4) : not a(5). [2]
        #heuristic -a(5) : a(4). [2]
        #heuristic a(6) : -a(5), +a(4). [2]";
    for options in regimes() {
        let made = decisions(&mut solver(text, &options));
        let (by_directives, by_fallback) = made.split_at(3);
        assert_eq!(by_directives.iter().map(literal).collect::<Vec<_>>(), ["a(4)", "not a(5)", "a(6)"]);
        let causes = by_directives.iter().flat_map(|decision| &decision.cause);
        let causes: Vec<_> = causes.map(|c| (c.directive.0, c.location.line, c.weight, c.level)).collect();
        assert_eq!(causes, [(1, 4, 2, 0), (2, 5, 2, 0), (3, 6, 2, 0)]);
        assert!(by_fallback.iter().all(|decision| decision.cause.is_none()));
    }
}

#[test]
fn example_4_fills_the_bins_by_best_fit() {
    let text = "bin(1..3). item(1..5). level(0..5).
        { put(I,B) : bin(B) } = 1 :- item(I).
        :- bin(B), 5 < #sum { I : put(I,B) }.
        packed(I) :- put(I,B).
        reaches(B,L) :- level(L), bin(B), #sum { I : put(I,B) } >= L.
        #heuristic put(I,B) : item(I), not +packed(I), reaches(B,L), not reaches(B,L+1), L+I <= 5. [L+I]";
    for options in regimes() {
        let mut solver = solver(text, &options);
        let made = decisions(&mut solver);
        let item_and_weight = |index: usize| {
            (made[index].atom.arguments()[0].as_integer().unwrap(), made[index].cause.as_ref().unwrap().weight)
        };
        assert_eq!([item_and_weight(0), item_and_weight(1)], [(5, 5), (4, 4)]);
        assert_eq!(solver.statistics().conflicts, 0);

        let model = solver.model().unwrap();
        let bin_of = |item: i64| {
            model.atoms_of("put", 2).iter().find(|put| put.arguments()[0] == item.into()).unwrap().arguments()[1]
                .clone()
        };
        assert_eq!((bin_of(1), bin_of(2)), (bin_of(4), bin_of(3)));
    }
}

#[test]
fn example_5_fires_the_rule_behind_the_head() {
    let text = "x(1;2). { a(N) } :- x(N).
        b(N) :- not c(N), x(N).
        c(N) :- not b(N), x(N).
        #heuristic b(N) : not a(N), x(N). [N@2]";
    for options in regimes() {
        let mut solver = solver(text, &options);
        let Step::Decision(first) = solver.step().unwrap() else { panic!("the first step is a decision") };
        assert_eq!(literal(&first), "b(2)");
        assert_eq!(first.cause.map(|cause| (cause.weight, cause.level)), Some((2, 2)));
        let values = ["b(2)", "c(2)", "b(1)"].map(|atom| value(&mut solver, atom));
        assert_eq!(values, [Value::True, Value::False, Value::Unassigned]);
        assert_eq!(directed(&mut solver), ["b(1)"]);
    }
}
