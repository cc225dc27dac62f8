//! A quick test that spares most rows of a long list a look-up among a few others.

use super::symbols::Symbol;

/// Has a bit for the first cell of each of the few.
#[derive(Clone, Copy)]
pub(crate) struct Sieve(u64);

impl Sieve {
    pub fn new<'a>(rows: impl Iterator<Item = &'a [Symbol]>) -> Self {
        Self(rows.fold(0, |bits, row| bits | bit(row)))
    }

    /// If not, the row is none of the few.
    #[inline]
    pub fn passes(self, row: &[Symbol]) -> bool {
        bit(row) & !self.0 == 0
    }
}

#[inline]
fn bit(row: &[Symbol]) -> u64 {
    row.first().map_or(0, |first| 1 << (first.bits() >> 1 & 63))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_few_pass_and_most_others_do_not() {
        let rows: Vec<[Symbol; 1]> = (0..640).filter_map(Symbol::from_small).map(|value| [value]).collect();
        let sieve = Sieve::new([&rows[7][..], &rows[300]].into_iter());
        assert!(sieve.passes(&rows[7]) && sieve.passes(&rows[300]));
        assert_eq!(rows.iter().filter(|row| sieve.passes(*row)).count(), 20);
    }
}
