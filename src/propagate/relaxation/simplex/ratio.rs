//! The ratio test with long steps (Fourer; Maros): a variable whose reduced cost would change its sign goes to its other
//! bound, for as long as that leaves the row violated. Among near ties the largest pivot enters (Harris).

/// By how much a reduced cost may have the wrong sign.
pub(super) const DUAL_TOLERANCE: f64 = 1e-10;

/// A variable that could repair the leaving row. All numbers are magnitudes.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub variable: u32,
    pub pivot: f64,
    /// The dual step at which its reduced cost is zero.
    pub ratio: f64,
    /// How much of the violation it takes away by going to its other bound.
    pub reach: f64,
}

/// Gives the number of candidates that change their bounds. They are put first, and the entering one after them. There
/// is none if all together cannot repair the row.
pub(super) fn choose(candidates: &mut [Candidate], mut violation: f64, steps: &mut usize) -> Option<usize> {
    let mut passed = 0;
    while passed < candidates.len() {
        // Few are passed as a rule, so they are sorted a part at a time.
        let by_ratio = |left: &Candidate, right: &Candidate| left.ratio.total_cmp(&right.ratio);
        let rest = &mut candidates[passed..];
        let count = (3 * passed + 4).min(rest.len());
        rest.select_nth_unstable_by(count - 1, by_ratio);
        rest[..count].sort_unstable_by(by_ratio);
        *steps += 4 * rest.len() + 10 * count;
        for _ in 0..count {
            violation -= candidates[passed].reach;
            if violation <= 0.0 {
                return Some(put_stable_first(candidates, passed));
            }
            passed += 1;
        }
    }
    None
}

/// Chooses among those that tie with the one at `last`, where the step has to end.
fn put_stable_first(candidates: &mut [Candidate], last: usize) -> usize {
    let rest = &mut candidates[last..];
    let longest = rest.iter().map(|it| it.ratio + DUAL_TOLERANCE / it.pivot).fold(f64::INFINITY, f64::min);
    let tied = (0..rest.len()).filter(|&place| rest[place].ratio <= longest);
    let best = tied.max_by(|&left, &right| rest[left].pivot.total_cmp(&rest[right].pivot)).unwrap_or(0);
    rest.swap(0, best);
    // A shorter step is better than a pivot that is far smaller than one on the way.
    let largest = candidates[..=last].iter().map(|it| it.pivot).fold(0.0, f64::max);
    (0..=last).rev().find(|&place| candidates[place].pivot >= 0.01 * largest.min(1.0)).unwrap_or(last)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_passes_candidates_until_the_row_is_repaired() {
        let candidate = |variable: u32| Candidate { variable, pivot: 1.0, ratio: variable.into(), reach: 1.0 };
        let mut candidates: Vec<_> = (0..20).rev().map(candidate).collect();
        assert_eq!(choose(&mut candidates, 6.5, &mut 0), Some(6));
        assert!(candidates[6].variable == 6 && candidates[..6].iter().all(|it| it.variable < 6));
        assert_eq!(choose(&mut candidates, 20.5, &mut 0), None);
    }
}
