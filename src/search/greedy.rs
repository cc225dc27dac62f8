//! Greedy dives for a first model, where long sums are bounded.
//!
//! Learning says little about a budget that hundreds of choices share. So each guessed literal is tried once, to see what
//! it takes from each sum. A dive puts prices on the sums, and rules out the dearest literals first. The sum that runs
//! out first is dearer in the next dive, as in a subgradient method. One dive in four is a sweep instead, which knows no
//! prices. Dives take turns with the ordinary search, and so does the trying, which may be quadratic.
//!
//! Where integers are short, as time is on a long route, the costs often tell what uses them up. So once a first model is
//! slow to come, some dives avoid the costs.

use super::hints::Hints;
use super::opening::Advice;
use super::shown::varying_atoms;
use crate::base::{Buffer, Lit, hash_words};
use crate::engine::{Engine, Sum};
use crate::error::Result;
use crate::ground::guessed_preds;
use crate::program::Compiled;
use crate::store::Database;

/// The conflicts that a dive may take.
const PATIENCE: u64 = 30;
/// The conflicts that a sweep may take, for each dive so far.
const SWEEP_PATIENCE: u64 = 300;
/// The literals that are tried between two looks at the limits.
const BATCH: usize = 16;

/// So many of the longest scarce sums are watched during a dive.
const MOST_WATCHED: usize = 16;

#[derive(Default)]
pub(crate) struct Greedy {
    /// By their numbers, each with its price.
    sums: Vec<(Sum, f64)>,
    watched: Vec<usize>,
    /// The guessed literals and their negations, with how many of `uses` belong to those up to each. `None` at first.
    lits: Option<Buffer<Lit>>,
    ends: Buffer<usize>,
    uses: Buffer<(usize, f64)>,
    /// The work that trying has taken in all, and when the ordinary search last had a turn.
    tried: u64,
    rested_at: u64,
    dive: Option<Dive>,
    dives: u32,
    frugal_dives: u32,
    /// Whether no sum is worth a dive.
    is_sumless: bool,
    /// The work before which no dive begins, and that since the last has ended. That grows.
    next_dive: u64,
    pause: u64,
    /// Whether it has asked for a restart, and is yet to see it.
    has_asked: bool,
    pub is_over: bool,
}

/// What a dive does about the sums that nothing bounds outright. They come in this order, again and again.
#[derive(Clone, Copy)]
enum Manner {
    KeepLow,
    Sweep,
    KeepHigh,
    Ignore,
}

const MANNERS: [Manner; 4] = [Manner::KeepLow, Manner::Sweep, Manner::KeepHigh, Manner::Ignore];

struct Dive {
    hints: Hints,
    began: u64,
    has_priced: bool,
}

/// The negations of the literals that cost something, by their levels, and dearest first.
fn unpaid_costs(engine: &Engine) -> Vec<Lit> {
    let objective = &engine.propagators.objective;
    let mut terms: Vec<_> = (0..objective.priorities.len())
        .flat_map(|level| objective.terms(level).iter().map(move |&(lit, weight)| (level, -weight, !lit)))
        .collect();
    terms.sort_unstable();
    terms.into_iter().map(|term| term.2).collect()
}

impl Greedy {
    /// Is asked before each decision, with propagation complete. `is_at_start` if nothing is decided but assumptions.
    pub fn advise(
        &mut self,
        is_at_start: bool,

        program: &Compiled,
        db: &Database,
        engine: &mut Engine,
    ) -> Result<Advice> {
        let work = engine.cdcl.work();
        if let Some(dive) = &mut self.dive {
            let has_run_out = |&&place: &&usize| {
                engine.propagators.integers.slack(self.sums[place].0.number) < self.sums[place].0.largest
            };
            if !dive.has_priced
                && let Some(&place) = self.watched.iter().find(has_run_out)
            {
                dive.has_priced = true;
                self.sums[place].1 *= 1.0 + 2.0 / f64::from(self.dives + 1);
            }
            if let Some(lit) = dive.hints.next(&engine.cdcl) {
                return Ok(Advice::Decide(lit));
            }
            self.pause = (work - dive.began).max(self.pause + self.pause / 4).max(10 * engine.cdcl.trail.vars() as u64);
            self.next_dive = work + self.pause;
            self.dive = None;
        }
        let conflicts = engine.cdcl.conflicts;
        if work < self.next_dive || conflicts < engine.cdcl.tuning.first_dive_conflict {
            return Ok(Advice::Proceed);
        }
        let has_costs = engine.propagators.integers.vars() > 0 && !engine.propagators.objective.priorities.is_empty();
        let is_frugal = has_costs && conflicts >> self.frugal_dives >= engine.cdcl.tuning.first_frugal_conflict;
        self.is_sumless =
            self.is_sumless || self.lits.is_none() && engine.propagators.integers.sums(&engine.cdcl.trail).is_empty();
        if self.is_sumless && !is_frugal {
            self.is_over = !has_costs;
            return Ok(Advice::Proceed);
        } else if !is_at_start {
            // If something else decides first, a restart is of no use.
            self.is_over = std::mem::replace(&mut self.has_asked, true);
            return Ok(if self.is_over { Advice::Proceed } else { Advice::Restart });
        }
        self.has_asked = false;
        if is_frugal {
            self.frugal_dives += 1;
            let hints = Hints::new(unpaid_costs(engine), conflicts / 3, &engine.cdcl);
            self.dive = Some(Dive { hints, began: work, has_priced: true });
            return Ok(Advice::AskAgain);
        } else if self.lits.is_none() {
            self.begin(program, db, engine);
        }
        let untried: Vec<Lit> = self.lits.iter().flatten().skip(self.ends.len()).take(BATCH).copied().collect();
        untried.iter().try_for_each(|&lit| self.measure(lit, engine))?;
        if untried.is_empty() && self.uses.is_empty() {
            self.is_sumless = true;
        } else if untried.is_empty() {
            let manner = MANNERS[self.dives as usize % MANNERS.len()];
            self.dives += 1;
            let (order, patience) = match manner {
                Manner::Sweep => (self.sweep(), SWEEP_PATIENCE * u64::from(self.dives)),
                _ => (self.order(manner), PATIENCE),
            };
            self.dive = Some(Dive { hints: Hints::new(order, patience, &engine.cdcl), began: work, has_priced: false });
            engine.cdcl.add_work(self.ends.len() as u64);
        } else {
            self.pay_for_trying(work, engine.cdcl.work(), engine.cdcl.tuning.first_trying_stretch);
        }
        Ok(Advice::AskAgain)
    }

    /// Stretches of trying double, and after each the ordinary search gets half as much work.
    fn pay_for_trying(&mut self, began: u64, now: u64, first_stretch: u64) {
        self.tried += now - began;
        let stretch = self.tried - self.rested_at;
        if stretch > first_stretch.max(self.rested_at) {
            (self.rested_at, self.next_dive) = (self.tried, now + stretch / 2);
        }
    }

    fn begin(&mut self, program: &Compiled, db: &Database, engine: &Engine) {
        let priced = |sum: Sum| {
            let price = 1.0 / (sum.slack + 1) as f64;
            (sum, price)
        };
        self.sums = engine.propagators.integers.sums(&engine.cdcl.trail).into_iter().map(priced).collect();
        self.watched = (0..self.sums.len()).filter(|&place| self.sums[place].0.is_scarce).collect();
        self.watched.sort_by_key(|&place| std::cmp::Reverse(self.sums[place].0.length));
        self.watched.truncate(MOST_WATCHED);
        self.lits = Some(
            varying_atoms(guessed_preds(program, db), db).flat_map(|atom| [db.lit(atom), !db.lit(atom)]).collect(),
        );
    }

    fn measure(&mut self, lit: Lit, engine: &mut Engine) -> Result<()> {
        let level = engine.cdcl.trail.level();
        if engine.cdcl.trail.is_unassigned(lit) && engine.cdcl.is_quiet() {
            engine.cdcl.decide(lit);
            engine.propagate()?;
            let place = |number: u32| self.sums.binary_search_by_key(&number, |sum| sum.0.number).ok();
            self.uses.extend(
                engine
                    .propagators
                    .integers
                    .uses(level + 1)
                    .filter_map(|(number, used)| Some((place(number)?, used as f64))),
            );
            engine.backjump(level);
        }
        self.ends.push(self.uses.len());
        Ok(())
    }

    /// The guesses in the order in which they were grounded. A chain of running sums is only tight behind a front that
    /// has no holes, and activities leave holes everywhere. Each sweep tosses other coins for the signs.
    fn sweep(&self) -> Vec<Lit> {
        let pairs = self.lits.iter().flat_map(|lits| lits.chunks(2)).zip(0..);
        pairs.map(|(pair, place)| pair[(hash_words([self.dives, place].into_iter()) >> 20) as usize % 2]).collect()
    }

    /// The negations of the literals that cost something, dearest first.
    fn order(&self, manner: Manner) -> Vec<Lit> {
        let price = |(sum, price): &(Sum, f64)| match (manner, sum.is_upper) {
            _ if sum.is_scarce => *price,
            (Manner::KeepLow, true) | (Manner::KeepHigh, false) => price / 1000.0,
            _ => 0.0,
        };
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let costs = starts.zip(&self.ends).map(|(start, &end)| {
            self.uses[start..end].iter().map(|&(place, used)| used * price(&self.sums[place])).sum()
        });
        let mut dear: Vec<(f64, Lit)> =
            costs.zip(self.lits.iter().flatten().copied()).filter(|entry: &(f64, Lit)| entry.0 > 0.0).collect();
        dear.sort_by(|left, right| right.0.total_cmp(&left.0));
        dear.into_iter().map(|entry| !entry.1).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Var;

    /// Each of three literals takes from one sum: a scarce one, a loose upper one, and a loose lower one.
    fn measured() -> (Greedy, [Lit; 3]) {
        let lits = [1, 2, 3].map(|var| Var(var).lit(true));
        let sum =
            |number, is_scarce, is_upper| (Sum { number, slack: 9, largest: 1, length: 9, is_scarce, is_upper }, 1.0);
        let greedy = Greedy {
            sums: vec![sum(0, true, true), sum(1, false, true), sum(2, false, false)],
            lits: Some(lits.iter().flat_map(|&lit| [lit, !lit]).collect()),
            ends: [1, 1, 2, 2, 3, 3].into_iter().collect(),
            uses: [(0, 1.0), (1, 5.0), (2, 5.0)].into_iter().collect(),
            ..Greedy::default()
        };
        (greedy, lits)
    }

    #[test]
    fn a_dive_rules_out_what_is_scarce_first() {
        let (greedy, [scarce, upper, lower]) = measured();
        assert_eq!(greedy.order(Manner::KeepLow), [!scarce, !upper]);
        assert_eq!(greedy.order(Manner::KeepHigh), [!scarce, !lower]);
        assert_eq!(greedy.order(Manner::Ignore), [!scarce]);
    }

    #[test]
    fn a_frugal_dive_avoids_the_higher_priority_first_and_seeks_rewards() {
        let mut engine = Engine::default();
        let [cheap, dear, reward, high] = crate::cdcl::testing::lits(&mut engine.cdcl);
        engine.propagators.objective.set_priorities(vec![1, 0]);
        for (lit, level, weight) in [(cheap, 1, 2), (dear, 1, 9), (reward, 1, -5), (high, 0, 1)] {
            engine.propagators.objective.add(lit, level, weight, &engine.cdcl.trail);
        }
        assert_eq!(unpaid_costs(&engine), [!high, !dear, reward, !cheap]);
    }

    #[test]
    fn long_trying_gives_way_to_the_ordinary_search() {
        let (mut greedy, mut work, mut pauses) = (Greedy::default(), 0, Vec::new());
        for _ in 0..50 {
            greedy.pay_for_trying(work, work + 10, 95);
            work += 10;
            pauses.extend(greedy.next_dive.checked_sub(work).filter(|&pause| pause > 0));
            work = work.max(greedy.next_dive);
        }
        assert_eq!(pauses, [50, 55, 110]);
    }

    #[test]
    fn a_sweep_decides_each_guess_once_and_in_order() {
        let (greedy, lits) = measured();
        assert!(greedy.sweep().into_iter().map(Lit::var).eq(lits.map(Lit::var)));
    }
}
