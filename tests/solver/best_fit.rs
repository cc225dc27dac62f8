//! A greedy algorithm written as a directive does what the same algorithm does as a loop.

use std::cmp::Reverse;

use hunch::{Solver, Term};

use crate::support::{Dice, for_seeds, program, regimes};

const CAPACITY: i64 = 100;
const PACKING: &str = "
    { in(I,B) } :- size(I,_), bin(B).
    placed(I) :- in(I,_).
    :- size(I,_), not placed(I).
    :- in(I,B), in(I,C), B < C.
    :- bin(B), #sum { S,I : in(I,B), size(I,S) } > capacity.
    #heuristic in(I,B) : size(I,S), bin(B), not +placed(I),
        Load = #sum { Z,J : in(J,B), size(J,Z) }, Load+S <= capacity. [Load@S]";

/// Each item, from the largest down, goes into the fullest bin that has room.
fn best_fit_decreasing(mut sizes: Vec<i64>) -> Vec<i64> {
    let mut loads = vec![0; sizes.len()];
    sizes.sort_by_key(|&size| Reverse(size));
    for size in sizes {
        *loads.iter_mut().filter(|load| **load + size <= CAPACITY).max().unwrap() += size;
    }
    loads.sort();
    loads
}

#[test]
fn the_loads_are_those_of_best_fit_decreasing() {
    for_seeds(12, |seed| {
        let mut dice = Dice(seed);
        let sizes: Vec<_> = (0..5 + 4 * seed).map(|_| dice.between(5, 70)).collect();
        let mut program = program(PACKING);
        program.set_constant("capacity", &CAPACITY.into()).unwrap();
        for (index, &size) in (0..).zip(&sizes) {
            program.add_fact(&Term::function("size", [Term::integer(index), size.into()])).unwrap();
            program.add_fact(&Term::function("bin", [Term::integer(index)])).unwrap();
        }
        for options in regimes() {
            let mut solver = Solver::new(&program, &options).unwrap();
            let mut loads = vec![0; sizes.len()];
            for atom in solver.solve().unwrap().unwrap().atoms_of("in", 2) {
                let [item, bin] = [0, 1].map(|place| atom.arguments()[place].as_integer().unwrap() as usize);
                loads[bin] += sizes[item];
            }
            loads.sort();
            assert_eq!(loads, best_fit_decreasing(sizes.clone()), "{:?}", options.grounding);
            assert_eq!(solver.statistics().conflicts, 0, "{:?}", options.grounding);
        }
    });
}
