//! Disjoint sets of numbers.

#[derive(Default)]
pub(crate) struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size).collect() }
    }

    /// Adds so many numbers, each in a set of its own, and gives the first.
    pub fn add(&mut self, count: usize) -> usize {
        let first = self.parents.len();
        self.parents.extend(first..first + count);
        first
    }

    /// The least member of the set.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn unite(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        self.parents[one.max(other)] = one.min(other);
    }
}
