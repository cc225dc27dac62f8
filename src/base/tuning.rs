//! The thresholds that steer a solver, each with its default, its reason, and a range for tests.
//!
//! No value in a range changes the answer sets. Tests draw the whole table at random, so that tiny programs meet the
//! techniques that are meant for large ones, and no other code asks whether it is being tested.

use std::ops::RangeInclusive;

use super::random::Random;

/// Each order of magnitude within the range is about as likely as any other.
fn draw(range: RangeInclusive<u64>, random: &mut Random) -> u64 {
    let width = range.end() - range.start();
    let bits = random.below((u64::BITS - width.leading_zeros()) as usize + 1);
    range.start() + random.below((1 << bits).min(width + 1) as usize) as u64
}

macro_rules! tuning {
    ($($(#[$reason:meta])+ $name:ident: $kind:ty = $default:expr, $range:expr;)*) => {
        #[derive(Debug, PartialEq)]
        pub(crate) struct Tuning {
            $($(#[$reason])+ pub $name: $kind,)*
        }

        impl Default for Tuning {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl Tuning {
            pub fn drawn(seed: u64) -> Self {
                let mut random = Random::new(seed);
                Self { $($name: draw($range, &mut random) as $kind,)* }
            }
        }
    };
}

tuning! {
    // Compiling and joins
    /// At 0, a long body is split wherever that is possible, and otherwise only where it pays.
    weighs_splits: u64 = 1, 0..=1;
    /// A relation of facts with no more rows is copied rather than patched.
    most_copied_rows: u32 = 1 << 8, 0..=4;
    /// A patch that has grown large is merged into its table at every so many rows.
    rows_per_merged_patch: u32 = 1, 1..=8;
    /// A search of no more rows is not worth an interval.
    fewest_confined_rows: f64 = 16.0, 0..=1;
    /// With more premises than this, no plan is tried out to its end.
    longest_foreseen_body: usize = 16, 0..=16;

    // Regimes
    /// The work that a stratum or constraint may take at first.
    guided_budget: u64 = 3 << 16, 1..=400;
    /// Without directives, a search is less likely to get through without conflicts.
    unguided_budget: u64 = 1 << 21, 1..=400;
    /// With integers much is eager anyway, and a promotion would ground all of that again.
    numeric_budget: u64 = 1 << 24, 1..=400;
    /// After a promotion it may take this many times the work of the search before, up to a limit.
    budget_growth: u64 = 3, 1..=4;
    /// A unit of work in a search with conflicts takes about this many times as long as one of grounding. That counts
    /// only for the first so many units, since a large promotion loses much if the search was nearly done.
    price_of_conflicts: u64 = 4, 1..=16;
    /// The units of work that count so dearly.
    most_priced_work: u64 = 1 << 20, 0..=1000;
    /// Justifying goals is progress, so it may take this many times what grounding would.
    searching_patience: u64 = 1, 0..=4;
    /// An optimiser finds no better model during a promotion, so it must have gone without one for this many times the work
    /// of the last grounding.
    improving_patience: u64 = 2, 0..=1;
    /// Without directives it does not wait for that once it has done the work that the promotion needs, if that is less
    /// than this. Small gains can go on for ever, and the relaxation and the local searches read only eager rules. For a
    /// larger promotion, it must have done as much work as that is expected to take.
    most_interrupting_work: u64 = 1 << 26, 0..=1000;
    /// That is the estimate for the first lazy rule, times the number of lazy rules up to this.
    most_estimated_rules: u64 = 8, 0..=2;
    /// With integers much has to be eager. If a stratum or a constraint then takes more than this, atoms and lazy rules
    /// may do better. Where there are directives, that is more likely.
    integer_budget: u64 = 1 << 27, 100_000..=400_000;
    /// The same where there are directives, which make that more likely.
    guided_integer_budget: u64 = 1 << 23, 100_000..=400_000;
    /// Costs that have had to be listed, to see their signs, go back to lazy rules if that took this many budgets. Below
    /// that, the first promotion would list them again.
    budgets_before_reopening: u64 = 4, 0..=2;
    /// A promotion is also made whenever the work is a multiple of this, however well the search is doing.
    work_per_idle_promotion: u64 = u64::MAX, 3..=12;
    /// Likewise an engine that could be added to is dropped, and the instances are loaded into a new one.
    work_per_idle_reload: u64 = u64::MAX, 2..=7;
    /// A search that finds what it wants gains nothing from a screen, so that is used only after some have failed.
    failures_unscreened: u32 = 8, 0..=2;
    /// The conflicts before a sweep through the named atoms begins.
    first_swept_conflict: u64 = 100, 0..=2;
    /// The instances that the sweep may look at for each further conflict.
    swept_per_conflict: u64 = 2000, 8..=64;
    /// The work of the search that pays for one instance.
    work_per_swept_instance: u64 = 16, 1..=2;
    /// At 0, the sweep suspects an endless chain of atoms as soon as a failed goal would.
    sweeps_thoroughly: u64 = 1, 0..=0;
    /// A constraint with no more instances than this gains nothing from recording.
    few_explained_instances: u64 = 4096, 0..=1;
    /// The budget of a program that grows step by step, which it can do in place only while no rule is lazy.
    stepped_budget: u64 = 1 << 28, 100..=1 << 20;
    /// The first budget is at least this much for each atom in the rules, since laziness saves nothing on a ground rule.
    budget_per_written_atom: u64 = 256, 0..=4;

    // Translating rules
    /// A definition with this many alternatives is wide.
    fewest_wide_alternatives: usize = 8, 2..=4;
    /// From this many bounds on one sum, they share an integer variable.
    fewest_shared_bounds: usize = 16, 3..=4;
    /// That also takes so many terms in all, if each bound had a copy.
    fewest_copied_terms: usize = 1000, 0..=8;
    /// Up to this many literals, "at most one" propagates faster as clauses than as a counter.
    most_paired_literals: usize = 10, 0..=10;
    /// A linear constraint becomes a counter once its conflicts have had this many literals for each variable of that.
    blame_per_counted_term: u64 = 1, 0..=1;
    /// A narrower counter says little that the constraint does not.
    fewest_cells_per_term: u64 = 2, 0..=1;
    /// A test for equality between variables with up to so many values in common is also stated for each of those.
    most_tied_values: i64 = 32, 0..=32;

    // Search
    /// The conflicts for which the values that the host starts from are tried first.
    hint_patience: u64 = 1000, 1000..=1000;
    /// The conflicts after which a question about a range is put off in the first round.
    range_patience: u64 = 200, 1..=4;
    /// In a search for consequences, conflicts count only once it has taken this many times the work of its easiest model.
    /// In a large problem, a few conflicts cost less than one more model.
    descents_before_struggle: u64 = 3, 0..=3;
    /// The conflicts without a decision after which a promotion or a restart waits no longer.
    longest_streak: u64 = 30, 1..=4;
    /// A bound that one round of propagation has raised this often is creeping.
    creeping_repeats: u32 = 32, 1..=2;
    /// The conflicts before the first round of probing. Later pauses grow slowly.
    conflicts_per_probing: u64 = 1000, 0..=2;
    /// A round takes this part of the work since the last. Probing gets more while it finds something, up to a limit.
    probing_part: u64 = 40, 1..=40;
    /// The same for vivifying learned clauses.
    vivifying_part: u64 = 15, 1..=15;
    /// The same for the phases that propagators suggest.
    suggesting_part: u64 = 2, 1..=4;
    /// The clauses are simplified once, when the search has taken this much work for each, unless they are too many to do
    /// between two looks at the limits.
    work_per_simplified_clause: u64 = 100, 0..=1;
    /// The conflicts after which a search has shown that it is worth further threads.
    conflicts_before_threads: u64 = 200, 1..=2;
    /// How often propagators may raise bounds in turns without assigning a literal. Beyond that they are creeping.
    most_quiet_rounds: u32 = 1000, 1..=20;
    /// So many variables of earlier requests are not worth collecting.
    spare_temporaries: u64 = 64, 0..=2;
    /// Nor is one more for each so many variables and learned nogoods.
    size_per_temporary: u64 = 32, 32..=1024;
    /// A grounding that has taken less work is not kept for the other solvers of its program.
    least_shared_work: u64 = 1 << 20, 0..=1;
    /// Models share a table of all shown terms once they have listed so many times its size.
    listings_before_table: usize = 2, 0..=2;
    /// The work for which models that nobody reads are counted at one go.
    counting_stretch: u64 = 1 << 14, 1..=100;
    /// In an enumeration, a last decision that implies this many times as much as the mean is better made earlier.
    heavy_level: usize = 4, 0..=4;
    /// The conflicts of the first stable mode and of the first focused one. Later ones grow.
    first_mode_length: u64 = 1000, 1..=20;
    /// The unit of the conflicts between two restarts in the stable mode.
    stable_interval: u64 = 100, 1..=100;
    /// The unit of the conflicts between two resets of the phases.
    rephasing_interval: u64 = 1000, 1..=1000;
    /// The conflicts between two reductions of the learned clauses.
    reduction_interval: u64 = 300, 1..=300;
    /// They grow by this many times the root of all conflicts so far, at least and at most.
    least_reduction_growth: u64 = 3, 1..=3;
    /// Where few clauses are given, propagation spends its time in the learned ones, so fewer of those pay.
    most_reduction_growth: u64 = 8, 3..=8;
    /// The factor is the root of the given clauses, divided by this.
    given_per_reduction_growth: u64 = 16, 1..=16;

    // Optimisation
    /// The conflicts that a larger step of the descent may take at least.
    descent_patience: u64 = 300, 1..=4;
    /// The work that shrinking cores may take beyond its part, for each core.
    shrinking_credit: i64 = 2000, 0..=2000;
    /// The conflicts that one attempt to shrink a core may take.
    shrinking_conflicts: u64 = 30, 0..=30;
    /// The conflicts that the search of a neighbourhood may take at first.
    neighbourhood_patience: f64 = 60.0, 2..=4;
    /// The work of a method's shortest turn.
    shortest_turn: u64 = 20_000, 1..=200;
    /// A turn also has room for a few passes over the variables: this much work for each.
    turn_per_variable: u64 = 10, 0..=2;
    /// A turn takes at least this part of the work so far.
    turns: u64 = 40, 2..=8;
    /// A descent whose conflicts come after no more decisions than this has a tree that can be searched to its end.
    shallow_depth: f64 = 32.0, 1..=32;
    /// The further share that it then claims, beside the one of the method that gains most.
    shallow_share: f64 = 3.0, 0..=3;
    /// The further share of its attempts for the phases under which the tree is shallowest, beside 1 for others.
    shallowest_phases_share: f64 = 12.0, 0..=12;
    /// The further share that cores claim just after they have settled a level, or when one more may settle it.
    proving_share: f64 = 3.0, 0..=3;

    // Local search
    /// The work that a local search does between two looks at the limits.
    local_stretch: u64 = 1 << 17, 50..=5000;
    /// The work of its first turn towards a first model. Each later turn is longer.
    first_opening: u64 = 1 << 22, 50..=5000;
    /// But no more than this for each variable, since the engine soon settles a small problem.
    opening_per_variable: u64 = 1 << 11, 1..=1 << 11;
    /// The conflicts before a local search is asked for a first model. Reading the problem would cost more than most
    /// searches that end sooner.
    first_opening_conflict: u64 = 50, 0..=2;
    /// Or the work for each variable, since a descent can be slow without any conflict.
    head_start_per_variable: u64 = 32, 0..=32;
    /// Where all sums are counts, learning does better than local search more often. So it goes first, and gets this many
    /// times the work.
    precedence_with_counts: u64 = 5, 1..=2;
    /// A problem with costs that is no larger is quick to read, so a search that builds a sensible answer goes first.
    most_variables_built: usize = 1 << 14, 0..=1000;
    /// The conflicts that the engine may take to complete a candidate.
    completion_patience: u64 = 100, 1..=100;
    /// The bytes of the problem that Feasibility Jump reads in the time of a unit of work.
    bytes_read_per_work: u64 = 8, 8..=1000;
    /// It restarts when it has followed each wire so many times in vain, or a power of two times that.
    jump_patience: u64 = 250, 1..=100;
    /// The work of a search on sequences between two candidates, for each node and wire of the problem's circuit. The
    /// engine takes about one unit for each to complete a candidate.
    proposal_pause: u64 = 4, 0..=4;

    // Scheduling
    /// The conflicts before the search for a first model has machines propagated as wholes. An optimiser always has.
    first_machine_conflict: u64 = 50, 0..=1;
    /// For every so many looks at a machine that have come to nothing, one more is skipped between two.
    idle_looks_per_skip: u32 = 8, 1..=100;

    // The linear relaxation
    /// It is made at one go, so a problem with more variables and terms has none.
    largest_relaxation: usize = 1 << 20, 1 << 20..=1 << 20;
    /// The work for each of those before it is made, so that an easy problem does not pay for it.
    work_before_relaxation: u64 = 20, 0..=0;
    /// As a method it waits for so much more, which is what its first attempt takes.
    work_before_bounding: u64 = 20, 0..=0;
    /// The work that it may take without a gain before it begins to pause, beside some for each of those.
    relaxation_credit: u64 = 1 << 20, 1..=1 << 20;
    /// The work of the simplex between two looks at the limits.
    simplex_stretch: usize = 1 << 17, 1..=2000;
    /// Without costs, it takes a sum of so many terms to be worth making.
    fewest_relaxed_terms: usize = 8, 1..=3;
    /// Without costs, the conflicts before each burst of its work.
    conflicts_per_burst: u64 = 10, 0..=1;
    /// The conflicts that the search of one of its neighbourhoods may take.
    dive_patience: u64 = 100, 0..=8;

    // Symmetry
    /// The conflicts of a request before it looks for symmetries.
    first_symmetric_conflict: u64 = 500, 0..=1;
    /// They are found at one go, so a program with more rows and atoms in its rules has none.
    largest_symmetric_program: usize = 1 << 18, 1 << 18..=1 << 18;
    /// An answer set is compared with its image in so many atoms at most. Later ones seldom get to decide.
    longest_leader_comparison: usize = 100, 1..=100;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draw_reaches_both_ends_of_its_range_and_no_further() {
        let mut random = Random::new(0);
        let drawn: Vec<u64> = (0..2000).map(|_| draw(3..=40, &mut random)).collect();
        assert_eq!((drawn.iter().min(), drawn.iter().max()), (Some(&3), Some(&40)));
    }

    #[test]
    fn the_seed_alone_decides_the_table() {
        assert_eq!(Tuning::drawn(7), Tuning::drawn(7));
        assert_ne!(Tuning::drawn(7), Tuning::drawn(8));
    }
}
