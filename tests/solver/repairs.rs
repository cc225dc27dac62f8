//! Repairs, against a search of all subsets of the choices.

use hunch::{ErrorKind, Options, Reason, Solver, Term};

use crate::explanations::{Case, haltingly, settings};
use crate::support::{for_seeds, solver, term};

/// A bit for each assumption, and then one for each external.
type Choices = u32;

fn minimal_repairs(case: &Case, kept: &[Term]) -> Vec<Choices> {
    let atoms = case.assumptions.iter().map(|choice| &choice.0).chain(case.externals.iter().map(|choice| &choice.0));
    let fixed: Choices = atoms.enumerate().filter(|atom| kept.contains(atom.1)).map(|atom| 1 << atom.0).sum();
    let (mut solver, mut repairs) = (case.solver(&Options::new()), Vec::new());
    // A set comes after all its subsets.
    for set in (0..1 << (case.assumptions.len() + case.externals.len())).filter(|set| set & fixed == 0) {
        let stays = |place: usize| set >> place & 1 == 0;
        for (place, (atom, value)) in (case.assumptions.len()..).zip(&case.externals) {
            solver.set_external(atom, value.filter(|_| stays(place))).unwrap();
        }
        let staying = case.assumptions.iter().enumerate().filter(|choice| stays(choice.0));
        solver.assume(&staying.map(|choice| choice.1.clone()).collect::<Vec<_>>()).unwrap();
        if repairs.iter().all(|repair| repair & !set != 0) && solver.solve().unwrap().is_some() {
            repairs.push(set);
        }
    }
    repairs
}

fn choices(repair: &[Reason], case: &Case) -> Choices {
    let place = |reason: &Reason| {
        let (atom, value) = reason.literal.clone().unwrap();
        let external = || case.externals.iter().position(|set| *set == (atom.clone(), Some(value))).unwrap();
        reason.position.unwrap_or_else(|| case.assumptions.len() + external())
    };
    repair.iter().map(|reason| 1 << place(reason)).sum()
}

#[test]
fn each_minimal_repair_comes_once() {
    let mut several = 0;
    for_seeds(700, |seed| {
        let case = Case::new(seed, 12, 6);
        let kept: Vec<_> = case.assumptions.iter().map(|choice| choice.0.clone()).take(seed as usize % 3 / 2).collect();
        let expected = minimal_repairs(&case, &kept);
        several += usize::from(expected.len() > 1);
        for options in settings(seed) {
            let (mut solver, mut found) = (case.solver(&options), Vec::new());
            if solver.solve().unwrap().is_some() {
                assert_eq!(solver.next_repair(&kept).unwrap_err().kind(), ErrorKind::InvalidState);
                continue;
            }
            while let Some(repair) = haltingly(&mut solver, |solver| solver.next_repair(&kept)) {
                found.push(choices(&repair, &case));
                // Other questions do not disturb the listing.
                if seed % 2 == 0 {
                    haltingly(&mut solver, Solver::minimal_core);
                }
            }
            found.sort_unstable();
            assert_eq!(found, expected, "{options:?}\n{}\n{:?} {:?}", case.text(), case.assumptions, case.externals);
            assert!(solver.solve().unwrap().is_none());
        }
    });
    assert!(several > 50, "only {several} cases had several repairs");
}

#[test]
fn other_kept_atoms_start_the_listing_over() {
    let mut solver = solver("{ a; b } 1.", &Options::new());
    solver.assume(&[(term("a"), true), (term("b"), true)]).unwrap();
    assert!(solver.solve().unwrap().is_none());
    let mut next = |kept: &[Term]| solver.next_repair(kept).unwrap().map(|repair| repair[0].to_string());
    assert_eq!([next(&[]).unwrap(), next(&[]).unwrap()], ["assumption b is true", "assumption a is true"]);
    assert_eq!([next(&[]), next(&[]), next(&[term("a"), term("b")])], [None, None, None]);
    assert_eq!(next(&[term("b")]).unwrap(), "assumption a is true");
}
