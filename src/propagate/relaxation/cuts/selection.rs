//! One round of cuts: all kinds are sought, and the deepest are added unless they are nearly parallel.

use super::clique::cliques;
use super::cover::lifted_cover;
use super::knapsack::Knapsack;
use super::rounding::{integral, rounded};
use super::subtour::subtours;
use crate::propagate::relaxation::exact::Multiple;
use crate::propagate::relaxation::program::LinearProgram;
use crate::propagate::relaxation::row::{Row, activity};

/// The steps that one kind may take in a round.
const MOST_STEPS: usize = 5_000_000;
const MOST_CUTS: usize = 100;
const MOST_TABLEAU_ROWS: usize = 50;
/// The least distance of the solution from a cut, and the greatest cosine between two cuts.
const LEAST_EFFICACY: f64 = 1e-3;
const MOST_PARALLEL: f64 = 0.8;
/// The cuts of a round may have this many terms, and this part of the model's size.
const FREE_TERMS: usize = 500;
const ADDED_PART: usize = 10;

/// The program must be solved. Gives the number of cuts.
pub(crate) fn add_cuts(program: &mut LinearProgram) -> usize {
    let mut factors = vec![0; program.values.len()];
    let mut cuts = from_rows(program, &mut factors);
    cuts.extend(from_tableau(program, &mut factors));
    let mut steps = 0;
    let found = cliques(&program.model, &program.values, &mut steps, MOST_STEPS);
    cuts.extend(found.iter().filter_map(|clique| clique.row(&program.model.domains)));
    program.charge(steps + 30 * program.size());
    add_best(cuts, program)
}

/// The same for the loops, whose cuts are part of the problem: an integer point may violate them.
pub(crate) fn add_subtour_cuts(program: &mut LinearProgram) -> usize {
    let (mut cuts, mut steps) = (Vec::new(), 0);
    for component in &program.model.components {
        cuts.extend(subtours(component, &program.model.domains, &program.values, &mut steps, MOST_STEPS));
    }
    program.charge(steps);
    cuts.retain(|cut| cut.violation(&program.values) > LEAST_EFFICACY);
    let count = cuts.len();
    cuts.into_iter().for_each(|cut| program.add_cut(cut));
    count
}

fn room(program: &LinearProgram) -> usize {
    FREE_TERMS + program.size() / ADDED_PART
}

fn from_rows(program: &mut LinearProgram, factors: &mut [i128]) -> Vec<Row> {
    let (model, values, mut cuts, mut steps) = (&program.model, &program.values, Vec::new(), 0);
    for number in program.tight_rows().filter(|&number| number < program.first_cut) {
        let row = &model.rows[number];
        if steps > MOST_STEPS || row.terms.iter().all(|term| term.factor.abs() == 1) {
            continue;
        }
        let covers = Knapsack::of(row, &model.domains).filter_map(|knapsack| lifted_cover(knapsack, values));
        cuts.extend(covers.filter_map(|cover| cover.row(&model.domains)));
        steps += 100 * row.terms.len();
        for (times, _) in row.sides() {
            cuts.extend(rounded(&[Multiple { row: number, times }], model, values, factors, &mut steps));
        }
    }
    program.charge(steps);
    cuts
}

fn from_tableau(program: &mut LinearProgram, factors: &mut [i128]) -> Vec<Row> {
    let fraction = |(column, value): (usize, &f64)| ((value - value.round()).abs(), column);
    let mut columns: Vec<_> = program.values.iter().enumerate().map(fraction).filter(|it| it.0 > 0.02).collect();
    columns.sort_by(|left, right| right.0.total_cmp(&left.0));
    let (mut cuts, mut steps) = (Vec::<Row>::new(), 0);
    for &(_, column) in columns.iter().take(MOST_TABLEAU_ROWS) {
        if steps > MOST_STEPS || cuts.iter().map(|cut| cut.terms.len()).sum::<usize>() > 3 * room(program) {
            break;
        }
        if let Some(multiples) = program.tableau_row(column).and_then(|multiples| integral(&multiples, &program.model))
        {
            cuts.extend(rounded(&multiples, &program.model, &program.values, factors, &mut steps));
        }
    }
    program.charge(steps);
    cuts
}

fn add_best(cuts: Vec<Row>, program: &mut LinearProgram) -> usize {
    let rated = cuts.into_iter().map(|cut| (cut.violation(&program.values) / cut.norm(), cut));
    let mut rated: Vec<(f64, Row)> = rated.filter(|it| it.0 > LEAST_EFFICACY && !it.1.terms.is_empty()).collect();
    rated.sort_by(|left, right| left.0.total_cmp(&right.0));
    let mut direction = vec![0.0; program.values.len()];
    let (mut added, mut room) = (0, room(program));
    while let Some((_, cut)) = rated.pop().filter(|_| added < MOST_CUTS) {
        let Some(left) = room.checked_sub(cut.terms.len()) else { continue };
        let norm = cut.norm();
        cut.terms.iter().for_each(|term| direction[term.index()] = term.factor as f64 / norm);
        program.charge(3 * rated.iter().map(|it| it.1.terms.len()).sum::<usize>());
        rated.retain(|(_, other)| activity(&other.terms, &direction).abs() <= MOST_PARALLEL * other.norm());
        cut.terms.iter().for_each(|term| direction[term.index()] = 0.0);
        program.add_cut(cut);
        room = left;
        added += 1;
    }
    added
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;
    use crate::propagate::relaxation::simplex::Status;
    use crate::propagate::relaxation::testing::{optimum, random_model, satisfies, solutions};

    #[test]
    fn cuts_spare_every_solution_and_close_most_gaps() {
        let (mut random, mut open, mut left) = (Random::new(5), 0, 0);
        for _ in 0..3000 {
            let largest = [4, 30, 1000, 1 << 61][random.below(4)];
            let model = random_model(largest, &mut random);
            let (solutions, optimum) = (solutions(&model), optimum(&model).unwrap());
            let (mut program, mut bounds) = (LinearProgram::new(model), Vec::new());
            while bounds.len() < 6 && program.solve(None, 1 << 20) == Status::Optimal {
                bounds.push(program.least_costs());
                add_cuts(&mut program);
                assert!(program.model.rows.iter().all(|row| solutions.iter().all(|point| satisfies(row, point))));
            }
            assert!(bounds.iter().all(|&bound| bound <= optimum));
            if largest <= 1000 {
                open += usize::from(bounds[0] < optimum);
                left += usize::from(bounds[bounds.len() - 1] < optimum);
            }
        }
        assert!(open > 200 && left < open / 10, "{left} of {open}");
    }
}
