//! New facts for a solver that stands at an answer of lazy rules.

use std::collections::BTreeSet;

use hunch::{Options, Solver, Term};

use crate::support::{Dice, answer_sets, first_answer_set, for_seeds, regimes, solver, spelled, term, with};

const RULES: &[&str] = &[
    "{ a(X) } :- d(X).",
    "{ a(X) } :- d(X), not f(X).",
    "1 { b(X,Y) : g(Y) } 1 :- d(X).",
    "{ b(X,Y) } :- a(X), e(X,Y).",
    "c(X) :- d(X), not a(X).",
    "c(X) :- a(X), not f(X).",
    "c(X) :- a(X), not not f(X).",
    "c(Y) :- c(X), e(X,Y).",
    "a(X) :- d(X), not c(X).",
    "a(X) :- f(X), not c(X). c(X) :- d(X), not a(X).",
    "d(X) :- g(X), not f(X). g(X) :- d(X), e(X,X).",
    "lone(X) :- d(X), not e(X,_). c(X) :- lone(X), a(X).",
    "many :- #count { X : a(X), f(X) } > 1.",
    "near(X) :- a(X), #count { Y : e(X,Y) } > 1.",
    "s(N) :- N = #count { X : a(X), g(X) }.",
    "a(X); c(X) :- f(X).",
    ":- d(X), f(X), not a(X).",
    ":- a(X), f(X), g(X).",
    ":- a(X), a(Y), e(X,Y), X != Y.",
    ":- a(X), not g(X).",
    ":- b(X,Y), b(Z,Y), X < Z, f(X).",
    ":- d(X), f(X), g(X), e(X,X).",
    ":- g(Y), #count { X : b(X,Y) } > 2.",
    "last(X) :- f(X), not f(X+1). last(X) :- e(X,_), not g(X).",
    "#edge (X,Y) : e(X,Y), X != Y.",
    "#show a/1. #show b/2. #show t(X) : c(X), f(X).",
    "#heuristic a(X) : d(X), not f(X). [X]",
    "#heuristic b(X,Y) : d(X), g(Y), N = #count { Z : T b(Z,Y) }. [-N]",
    "#heuristic F b(X,Y) : d(X), g(Y). [0@-1]",
    "#heuristic a(X) : g(X). [1,true]",
    "#external x(X) : f(X). [true] c(X) :- x(X).",
];

#[test]
fn an_extended_answer_is_one_of_a_fresh_solver_and_the_others_follow() {
    for_seeds(800, |seed| {
        let mut dice = Dice(seed);
        let stressed = with(&Options::new(), &[("stress", "true"), ("seed", &seed.to_string())]);
        let options = [regimes()[1].clone(), regimes()[1].clone(), stressed, Options::new()][dice.below(4)].clone();
        let rules: String = (0..2 + dice.below(6)).map(|_| dice.pick(RULES)).collect();
        let mut text = format!("{rules} d(0). e(0,9). f(8). g(0).");
        let (mut live, mut assumptions) = (solver(&text, &options), Vec::new());
        for _ in 0..8 {
            let mut fresh = solver(&text, &Options::new());
            fresh.assume(&assumptions).unwrap();
            let expected = answer_sets(&mut fresh);
            let first = live.solve().unwrap().map(|model| spelled(model.atoms()));
            assert!(first.as_ref().map_or(expected.is_empty(), |first| expected.contains(first)), "{first:?}: {text}");
            match dice.below(10) {
                0 | 1 => {
                    let mut all = [answer_sets(&mut live), Vec::from_iter(first)].concat();
                    all.sort();
                    assert_eq!(all, expected, "{text}");
                    live.assume(&assumptions).and_then(|()| live.solve()).unwrap();
                }
                2 => _ = live.value(&term("c(1)")).unwrap(),
                3 => {
                    let possible: BTreeSet<_> = live.possible_atoms("a", 1, 0, 99).unwrap().into_iter().collect();
                    let brave = fresh.brave_consequences().unwrap();
                    assert!(brave.iter().flat_map(|model| model.atoms_of("a", 1)).all(|atom| possible.contains(atom)));
                }
                4 => {
                    assumptions = vec![(term(&format!("a({})", dice.below(3))), dice.percent(50))];
                    live.assume(&assumptions).unwrap();
                }
                _ => {}
            }
            for _ in 0..1 + dice.below(2) {
                let [x, y] = [(); 2].map(|()| dice.between(0, 3));
                let fact = [format!("d({x})"), format!("f({x})"), format!("g({})", x % 3), format!("e({x},{y})")];
                let fact = &fact[dice.below(4)];
                live.add_facts(&[term(fact)]).unwrap();
                text = format!("{text} {fact}.");
            }
        }
    });
}

/// Too large to be grounded eagerly. Each shelf takes three books, and the lowest is filled first.
fn library() -> Solver {
    let books: String = (1..=600).map(|book| format!("book({book}).")).collect();
    let rules = "
        shelf(1..600). wish(0,0).
        { on(B,S) } :- book(B), shelf(S).
        placed(B) :- on(B,_).
        :- book(B), not placed(B).
        :- on(B,S), on(B,R), S < R.
        :- shelf(S), #count { B : on(B,S) } > 3.
        #heuristic on(B,S) : wish(B,S), not T placed(B). [0@2]
        #heuristic on(B,S) : book(B), shelf(S), not T placed(B). [-S@1]
        #show on/2.";
    solver(&format!("{rules} {books}"), &Options::new())
}

#[test]
fn a_new_fact_leaves_the_decisions_so_far_alone() {
    let mut solver = library();
    let mut expected: Vec<Term> = solver.solve().unwrap().unwrap().atoms().to_vec();
    for (book, shelf) in [(0, 201), (-1, 201), (-2, 201), (-3, 202)] {
        let before = solver.statistics().directive_decisions;
        solver.add_facts(&[term(&format!("book({book})"))]).unwrap();
        expected.push(term(&format!("on({book},{shelf})")));
        assert_eq!(first_answer_set(&mut solver), spelled(&expected));
        assert_eq!(solver.statistics().directive_decisions - before, 1);
    }
}

#[test]
fn a_fact_that_only_directives_read_lets_them_decide_again() {
    let mut solver = library();
    solver.solve().unwrap();
    solver.add_facts(&[term("wish(7,555)")]).unwrap();
    assert!(solver.solve().unwrap().unwrap().atoms().contains(&term("on(7,555)")));
}
