//! Sparse matrices and vectors.

/// A number that is smaller counts as zero.
pub(super) const TINY: f64 = 1e-13;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub index: u32,
    pub value: f64,
}

impl Entry {
    pub fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }
}

/// Rows or columns, one after the other.
#[derive(Clone, Default)]
pub(super) struct Matrix {
    ends: Vec<u32>,
    entries: Vec<Entry>,
}

impl Matrix {
    pub fn lines(&self) -> usize {
        self.ends.len()
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn line(&self, number: usize) -> &[Entry] {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        &self.entries[start as usize..self.ends[number] as usize]
    }

    pub fn push(&mut self, line: impl IntoIterator<Item = Entry>) {
        self.entries.extend(line);
        self.ends.push(self.entries.len() as u32);
    }

    pub fn truncate(&mut self, lines: usize) {
        self.ends.truncate(lines);
        self.entries.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// `lines` is the number that the result has.
    pub fn transposed(&self, lines: usize) -> Self {
        let mut ends = vec![0; lines];
        for entry in &self.entries {
            ends[entry.index as usize] += 1;
        }
        let mut start = 0;
        for end in &mut ends {
            start += std::mem::replace(end, start);
        }
        let mut entries = vec![Entry::default(); self.size()];
        for number in 0..self.lines() {
            for entry in self.line(number) {
                let end = &mut ends[entry.index as usize];
                entries[*end as usize] = Entry::new(number, entry.value);
                *end += 1;
            }
        }
        Self { ends, entries }
    }

    pub fn memory(&self) -> usize {
        self.ends.capacity() * size_of::<u32>() + self.entries.capacity() * size_of::<Entry>()
    }
}

/// Adds a multiple of a sparse vector to a dense one.
#[inline]
pub(super) fn add_multiple(dense: &mut [f64], factor: f64, sparse: &[Entry]) {
    for entry in sparse {
        dense[entry.index as usize] += factor * entry.value;
    }
}

#[inline]
pub(super) fn dot(dense: &[f64], sparse: &[Entry]) -> f64 {
    // Two sums, so that one addition need not wait for the other.
    let pairs = sparse.chunks_exact(2);
    let mut even = pairs.remainder().first().map_or(0.0, |entry| dense[entry.index as usize] * entry.value);
    let mut odd = 0.0;
    for pair in pairs {
        even += dense[pair[0].index as usize] * pair[0].value;
        odd += dense[pair[1].index as usize] * pair[1].value;
    }
    even + odd
}

/// The entries of a dense vector that are not zero.
pub(super) fn nonzeros(dense: &[f64]) -> impl Iterator<Item = Entry> {
    dense.iter().enumerate().filter(|(_, value)| value.abs() > TINY).map(|(index, &value)| Entry::new(index, value))
}
