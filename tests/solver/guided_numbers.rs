//! Directives mean the same on integers as on atoms.

use hunch::Options;

use crate::support::{Dice, answer_sets, directed, first_answer_set, for_seeds, solver, spelled, with};

const KEYS: i64 = 3;

fn rules(dice: &mut Dice) -> String {
    let mut text = format!(
        "{{ x(K,V) : V = {}..6 }} = 1 :- K = 1..{KEYS}.
         y(K,V+{}) :- x(K,V).  {{ flag }}.",
        dice.between(-2, 2),
        dice.between(-1, 2)
    );
    for _ in 0..dice.between(0, 3) {
        let ([one, other], gap) = ([(); 2].map(|()| dice.between(1, KEYS)), dice.between(-3, 3));
        let (relation, flag) = (dice.pick(&["<", ">", "=", "<="]), dice.pick(&["", ", flag", ", not flag"]));
        text += &format!(":- x({one},A), y({other},B), A+{gap} {relation} B{flag}. ");
    }
    text
}

/// Each level ranks all values of one key, and reads only the keys before it. So there is one best answer set, however
/// much propagation has seen on the way.
fn directives(dice: &mut Dice) -> String {
    let mut text = format!("#heuristic {}flag. [0@-9] ", dice.pick(&["", "-"]));
    for key in 1..=KEYS {
        let (earlier, level) = (dice.between(1, (key - 1).max(1)), -2 * key);
        let read = match dice.below(if key == 1 { 1 } else { 6 }) {
            0 => format!("W = {}", dice.between(0, 5)),
            1 => format!("x({earlier},W)"),
            2 => format!("T y({earlier},W)"),
            3 => format!("W = #max {{ 0; U : x(J,U), J < {key} }}"),
            4 => format!("W = #sum {{ U,J : y(J,U), J < {key} }}"),
            _ => format!("W = 3, not x({earlier},{})", dice.between(0, 6)),
        };
        let limit = dice.pick(&["", ", V > W", ", V <= W", ", V != W", ", V = W+1"]);
        let (sign, weight) = (dice.pick(&["", "", "-"]), dice.pick(&["V", "-V", "W-2*V", "-|4*V-4*W-1|"]));
        let limit = if sign.is_empty() || !limit.is_empty() { limit } else { ", V < W" };
        text += &format!("#heuristic {sign}x({key},V) : V = -2..6, {read}{limit}. [{weight}@{}] ", level + 1);
        text += &format!("#heuristic x({key},V) : V = -2..6. [{}@{level}] ", dice.pick(&["V", "-V"]));
    }
    text
}

#[test]
fn the_first_answer_set_is_the_same_with_integers() {
    for_seeds(400, |seed| {
        let mut dice = Dice(seed);
        let text = rules(&mut dice) + &directives(&mut dice);
        let [atoms, integers] = ["off", "on"].map(|integers| {
            let mut solver = solver(&text, &with(&Options::new(), &[("integers", integers)]));
            solver.solve().unwrap().map(|model| spelled(model.atoms()))
        });
        assert_eq!(atoms, integers, "{text}");
    });
}

#[test]
fn a_list_scheduler_costs_the_same_on_any_horizon() {
    let text = "
        task(1,5400). task(2,7200). task(3,1800).
        { start(J,0..horizon) } = 1 :- task(J,_).
        :- start(J,S), task(J,D), start(K,R), J != K, S <= R, R < S+D.
        #heuristic start(J,S) : task(J,D), S = 0..horizon, not T start(J,_). [-S@D]  #show start/2.";
    for horizon in ["86400", "1000000000"] {
        let text = text.replace("horizon", horizon);
        assert_eq!(first_answer_set(&mut solver(&text, &Options::new())), "start(1,7200) start(2,0) start(3,12600)");
        assert_eq!(directed(&mut solver(&text, &Options::new()))[0], "start(2,0)");
    }
}

#[test]
fn a_directive_in_mid_enumeration_repeats_no_answer_set() {
    let mut solver = solver("{ at(1..2,1..120) } = 1.", &Options::new());
    let mut found: Vec<_> = (0..50).map(|_| first_answer_set(&mut solver)).collect();
    solver.add_directive("#heuristic at(1,X) : X = 1..120. [X]").unwrap();
    found.extend(answer_sets(&mut solver));
    let count = found.len();
    found.sort();
    found.dedup();
    assert_eq!((count, found.len()), (240, 240));
}
