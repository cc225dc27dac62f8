//! Evidence of where arcs begin and end. The problem has no names, but whatever keeps routes from closing has something
//! of its own for each stop: an atom that is reached, a node of `#edge`, or a number that grows. That is a *label*.

use super::flows::{Flow, conjuncts};
use crate::base::Lit;
use crate::problem::data::Problem;
use crate::problem::recognise::choices::Choices;
use crate::problem::recognise::circuit::Circuit;

/// An arc leads to a label from another, or from the depot. Without an arc, the two labels are of one stop.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub arc: Option<Lit>,
    pub from: Option<usize>,
    pub to: usize,
}

pub(super) fn by_reachability(problem: &Problem, circuit: &Circuit, choices: &Choices) -> Vec<Link> {
    let mut links = Vec::new();
    for support in problem.supports.iter().filter(|support| support.inner.len() < 2) {
        let from = support.inner.first().map(|&inner| inner as usize);
        let is_inner = |lit: Lit| from.is_some_and(|inner| problem.cyclic[inner] == lit);
        let candidates =
            conjuncts(problem, circuit, support.body, is_inner).into_iter().filter(|&lit| choices.has(lit));
        // Beside the arc there may be a choice of a vehicle, which is the smaller.
        let arc = candidates
            .max_by_key(|&lit| choices.of(lit).iter().map(|&of| choices.all[of as usize].members.len()).max());
        if arc.is_some() || from.is_some() {
            links.push(Link { arc, from, to: support.head as usize });
        }
    }
    links
}

pub(super) fn by_edges(problem: &Problem, choices: &Choices) -> Vec<Link> {
    let edges = problem.edges.iter().filter(|edge| choices.has(edge.1));
    edges.map(|&([from, to], arc)| Link { arc: Some(arc), from: Some(from as usize), to: to as usize }).collect()
}

pub(super) fn by_numbers(flows: &[Flow]) -> Vec<Link> {
    let link = |flow: &Flow| {
        let (from, to) = flow.difference.from.zip(flow.difference.to).filter(|_| flow.difference.step > 0)?;
        Some(Link { arc: Some(flow.arc), from: Some(from.number()), to: to.number() })
    };
    flows.iter().filter_map(link).collect()
}

/// Choices that cross like the rows and columns of a table.
pub(super) struct Table {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Table {
    /// The one around the largest exact choice whose members are mostly in one more.
    pub fn find(choices: &Choices) -> Option<Self> {
        let crossing = |choice: usize| {
            let others = choices.all[choice].members.iter().filter_map(move |&member| match *choices.of(member) {
                [one, other] => Some((one + other) as usize - choice),
                _ => None,
            });
            others.collect::<Vec<usize>>()
        };
        let exact = (0..choices.all.len()).filter(|&choice| choices.all[choice].is_exact);
        let is_crossed = |&choice: &usize| crossing(choice).len() + 1 >= choices.all[choice].members.len().max(3);
        let first = exact.filter(is_crossed).max_by_key(|&choice| (choices.all[choice].members.len(), !choice))?;
        let around = |side: &[usize]| {
            let mut others: Vec<usize> = side.iter().flat_map(|&choice| crossing(choice)).collect();
            others.sort_unstable();
            others.dedup();
            others
        };
        let rows = around(&crossing(first));
        let columns = around(&rows);
        (rows.len() == columns.len() && rows.iter().all(|row| columns.binary_search(row).is_err()))
            .then_some(Self { rows, columns })
    }
}

/// Where every stop can be reached from every other, its row and its column are the only ones that do not cross.
pub(super) fn by_diagonal(choices: &Choices) -> Option<Vec<Link>> {
    let table = Table::find(choices)?;
    let column_of =
        |lit: Lit| choices.of(lit).iter().find_map(|&choice| table.columns.binary_search(&(choice as usize)).ok());
    let mut links = Vec::new();
    for &row in &table.rows {
        let cells: Vec<(Lit, usize)> =
            choices.all[row].members.iter().filter_map(|&arc| Some((arc, column_of(arc)?))).collect();
        let mut is_met = vec![false; table.columns.len()];
        cells.iter().for_each(|cell| is_met[cell.1] = true);
        let own = is_met.iter().position(|&is_met| !is_met).filter(|_| cells.len() + 1 == is_met.len())?;
        links.extend(cells.into_iter().map(|(arc, to)| Link { arc: Some(arc), from: Some(own), to }));
    }
    Some(links)
}
