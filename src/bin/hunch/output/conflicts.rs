//! What `--stats` says about conflicts.

use hunch::{ConflictStatistics, Location};

/// A run with fewer has not struggled.
const MANY_CONFLICTS: u64 = 1000;

/// The rule that most conflicts break and the directive that leads to most of those, if there were many.
pub fn struggle(rows: &[ConflictStatistics]) -> Option<String> {
    let rule = |row: &ConflictStatistics| row.sample.as_ref().map(|sample| sample.location.clone());
    let count = |place: &Option<Location>| -> u64 {
        rows.iter().filter(|row| rule(row) == *place).map(|row| row.conflicts).sum()
    };
    let total: u64 = rows.iter().map(|row| row.conflicts).sum();
    // The rows are sorted, and the last of equals wins.
    let worst = rows.iter().filter(|row| row.sample.is_some()).rev().max_by_key(|row| count(&rule(row)))?;
    let cause = match &worst.directive {
        Some(directive) => format!("a decision of the directive at {directive}"),
        None => "one of the solver's own decisions".to_owned(),
    };
    let (percent, place) = (100 * count(&rule(worst)) / total, rule(worst)?);
    (total >= MANY_CONFLICTS).then(|| {
        format!("The search struggles: {percent}% of its conflicts break the rule at {place}, mostly after {cause}.")
    })
}
