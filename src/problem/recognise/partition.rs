//! Disjoint sets of numbers.

pub(super) struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size).collect() }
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
