//! What a configurator asks after a click: menus of named predicates, many ranges, and numbers that are not shown.

use hunch::{EnumMode, ErrorKind, Options, Solver};

use crate::support::{first_answer_set, listen_for_warnings, pigeons, regimes, solver, spelled, term, with};

const DESK: &str = "
    { size(width,6..90) } = 1.  { wall }.  { size(depth,4..8) } = 1 :- wall.
    :- wall, size(width,W), W > 24.
    price(3*W+20) :- size(width,W).
    -roomy :- size(width,W), W < 30.
    #show wall/0.  #project wall/0.";

fn desks() -> impl Iterator<Item = Solver> {
    let both =
        |options: Options| ["on", "off"].map(|integers| solver(DESK, &with(&options, &[("integers", integers)])));
    regimes().into_iter().flat_map(both)
}

#[test]
fn named_predicates_have_consequences_whatever_is_shown_or_projected() {
    for mut desk in desks() {
        let mut ask = |picks: &[_], mode, predicates| {
            desk.assume(picks).unwrap();
            desk.consequences_of(mode, predicates).unwrap().map(|model| spelled(model.atoms()))
        };
        let (wall, wide) = ((term("wall"), true), (term("size(width,50)"), true));
        assert_eq!(ask(&[], EnumMode::Brave, "-roomy/0 wall/0").unwrap(), "wall -roomy");
        assert_eq!(ask(&[], EnumMode::Cautious, "-roomy/0").unwrap(), "");
        assert_eq!(ask(&[wide.clone(), wall], EnumMode::Brave, "price/1"), None);
        assert_eq!(ask(&[wide], EnumMode::Cautious, "price/1 price/1").unwrap(), "price(170)");
        desk.assume(&[]).unwrap();
        assert_eq!(spelled(desk.brave_consequences().unwrap().unwrap().atoms()), "wall");
        assert_eq!(desk.consequences_of(EnumMode::Brave, "wall").unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn ranges_come_in_the_order_of_their_arguments() {
    let arguments = [("size(depth,0)", 1), ("size(height,0)", 1), ("price(0)", 0), ("size(width,0)", 1)];
    let arguments = arguments.map(|(atom, position)| (term(atom), position));
    for mut desk in desks() {
        desk.assume(&[(term("wall"), true)]).unwrap();
        let extents = desk.ranges(&arguments).unwrap();
        assert!(extents.iter().all(hunch::Extent::is_exact));
        let found: Vec<_> = extents.into_iter().map(|extent| extent.found).collect();
        assert_eq!(found, [Some(4..=8), None, Some(38..=92), Some(6..=24)]);
    }
}

#[test]
fn a_limit_leaves_the_bounds_so_far_and_the_call_goes_on() {
    let hard = pigeons(6).replace(":- ", ":- tight, ");
    let mut solver = solver(&format!("{hard} {{ n(0..5000) }} = 1. tight :- n(N), N > 4000."), &Options::new());
    solver.set_conflict_limit(Some(20));
    let mut calls = std::iter::repeat_with(|| solver.ranges(&[(term("n(0)"), 0)])).flatten().map(|all| all[0].clone());
    let first = calls.next().unwrap();
    assert!(!first.is_exact() && *first.found.unwrap().end() <= 4000 && *first.possible.unwrap().end() > 4000);
    assert_eq!(calls.find(hunch::Extent::is_exact).unwrap().found, Some(0..=4000));
}

#[test]
fn a_number_that_is_not_shown_has_a_value_at_an_answer_set() {
    for mut desk in desks() {
        desk.assume(&[(term("size(width,50)"), true)]).unwrap();
        assert_eq!(desk.number(&term("price(0)"), 0).unwrap_err().kind(), ErrorKind::InvalidState);
        assert_eq!(first_answer_set(&mut desk), "");
        assert_eq!(desk.number(&term("price(0)"), 0).unwrap(), Some(170));
        assert_eq!(desk.number(&term("size(depth,0)"), 1).unwrap(), None);
    }
}

#[test]
fn assuming_an_atom_that_the_program_cannot_have_warns_once() {
    for mut desk in desks() {
        let warnings = listen_for_warnings(&mut desk);
        for atom in ["size(widht,50)", "size(width,91)", "size(width,50)", "size(widht,50)"] {
            desk.assume(&[(term(atom), false)]).unwrap();
            assert!(desk.solve().unwrap().is_some());
        }
        let messages: Vec<String> = warnings.try_iter().map(|warning| warning.message().to_owned()).collect();
        let message = |atom| format!("`{atom}` is assumed, but the program cannot have it");
        assert_eq!(messages, ["size(widht,50)", "size(width,91)"].map(message));
    }
}
