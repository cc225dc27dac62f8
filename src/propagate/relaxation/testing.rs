//! Small random integer programs, and all their points.

use super::model::Model;
use super::row::{Domain, Draft, Row, Sum, Term};
use crate::base::Random;

/// Most are Boolean.
pub(super) fn random_domains(count: usize, random: &mut Random) -> Vec<Domain> {
    let domain = |_| match random.below(3) {
        0 => {
            let low = random.below(5) as i64 - 2;
            Domain { low, high: low + 1 + random.below(3) as i64 }
        }
        _ => Domain::BOOLEAN,
    };
    (0..count).map(domain).collect()
}

pub(super) fn random_sum(domains: &[Domain], largest: usize, random: &mut Random) -> Sum {
    let (mut draft, sparsity) = (Draft::default(), 1 + random.below(3));
    for column in 0..domains.len() as u32 {
        if random.below(sparsity) == 0 {
            draft.add_term(column, random.below(2 * largest + 1) as i128 - largest as i128);
        }
    }
    draft.add_product(1, random.below(5) as i128);
    draft.finish(domains).unwrap()
}

/// Its rows spare one point.
pub(super) fn random_model(largest: usize, random: &mut Random) -> Model {
    let domains = random_domains(3 + random.below(4), random);
    let spared: Vec<i64> = domains.iter().map(|it| it.low + random.below(it.width() as usize + 1) as i64).collect();
    let mut rows = Vec::new();
    for _ in 0..1 + random.below(7) {
        let sum = random_sum(&domains, [1, largest][random.below(2)], random);
        let value = total(&sum.terms, &spared) + sum.constant;
        let high = value + (random.below(2) * random.below(largest)) as i128;
        rows.extend(Row::new(sum, (random.below(4) == 0).then_some(value), Some(high), &domains));
    }
    let costs = random_sum(&domains, largest, random);
    Model { origins: (0..domains.len() as u32).collect(), domains, rows, costs, ..Model::default() }
}

pub(super) fn points(domains: &[Domain]) -> Vec<Vec<i64>> {
    domains.iter().fold(vec![Vec::new()], |starts, domain| {
        let longer = |start: Vec<i64>| (domain.low..=domain.high).map(move |value| [&start[..], &[value]].concat());
        starts.into_iter().flat_map(longer).collect()
    })
}

pub(super) fn solutions(model: &Model) -> Vec<Vec<i64>> {
    points(&model.domains).into_iter().filter(|point| model.rows.iter().all(|row| satisfies(row, point))).collect()
}

pub(super) fn total(terms: &[Term], point: &[i64]) -> i128 {
    terms.iter().map(|term| i128::from(term.factor) * i128::from(point[term.index()])).sum()
}

pub(super) fn satisfies(row: &Row, point: &[i64]) -> bool {
    row.sides().all(|(sign, bound)| sign * total(&row.terms, point) <= bound)
}

pub(super) fn optimum(model: &Model) -> Option<i128> {
    solutions(model).iter().map(|point| total(&model.costs.terms, point) + model.costs.constant).min()
}
