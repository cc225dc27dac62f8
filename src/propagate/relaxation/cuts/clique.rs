//! Clique cuts: of literals that exclude each other pair by pair, at most one is true (Padberg).

use super::knapsack::{Item, Knapsack, Literal};
use crate::propagate::relaxation::model::Model;

/// The groups of literals that single rows make exclusive.
struct Conflicts {
    groups: Vec<Vec<Literal>>,
    /// For each literal.
    memberships: Vec<Vec<u32>>,
}

impl Conflicts {
    fn new(model: &Model) -> Self {
        let mut conflicts = Self { groups: Vec::new(), memberships: vec![Vec::new(); 2 * model.domains.len()] };
        for Knapsack { mut items, capacity } in model.rows.iter().flat_map(|row| Knapsack::of(row, &model.domains)) {
            items.sort_by_key(|item| -item.weight);
            let pairs = items.windows(2).take_while(|pair| pair[0].weight + pair[1].weight > capacity).count();
            if pairs > 0 {
                let group: Vec<Literal> = items[..=pairs].iter().map(|item| item.literal).collect();
                group
                    .iter()
                    .for_each(|literal| conflicts.memberships[literal.index()].push(conflicts.groups.len() as u32));
                conflicts.groups.push(group);
            }
        }
        conflicts
    }

    /// Some may come twice.
    fn neighbours(&self, literal: Literal) -> impl Iterator<Item = Literal> {
        let members = self.memberships[literal.index()].iter().flat_map(|&group| &self.groups[group as usize]);
        members.copied().filter(move |&other| other != literal)
    }
}

/// Grows a clique from each fractional literal, greedily by value, for about this many steps. Gives the violated ones.
pub(super) fn cliques(model: &Model, values: &[f64], steps: &mut usize, most_steps: usize) -> Vec<Knapsack> {
    let (conflicts, mut found) = (Conflicts::new(model), Vec::new());
    let mut is_used = vec![false; conflicts.memberships.len()];
    let (mut marks, mut mark) = (vec![0u32; is_used.len()], 0);
    for start in (0..is_used.len() as u32).map(Literal).filter(|start| (0.01..0.99).contains(&start.value(values))) {
        if is_used[start.index()] || conflicts.memberships[start.index()].len() < 2 || *steps > most_steps {
            continue;
        }
        let mut candidates: Vec<Literal> = conflicts.neighbours(start).collect();
        candidates
            .sort_unstable_by(|left, right| left.value(values).total_cmp(&right.value(values)).then(right.cmp(left)));
        candidates.dedup();
        *steps += 20 * candidates.len();
        let (mut clique, mut sum) = (vec![start], start.value(values));
        while let Some(next) = candidates.pop().filter(|next| sum > 1.01 || next.value(values) > 1e-6) {
            mark += 1;
            for neighbour in conflicts.neighbours(next) {
                marks[neighbour.index()] = mark;
                *steps += 2;
            }
            candidates.retain(|candidate| marks[candidate.index()] == mark);
            sum += next.value(values);
            clique.push(next);
        }
        if sum > 1.01 {
            clique.iter().for_each(|literal| is_used[literal.index()] = true);
            let items = clique.into_iter().map(|literal| Item { literal, weight: 1 }).collect();
            found.push(Knapsack { items, capacity: 1 });
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::propagate::relaxation::row::{Domain, Row, Term};

    #[test]
    fn a_triangle_is_found_and_extended() {
        let row = |columns: &[u32]| Row {
            terms: columns.iter().map(|&column| Term { column, factor: 1 }).collect(),
            low: None,
            high: Some(1),
        };
        let rows = vec![row(&[0, 1, 3]), row(&[1, 2]), row(&[0, 2]), row(&[2, 3]), row(&[2, 4])];
        let model = Model { domains: vec![Domain::BOOLEAN; 5], rows, ..Model::default() };
        let found = cliques(&model, &[0.5, 0.5, 0.5, 0.0, 0.0], &mut 0, usize::MAX);
        assert_eq!(found.iter().map(|it| it.row(&model.domains)).collect::<Vec<_>>(), [Some(row(&[0, 1, 2, 3]))]);
    }
}
