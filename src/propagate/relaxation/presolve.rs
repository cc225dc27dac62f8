//! Rewrites a model so that its relaxation is smaller and tighter, and no longer depends on how a sum was named.

use rustc_hash::FxHashMap;

use super::model::{Image, Mapping, Model};
use super::row::{Domain, Draft, Row, Sum, Term, divisor, hull};

/// Each round shortens every chain of definitions.
const ROUNDS: usize = 8;
/// A long definition is written out in this many rows at most.
const MOST_USES: u32 = 4;

/// Gives the steps that it took.
pub(super) fn presolve(model: &mut Model) -> usize {
    let mut steps = 0;
    for _ in 0..ROUNDS {
        steps += 30 * model.size();
        merge_parallel_rows(model);
        if !substitute(model) {
            break;
        }
    }
    drop_bounds_on_costs(model);
    add_implications(model);
    merge_parallel_rows(model);
    lift_capacities(model);
    drop_unused_columns(model);
    steps + 30 * model.size()
}

fn merge_parallel_rows(model: &mut Model) {
    let mut first: FxHashMap<&[Term], usize> = FxHashMap::default();
    let numbered = model.rows.iter().enumerate();
    let twins: Vec<usize> = numbered.map(|(number, row)| *first.entry(&row.terms).or_insert(number)).collect();
    for (number, &twin) in twins.iter().enumerate() {
        let Row { low, high, .. } = model.rows[number];
        let row = &mut model.rows[twin];
        row.low = row.low.into_iter().chain(low).max();
        row.high = row.high.into_iter().chain(high).min();
    }
    let mut twins = twins.iter().enumerate();
    model.rows.retain(|_| twins.next().is_some_and(|(number, &twin)| number == twin));
}

/// Replaces columns that an equation defines: equivalent literals, and the variables of sums. Tells whether there were any.
fn substitute(model: &mut Model) -> bool {
    let mut uses = vec![0; model.domains.len()];
    model.rows.iter().flat_map(|row| &row.terms).for_each(|term| uses[term.index()] += 1);
    let mut images: Vec<Image> = (0..model.domains.len() as u32).map(Image::Column).collect();
    let mut is_needed = vec![false; model.domains.len()];
    let mut ranges = Vec::new();
    for row in &model.rows {
        let (Some(value), Some((&last, others))) = (row.low.filter(|_| row.low == row.high), row.terms.split_last())
        else {
            continue;
        };
        let domain = model.domains[last.index()];
        let pays = others.len() == 1 || domain != Domain::BOOLEAN && uses[last.index()] <= MOST_USES;
        let is_replaced = |term: &Term| !matches!(images[term.index()], Image::Column(_));
        if !pays || last.factor.abs() != 1 || is_needed[last.index()] || row.terms.iter().any(is_replaced) {
            continue;
        }
        let terms = others.iter().map(|term| Term { factor: -last.factor * term.factor, ..*term }).collect();
        let sum = Sum { terms, constant: value * i128::from(last.factor) };
        others.iter().for_each(|term| is_needed[term.index()] = true);
        ranges.extend(Row::new(sum.clone(), Some(domain.low.into()), Some(domain.high.into()), &model.domains));
        images[last.index()] = Image::Sum(Box::new(sum));
    }
    let mapping = Mapping { images: &images, domains: &model.domains };
    let has_any = images.iter().any(|image| matches!(image, Image::Sum(_)));
    let Some(costs) = mapping.sum(&model.costs).filter(|_| has_any) else { return false };
    model.costs = costs;
    model.rows = model.rows.iter().filter_map(|row| mapping.row(row)).chain(ranges).collect();
    model.components = model.components.iter().filter_map(|component| mapping.component(component)).collect();
    true
}

/// A row that is parallel to the costs would make every basis on it equally good.
fn drop_bounds_on_costs(model: &mut Model) {
    let Some(first) = model.costs.terms.first() else { return };
    let common = divisor(&model.costs.terms) * first.factor.signum();
    let terms: Vec<Term> =
        model.costs.terms.iter().map(|term| Term { factor: term.factor / common, ..*term }).collect();
    model.rows.retain(|row| row.terms != terms || terms.len() == 1);
}

/// If the heaviest Boolean of a row leaves no room for a lighter term, says so of that pair: each client needs its depot
/// to be open, which is far tighter than that all together do.
fn add_implications(model: &mut Model) {
    let (domains, mut more) = (&model.domains, Vec::new());
    for row in model.rows.iter().filter(|row| row.terms.len() > 2) {
        let booleans = row.terms.iter().filter(|term| domains[term.index()] == Domain::BOOLEAN);
        let Some(heaviest) = booleans.max_by_key(|term| term.factor.abs()) else { continue };
        let [least, most] = hull(&row.terms, domains);
        for (sign, bound) in row.sides() {
            let weight = i128::from(heaviest.factor.abs());
            let room = bound - (sign * least).min(sign * most) - weight;
            for term in row.terms.iter().filter(|term| (room + 1..weight).contains(&term.factor.abs().into())) {
                // Each is measured from the end at which its term is least.
                let (domain, mut draft) = (domains[term.index()], Draft::default());
                for (part, scale) in [(term, 1), (heaviest, domain.width())] {
                    let factor = sign * i128::from(part.factor.signum()) * scale;
                    draft.add_term(part.column, factor);
                    draft.add_product(-factor, domains[part.index()].cheapest(factor));
                }
                draft.add_product(-1, domain.width());
                more.extend(Row::at_most_zero(draft, domains));
            }
        }
    }
    model.rows.append(&mut more);
}

/// If one Boolean value puts all terms of a row at their least, the row has its room only under the other value: a bin
/// holds nothing unless it is used.
fn lift_capacities(model: &mut Model) {
    let domains = &model.domains;
    // For a column and whether its factor is positive: the Boolean columns, with the values that make that term least.
    let mut switches: FxHashMap<(u32, bool), Vec<(u32, i64)>> = FxHashMap::default();
    for row in &model.rows {
        let [one, other] = row.terms[..] else { continue };
        for (sign, bound) in row.sides() {
            for (term, switch) in [(one, other), (other, one)] {
                let (factor, weight) = (sign * i128::from(term.factor), sign * i128::from(switch.factor));
                let slack = bound - factor * domains[term.index()].cheapest(factor) - weight.max(0);
                if domains[switch.index()] == Domain::BOOLEAN && slack < factor.abs() {
                    switches.entry((term.column, factor > 0)).or_default().push((switch.column, (weight > 0).into()));
                }
            }
        }
    }
    switches.values_mut().for_each(|list| list.sort_unstable());
    let lifted = |row: &Row, sign: i128, bound: i128| {
        let of = |term: &Term| switches.get(&(term.column, sign * i128::from(term.factor) > 0));
        let lists: Vec<_> = row.terms.iter().map(of).collect::<Option<_>>()?;
        let shortest = lists.iter().min_by_key(|list| list.len())?;
        let is_common = |switch: &&(u32, i64)| lists.iter().all(|list| list.binary_search(switch).is_ok());
        let &(switch, off) = shortest.iter().find(is_common)?;
        let least = hull(&row.terms, domains).map(|end| sign * end).into_iter().min()?;
        let mut draft = Draft::default();
        draft.add_terms(sign, &row.terms);
        draft.add_term(switch, if off == 1 { bound - least } else { least - bound });
        draft.add_product(-1, if off == 1 { bound } else { least });
        Row::at_most_zero(draft, domains)
    };
    let mut more = Vec::new();
    for row in model.rows.iter_mut().filter(|row| row.terms.len() > 2) {
        for (sign, bound) in row.sides() {
            match lifted(row, sign, bound) {
                Some(stronger) if row.sides().count() == 1 => *row = stronger,
                stronger => more.extend(stronger),
            }
        }
    }
    model.rows.append(&mut more);
}

fn drop_unused_columns(model: &mut Model) {
    let mut narrower: Vec<Domain> = model.domains.iter().map(|&domain| Domain { high: domain.low, ..domain }).collect();
    let of_components =
        model.components.iter().flat_map(|it| it.atoms.iter().chain(it.arcs.iter().map(|arc| &arc.body)));
    let sums = of_components.chain([&model.costs]).map(|sum| &sum.terms);
    for term in model.rows.iter().map(|row| &row.terms).chain(sums).flatten() {
        narrower[term.index()] = model.domains[term.index()];
    }
    *model = model.restricted(&narrower).0;
}

#[cfg(test)]
mod tests {
    use super::super::testing::{random_model, satisfies, solutions, total};
    use super::*;
    use crate::base::Random;

    #[test]
    fn every_solution_stays_one_at_the_same_costs() {
        let mut random = Random::new(2);
        for _ in 0..3000 {
            let model = random_model(1 + random.below(4), &mut random);
            let mut smaller = model.clone();
            presolve(&mut smaller);
            for point in solutions(&model) {
                let part: Vec<i64> = smaller.origins.iter().map(|&origin| point[origin as usize]).collect();
                assert!(smaller.rows.iter().all(|row| satisfies(row, &part)));
                let costs = total(&smaller.costs.terms, &part) + smaller.costs.constant;
                assert_eq!(costs, total(&model.costs.terms, &point) + model.costs.constant);
            }
        }
    }

    #[test]
    fn each_client_needs_its_depot() {
        let term = |column, factor| Term { column, factor };
        let rows = vec![Row { terms: vec![term(0, 4), term(1, 5), term(2, -7)], low: None, high: Some(0) }];
        let mut model = Model { domains: vec![Domain::BOOLEAN; 3], rows, ..Model::default() };
        add_implications(&mut model);
        let needs = |client| Row { terms: vec![term(client, 1), term(2, -1)], low: None, high: Some(0) };
        assert_eq!(model.rows[1..], [needs(0), needs(1)]);
    }

    #[test]
    fn a_bin_has_its_capacity_only_if_it_is_used() {
        let row = |terms: &[(u32, i64)], high| Row {
            terms: terms.iter().map(|&(column, factor)| Term { column, factor }).collect(),
            low: None,
            high: Some(high),
        };
        let mut rows: Vec<Row> = (0..3).map(|item| row(&[(item, 1), (3, -1)], 0)).collect();
        rows.push(row(&[(0, 4), (1, 5), (2, 6)], 9));
        let mut model = Model { domains: vec![Domain::BOOLEAN; 4], rows, ..Model::default() };
        lift_capacities(&mut model);
        assert_eq!(model.rows[3], row(&[(0, 4), (1, 5), (2, 6), (3, -9)], 0));
    }
}
