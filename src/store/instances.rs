//! The instances that the eager rules have, packed, so that they can be loaded into another engine without a join.
//!
//! An instance is a few numbers: rows and terms. A join changes those by small steps, so each is stored as its difference
//! to the one before it in its column, in groups of seven bits (LEB128). That takes little more than a byte.

use std::ops::Range;
use std::sync::Arc;

use crate::base::Buffer;

/// Instances of one rule that were found together.
#[derive(Clone)]
struct Batch {
    rule: usize,
    count: u64,
    bytes: Range<usize>,
}

/// Solvers share them until one adds some.
#[derive(Clone, Default)]
pub(crate) struct Instances {
    bytes: Arc<Buffer<u8>>,
    batches: Arc<Buffer<Batch>>,
    /// So many batches are from groundings that have come to their end.
    settled: usize,
}

impl Instances {
    pub fn add(&mut self, rule: usize, packer: &Packer) {
        if packer.count > 0 {
            let start = self.bytes.len();
            Arc::make_mut(&mut self.bytes).extend_from_slice(&packer.bytes);
            Arc::make_mut(&mut self.batches).push(Batch { rule, count: packer.count, bytes: start..self.bytes.len() });
        }
    }

    /// To be called at the end of a grounding. `place` gives the numbers that its rules have in the whole program.
    pub fn settle(&mut self, place: impl Fn(usize) -> usize) {
        if self.settled < self.batches.len() {
            Arc::make_mut(&mut self.batches)[self.settled..]
                .iter_mut()
                .for_each(|batch| batch.rule = place(batch.rule));
            self.settled = self.batches.len();
        }
    }

    /// Keeps the settled instances of the rules that get a place, in the order of those places.
    pub fn rearrange(&mut self, place: impl Fn(usize) -> Option<usize>) {
        let moved = |batch: &Batch| Some(Batch { rule: place(batch.rule)?, ..batch.clone() });
        let mut batches: Buffer<Batch> = self.batches[..self.settled].iter().filter_map(moved).collect();
        batches.sort_by_key(|batch| batch.rule);
        if 2 * batches.iter().map(|batch| batch.bytes.len()).sum::<usize>() < self.bytes.len() {
            let mut bytes = Buffer::default();
            for batch in batches.iter_mut() {
                let start = bytes.len();
                bytes.extend_from_slice(&self.bytes[batch.bytes.clone()]);
                batch.bytes = start..bytes.len();
            }
            self.bytes = Arc::new(bytes);
        }
        self.settled = batches.len();
        self.batches = Arc::new(batches);
    }

    /// The rule of a settled batch, and its instances.
    pub fn batch(&self, number: usize) -> Option<(usize, Unpacker)> {
        let batch = self.batches[..self.settled].get(number)?;
        let bytes = Arc::clone(&self.bytes);
        Some((batch.rule, Unpacker { bytes, next: batch.bytes.start, left: batch.count, last: Vec::new() }))
    }

    pub fn memory(&self) -> usize {
        self.bytes.memory() + self.batches.memory()
    }
}

/// Writes a batch: first some lists that say what its columns are, and then the instances.
#[derive(Default)]
pub(crate) struct Packer {
    bytes: Buffer<u8>,
    count: u64,
    last: Vec<u32>,
}

impl Packer {
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn list(&mut self, numbers: &[u32]) {
        debug_assert_eq!(self.count, 0);
        write(numbers.len() as u32, &mut self.bytes);
        numbers.iter().for_each(|&number| write(number, &mut self.bytes));
    }

    pub fn set_width(&mut self, width: usize) {
        self.last = vec![0; width];
    }

    #[inline]
    pub fn instance(&mut self, cells: impl Iterator<Item = u32>) {
        self.count += 1;
        for (cell, last) in cells.zip(&mut self.last) {
            let step = cell.wrapping_sub(std::mem::replace(last, cell)).cast_signed();
            write((step << 1 ^ step >> 31).cast_unsigned(), &mut self.bytes);
        }
    }
}

#[inline]
fn write(mut number: u32, bytes: &mut Buffer<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Reads a batch in the order in which it was written.
pub(crate) struct Unpacker {
    bytes: Arc<Buffer<u8>>,
    next: usize,
    left: u64,
    last: Vec<u32>,
}

impl Unpacker {
    pub fn list(&mut self) -> Vec<u32> {
        (0..self.read()).map(|_| self.read()).collect()
    }

    pub fn set_width(&mut self, width: usize) {
        self.last = vec![0; width];
    }

    #[inline]
    pub fn instance(&mut self) -> Option<&[u32]> {
        self.left = self.left.checked_sub(1)?;
        for column in 0..self.last.len() {
            let folded = self.read();
            self.last[column] = self.last[column].wrapping_add(folded >> 1 ^ (folded & 1).wrapping_neg());
        }
        Some(&self.last)
    }

    #[inline]
    fn read(&mut self) -> u32 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.bytes[self.next];
            self.next += 1;
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed(instances: &[[u32; 2]]) -> Packer {
        let mut packer = Packer::default();
        packer.list(&[300, 0]);
        packer.set_width(2);
        instances.iter().for_each(|cells| packer.instance(cells.iter().copied()));
        packer
    }

    fn unpacked(kept: &Instances) -> Vec<(usize, Vec<u32>)> {
        let read = |(rule, mut unpacker): (usize, Unpacker)| {
            assert_eq!(unpacker.list(), [300, 0]);
            unpacker.set_width(2);
            (rule, std::iter::from_fn(|| unpacker.instance().map(<[u32]>::to_vec)).flatten().collect())
        };
        (0..).map_while(|number| kept.batch(number)).map(read).collect()
    }

    #[test]
    fn any_numbers_come_back_and_small_steps_take_a_byte() {
        let (wild, mut kept) = ([[u32::MAX, 0], [0, 1 << 31], [127, 128], [1 << 31, u32::MAX]], Instances::default());
        kept.add(0, &packed(&wild));
        kept.settle(|rule| rule + 5);
        assert_eq!(unpacked(&kept), [(5, wild.concat())]);

        let tame: Vec<_> = (0..1000).map(|step| [step, 1000 - step]).collect();
        assert!(packed(&tame).bytes.len() < 2010);
    }

    #[test]
    fn rearranging_frees_lost_and_unsettled_batches_and_leaves_a_copy_alone() {
        let mut kept = Instances::default();
        [(0, 1), (1, 500), (2, 2)].into_iter().for_each(|(rule, count)| kept.add(rule, &packed(&vec![[7, 9]; count])));
        kept.settle(|rule| rule);
        kept.add(2, &packed(&[[1, 1]]));
        let copy = kept.clone();
        kept.rearrange(|rule| (rule != 1).then(|| 2 - rule));

        assert_eq!(unpacked(&kept), [(0, vec![7, 9, 7, 9]), (2, vec![7, 9])]);
        assert!(kept.bytes.len() < 20);
        assert_eq!(unpacked(&copy).len(), 3);
    }
}
