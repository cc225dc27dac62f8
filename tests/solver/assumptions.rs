//! One solver asked again and again: assumptions, externals, cores and consequences.

use std::ops::{BitAnd, BitOr};

use hunch::{ErrorKind, Model, Options};

use crate::naive::{AtomSet, Generator, Ground};
use crate::support::{answer_sets, for_seeds, regimes, solver, sorted, spelled, term, with};

fn under(sets: &[AtomSet], assumptions: &[(Ground, bool)]) -> Vec<AtomSet> {
    let agrees = |set: &AtomSet| assumptions.iter().all(|&(atom, value)| (set & atom.bit() != 0) == value);
    sets.iter().copied().filter(agrees).collect()
}

#[test]
fn a_series_of_questions_gets_the_answers_of_the_reference() {
    let mut cores = 0;
    for_seeds(500, |seed| {
        let mut generator = Generator::new(seed);
        let sample = generator.sample(seed % 4 == 0);
        let (text, all) = (sample.text(&generator.directives()), sample.answer_sets());
        let (dice, atoms) = (&mut generator.dice, sample.atoms());
        for options in regimes() {
            let mut solver = solver(&text, &options);
            let mut log = format!("{:?}\n{text}", options.grounding);
            for _ in 0..6 {
                let assumed: Vec<_> = (0..dice.below(5)).map(|_| (dice.pick(&atoms), dice.percent(50))).collect();
                let terms: Vec<_> = assumed.iter().map(|&(atom, value)| (atom.term(), value)).collect();
                solver.assume(&terms).unwrap();
                let expected = under(&all, &assumed);
                let merged = |merge: fn(AtomSet, AtomSet) -> AtomSet| {
                    sample.spell(expected.iter().copied().reduce(merge).as_slice())
                };
                let one = |model: Option<Model>| sorted(model.as_slice());
                let question = dice.pick(&["all", "one", "brave", "cautious"]);
                log += &format!("\n% {question} under {terms:?}");
                match question {
                    "all" => assert_eq!(answer_sets(&mut solver), sample.spell(&expected), "{log}"),
                    "one" => match one(solver.solve().unwrap()).pop() {
                        Some(found) => assert!(sample.spell(&expected).contains(&found), "{log}"),
                        None => assert!(expected.is_empty(), "{log}"),
                    },
                    "brave" => assert_eq!(one(solver.brave_consequences().unwrap()), merged(BitOr::bitor), "{log}"),
                    _ => assert_eq!(one(solver.cautious_consequences().unwrap()), merged(BitAnd::bitand), "{log}"),
                }
                if expected.is_empty() {
                    let clashes = |core: &[usize]| {
                        under(&all, &core.iter().map(|&position| assumed[position]).collect::<Vec<_>>()).is_empty()
                    };
                    let (core, minimal) = (solver.core().unwrap(), solver.minimal_core().unwrap());
                    assert!(core.is_sorted() && clashes(&core) && clashes(&minimal), "{log}\n{core:?} {minimal:?}");
                    let needed = |index: usize| !clashes(&[&minimal[..index], &minimal[index + 1..]].concat());
                    assert!((0..minimal.len()).all(needed), "{log}\n{minimal:?} is not minimal");
                    cores += usize::from(minimal.len() > 1);
                }
            }
        }
    });
    assert!(cores > 100, "only {cores} cores had several assumptions");
}

#[test]
fn an_assumption_may_name_an_atom_that_has_no_instance() {
    for options in regimes() {
        let mut solver = solver("{ step(1) }. { step(N+1) } :- step(N), N < 3.", &options);
        solver.assume(&[(term("step(3)"), true), (term("other"), false)]).unwrap();
        assert_eq!(answer_sets(&mut solver), ["step(1) step(2) step(3)"]);
        assert_eq!(solver.core().unwrap_err().kind(), ErrorKind::InvalidState);
        solver.assume(&[(term("step(1)"), true), (term("step(4)"), true)]).unwrap();
        assert!(answer_sets(&mut solver).is_empty());
        assert_eq!(solver.minimal_core().unwrap(), [1]);
    }
}

#[test]
fn an_external_is_false_until_it_is_switched() {
    for options in regimes() {
        let mut solver = solver("#external power. light :- power.", &options);
        assert_eq!(answer_sets(&mut solver), [""]);
        for (value, expected) in
            [(Some(true), &["light power"][..]), (None, &["", "light power"]), (Some(false), &[""])]
        {
            solver.set_external(&term("power"), value).unwrap();
            assert_eq!(answer_sets(&mut solver), expected);
        }
        assert_eq!(solver.set_external(&term("light"), Some(true)).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn consequences_do_not_enumerate_the_answer_sets() {
    let text = "{ p(1..60) }. q :- p(1). q :- not p(1). r :- p(1), not q. #show q/0. #show r/0. #show p/1.";
    for options in regimes() {
        let mut solver = solver(text, &options);
        assert_eq!(solver.brave_consequences().unwrap().unwrap().atoms().len(), 61);
        assert_eq!(spelled(solver.cautious_consequences().unwrap().unwrap().atoms()), "q");
    }
}

#[test]
fn projection_merges_answer_sets_that_show_the_same() {
    let options = with(&Options::new(), &[("project", "true")]);
    assert_eq!(answer_sets(&mut solver("{ a; hidden(1..60) }. #show a/0.", &options)), ["", "a"]);
}

#[test]
fn consequences_over_free_externals_are_completed_by_the_directives() {
    let house = include_str!("../../examples-c/encodings/house.lp").replace("#show", "%");
    let directives = include_str!("../../examples-c/encodings/house-directives.lp");
    let things = "#external thing(1..300). [free] cabinet(1..300). room(1..300). owner(T,T/7) :- T = 1..300.";
    let mut solver = solver(&format!("{house} {directives} {things} #show thing/1."), &Options::new());
    solver.assume(&[(term("thing(1)"), true), (term("thing(2)"), false)]).unwrap();
    solver.set_conflict_limit(Some(10));
    assert_eq!(solver.brave_consequences().unwrap().unwrap().atoms().len(), 299);
    assert_eq!(spelled(solver.cautious_consequences().unwrap().unwrap().atoms()), "thing(1)");
}
