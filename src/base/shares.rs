//! Dividing work among rivals, in favour of those that have lately gained most for it. None is ever starved.

/// A gain is a part of the gap. A pace at which closing it would take this many times the work so far earns no favour.
const SLOWEST: f64 = 100.0;
/// A turn that names all the guessed atoms is charged this many times all the work so far.
const BURDEN: u64 = 30;

/// What a turn costs later ones, if it has made lazy rules name `named` of the guessed `atoms`, since each has to decide
/// them. `spent` is the work of all turns so far.
pub(crate) fn burden(named: usize, atoms: usize, spent: u64) -> u64 {
    debug_assert!(named <= atoms);
    (BURDEN * spent / atoms.max(1) as u64) * named as u64
}

#[derive(Clone, Copy, Default)]
struct Account {
    /// The work so far, each part divided by the share at its time.
    clock: f64,
    /// Sums in which old parts have faded.
    gain: f64,
    work: f64,
    /// A share on top of what its gains earn.
    favour: f64,
}

impl Account {
    fn rate(&self) -> f64 {
        self.gain / self.work.max(1.0)
    }
}

pub(crate) struct Shares {
    accounts: Vec<Account>,
    /// What is left of a rival's past after each of its turns.
    retention: f64,
    /// The share of one that gains nothing. The best has one more.
    least: f64,
    /// All work so far.
    total: f64,
}

impl Shares {
    pub fn new(rivals: usize, retention: f64, least: f64) -> Self {
        Self { accounts: vec![Account::default(); rivals], retention, least, total: 0.0 }
    }

    /// Whose turn it is, among those that can take one.
    pub fn next(&mut self, is_able: impl Fn(usize) -> bool) -> Option<usize> {
        let able = (0..self.accounts.len()).filter(|&rival| is_able(rival));
        let next = able.min_by(|&left, &right| self.accounts[left].clock.total_cmp(&self.accounts[right].clock))?;
        // One that is unable saves nothing up.
        let now = self.accounts[next].clock;
        self.accounts.iter_mut().for_each(|account| account.clock = account.clock.max(now));
        Some(next)
    }

    /// Gives a rival a further share, for work whose gain is still to come.
    pub fn favour(&mut self, rival: usize, share: f64) {
        self.accounts[rival].favour = share;
    }

    pub fn record(&mut self, rival: usize, work: u64, gain: f64) {
        let account = &mut self.accounts[rival];
        account.gain = account.gain * self.retention + gain;
        account.work = account.work * self.retention + work as f64;
        self.total += (work + 1) as f64;
        let best = self.accounts.iter().map(Account::rate).fold(1.0 / (SLOWEST * self.total), f64::max);
        let account = &mut self.accounts[rival];
        account.clock += (work + 1) as f64 / (self.least + account.favour + account.rate() / best);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_one_that_gains_gets_most_turns_but_not_all() {
        let (mut shares, mut turns) = (Shares::new(2, 0.5, 0.25), [0, 0]);
        for _ in 0..600 {
            let rival = shares.next(|_| true).unwrap();
            shares.record(rival, 100, rival as f64);
            turns[rival] += 1;
        }
        assert_eq!(turns, [100, 500]);
    }

    #[test]
    fn one_that_names_atoms_waits_for_its_next_turn() {
        assert_eq!([burden(0, 0, 1000), burden(0, 100, 1000), burden(10, 100, 1000)], [0, 0, 3000]);
        let mut shares = Shares::new(2, 0.5, 0.25);
        shares.record(0, 99 + burden(10, 100, 1000), 0.0);
        let waited = (0..).take_while(|_| {
            let rival = shares.next(|_| true).unwrap();
            shares.record(rival, 99, 0.0);
            rival == 1
        });
        assert_eq!(waited.count(), 31);
    }
}
