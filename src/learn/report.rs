//! What learning says in words: the comments of its output, and the progress line.

use super::draft::Sketch;
use super::example::{Case, Outcome};
use super::form::joined;
use super::vocabulary::Vocabulary;

const WIDTH: usize = 116;

/// Breaks the text into lines of comment. No name can end the comment, since every kind of line break is a space here.
pub(super) fn comment(text: &str) -> String {
    let mut lines = vec!["%".to_owned()];
    for word in text.split(|letter: char| letter.is_whitespace() || letter.is_control()).filter(|word| !word.is_empty())
    {
        match lines.last_mut() {
            Some(line) if line.len() == 1 || line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("% {word}")),
        }
    }
    lines.join("\n") + "\n"
}

/// What a directive does.
pub(super) fn purpose(sketch: &Sketch, vocabulary: &Vocabulary) -> String {
    let mut text = format!("Makes {} {}", vocabulary.guess.head, sketch.value);
    if !sketch.tests.is_empty() {
        text += &format!(" if {}", joined(sketch.tests.iter().map(|&test| &vocabulary.tests[test].words), " and "));
    }
    for (key, opening) in sketch.keys.iter().zip([". First comes", ", and among equals"]) {
        let end = if key.is_descending { "greatest" } else { "least" };
        text += &format!("{opening} the {end} {}", vocabulary.measures[key.measure].words);
    }
    text + "."
}

/// The outcomes on the examples that were given, added up.
#[derive(Default)]
struct Total {
    unsolved: usize,
    work: u64,
    conflicts: u64,
    undirected: u64,
    /// By priority, the highest first.
    costs: Vec<i128>,
}

impl Total {
    fn new(cases: &[Case], outcomes: &[Outcome]) -> Self {
        let mut total = Self::default();
        let mut priorities: Vec<i64> =
            cases.iter().flat_map(|case| &case.best.costs).map(|cost| cost.priority).collect();
        priorities.sort_unstable_by(|left, right| right.cmp(left));
        priorities.dedup();
        total.costs.resize(priorities.len(), 0);
        for (_, outcome) in cases.iter().zip(outcomes).filter(|(case, _)| !case.is_variant) {
            total.unsolved += usize::from(!outcome.is_solved);
            total.work += outcome.work;
            total.undirected += outcome.undirected;
            total.conflicts += outcome.conflicts;
            for (sum, &priority) in total.costs.iter_mut().zip(&priorities) {
                *sum += i128::from(outcome.cost(priority));
            }
        }
        total
    }
}

/// Ends a sentence that begins "Without it,".
pub(super) fn loss(cases: &[Case], with: &[Outcome], without: &[Outcome]) -> String {
    let [with, without] = [with, without].map(|outcomes| Total::new(cases, outcomes));
    if without.unsolved > with.unsolved {
        let verb = if without.unsolved == 1 { "gets" } else { "get" };
        return format!("{} of the examples {verb} no answer in the time of a trial.", without.unsolved);
    }
    let mut parts = Vec::new();
    if with.costs != without.costs {
        parts.push(format!(
            "their first answers cost {} instead of {}",
            joined(&without.costs, " "),
            joined(&with.costs, " ")
        ));
    }
    if with.conflicts != without.conflicts {
        parts.push(format!("they meet {} conflicts instead of {}", without.conflicts, with.conflicts));
    }
    if parts.is_empty() && without.undirected > with.undirected {
        parts.push(format!("{} more decisions are left to the solver", without.undirected - with.undirected));
    }
    let work = format!("the examples take {:.1} times the work", without.work as f64 / with.work.max(1) as f64);
    parts.insert(0, work);
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last + "." } else { format!("{}, and {last}.", joined(parts, ", ")) }
}

pub(super) fn summary(tried: usize, cases: &[Case], best: &[Outcome]) -> String {
    let plain: Vec<Outcome> = cases.iter().map(|case| case.plain.clone()).collect();
    let [best, plain] = [best, &plain].map(|outcomes| Total::new(cases, outcomes));
    let state = match (best.unsolved, best.costs.first().zip(plain.costs.first())) {
        (0, Some((cost, before))) => format!("costs {cost}, from {before}"),
        (0, None) => format!("has {} conflicts, from {}", best.conflicts, plain.conflicts),
        (unsolved, _) => format!("leaves {unsolved} unsolved"),
    };
    format!("{tried} candidates tried; the best {state}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_in_its_comment() {
        assert_eq!(comment("*a\nb.\r:- c.\u{85}d"), "% *a b. :- c. d\n");
        assert!(comment(&"word ".repeat(100)).lines().all(|line| line.starts_with("% ") && line.len() <= WIDTH));
    }
}
