//! The possible atoms of a predicate, and the warning for one that the program does not have.

use std::collections::BTreeSet;

use hunch::{ErrorKind, Options, Solver, Term, WarningKind};

use crate::explanations::{Case, settings};
use crate::support::{answer_sets, for_seeds, listen_for_warnings, regimes, solver, spelled, term, with};

fn in_pages(solver: &mut Solver, name: &str, arity: usize, size: usize) -> Vec<Term> {
    let mut atoms = Vec::new();
    loop {
        let page = solver.possible_atoms(name, arity, atoms.len(), size).unwrap();
        atoms.extend_from_slice(&page);
        if page.len() < size {
            return atoms;
        }
        solver.solve().unwrap();
    }
}

#[test]
fn each_atom_of_an_answer_set_is_listed_once() {
    for_seeds(400, |seed| {
        let (text, all_atoms) = (Case::new(seed, 10, 0).text(), with(&Options::new(), &[("all-atoms", "true")]));
        let brave = solver(&text, &all_atoms).brave_consequences().unwrap();
        for options in settings(seed) {
            let mut solver = solver(&text, &options);
            for (name, arity) in [("d", 1), ("e", 1), ("p", 1), ("-p", 1), ("q", 2), ("r", 1), ("s", 1), ("t", 1)] {
                let listed = in_pages(&mut solver, name, arity, 2);
                let (distinct, log) =
                    (listed.iter().collect::<BTreeSet<_>>(), format!("{options:?}\n{text}\n{listed:?}"));
                assert_eq!(distinct.len(), listed.len(), "{log}");
                assert!(
                    brave.iter().flat_map(|brave| brave.atoms_of(name, arity)).all(|atom| distinct.contains(atom)),
                    "{log}"
                );
                assert_eq!(solver.possible_atoms(name, arity, 0, usize::MAX).unwrap(), listed, "{log}");
            }
        }
    });
}

#[test]
fn terms_operations_and_facts_are_followed() {
    let text = "n(1..3). no(2). p(f(9,9)). { p(f(X,X+1)) } :- n(X), not no(X). { p(g(1..2)) }.
        q(Y,Y) :- p(f(_,Y)). r(Z) :- q(Z,4). r(h(A)) :- p(g(A)), q(2*A,B), B < 3.";
    for options in regimes() {
        let mut solver = solver(text, &options);
        assert_eq!(spelled(&in_pages(&mut solver, "q", 2, 9)), "q(2,2) q(4,4) q(9,9)");
        assert_eq!(spelled(&in_pages(&mut solver, "r", 1, 1)), "r(4) r(h(1))");
    }
}

#[test]
fn a_page_costs_little_of_a_huge_predicate() {
    let text = "n(1..30000). { in(T,C) } :- n(T), n(C). used(C) :- in(_,C). { at(C,R) } :- used(C), n(R).";
    let mut solver = solver(text, &with(&Options::new(), &[("memory-limit", "50")]));
    assert_eq!(solver.possible_atoms("at", 2, 1000, 50).unwrap().len(), 50);
    assert_eq!(solver.possible_atoms("used", 1, 29990, 50).unwrap().len(), 10);
}

#[test]
fn a_listing_that_fails_leaves_the_solver_usable() {
    let options = with(&Options::new(), &[("grounding", "lazy"), ("memory-limit", "5")]);
    let mut solver = solver("{ step(0) }. { step(N+1) } :- step(N). :- step(2).", &options);
    assert_eq!(solver.possible_atoms("step", 1, 0, 5).unwrap_err().kind(), ErrorKind::MemoryLimit);
    assert_eq!(answer_sets(&mut solver), ["", "step(0)", "step(0) step(1)"]);
}

#[test]
fn an_unknown_predicate_gives_one_warning() {
    let mut solver = solver("{ pick(1) }.", &Options::new());
    let warnings = listen_for_warnings(&mut solver);
    for _ in 0..2 {
        assert!(solver.possible_atoms("pick", 2, 0, 5).unwrap().is_empty());
        solver.assume(&[(term("-pik(1)"), false), (term("pick(1)"), false)]).unwrap();
        assert!(solver.solve().unwrap().is_some());
    }
    let warnings: Vec<_> = warnings.try_iter().map(|warning| (warning.kind(), warning.to_string())).collect();
    let expected = |name| (WarningKind::UndefinedAtom, format!("info: the program has no predicate {name}"));
    assert_eq!(warnings, [expected("pick/2"), expected("-pik/1")]);
    assert_eq!(solver.possible_atoms("Pick", 1, 0, 5).unwrap_err().kind(), ErrorKind::InvalidArgument);
}
