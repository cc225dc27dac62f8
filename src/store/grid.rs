//! Finding rows by arithmetic instead of hashing.
//!
//! Many relations fill a good part of a box: things by cabinets, nodes by nodes. An array with a cell for each point of
//! the box is then no larger than a hash table, and a look-up in it touches one cache line rather than three.

use smallvec::SmallVec;

use crate::base::Buffer;
use crate::symbol::Symbol;

const EMPTY: u32 = 0;

#[derive(Clone, Copy)]
struct Axis {
    /// The bits of the first symbol, and how many of its kind follow.
    first: u32,
    extent: u32,
    stride: usize,
}

impl Axis {
    /// Integers are odd and other symbols even, so one of the wrong kind comes out far beyond the extent.
    #[inline(always)]
    fn offset(self, symbol: Symbol) -> u32 {
        symbol.bits().wrapping_sub(self.first).rotate_right(1)
    }
}

#[derive(Clone, Default)]
pub(super) struct Grid {
    axes: Vec<Axis>,
    /// The number of the row at each point, plus one.
    cells: Buffer<u32>,
}

/// The least and the greatest symbol in each column, and the bits in which its symbols differ.
#[derive(Clone, Default)]
pub(super) struct Bounds(SmallVec<[(i32, i32, u32); 3]>);

impl Bounds {
    #[inline]
    pub fn include(&mut self, row: &[Symbol]) {
        if self.0.is_empty() {
            self.0.extend(row.iter().map(|symbol| (symbol.bits().cast_signed(), symbol.bits().cast_signed(), 0)));
        }
        for ((least, greatest, mixed), symbol) in self.0.iter_mut().zip(row) {
            let bits = symbol.bits().cast_signed();
            (*least, *greatest, *mixed) =
                (bits.min(*least), bits.max(*greatest), *mixed | (bits ^ *least).cast_unsigned());
        }
    }
}

impl Grid {
    /// An empty grid over the bounds, if that takes at most `most` cells. Its cells run along the `inner` column. An
    /// axis that the `outgrown` grid had too little of gets room to grow.
    pub fn new(bounds: &Bounds, inner: usize, outgrown: &Self, most: usize) -> Option<Self> {
        let mut axes = Vec::new();
        for (column, &(least, greatest, mixed)) in bounds.0.iter().enumerate() {
            let mut axis = Axis { first: least.cast_unsigned(), extent: greatest.abs_diff(least) / 2 + 1, stride: 0 };
            if let Some(&old) = outgrown.axes.get(column) {
                let passes = |bound: i32| u32::from(old.offset(Symbol::from_bits(bound.cast_unsigned())) >= old.extent);
                let (below, above) =
                    (passes(least) * axis.extent.min(1 << 29), passes(greatest) * axis.extent.min(1 << 29));
                let grown = Axis {
                    first: axis.first.wrapping_sub(below.wrapping_mul(2)),
                    extent: axis.extent.checked_add(below + above)?,
                    ..axis
                };
                axis = if below + above == 0 { old } else { grown };
            }
            axes.push(Some(axis).filter(|_| mixed & 1 == 0)?);
        }
        let mut volume = 1usize;
        for column in [inner].into_iter().chain((0..axes.len()).rev().filter(|&column| column != inner)) {
            let axis = axes.get_mut(column)?;
            axis.stride = volume;
            volume = volume.checked_mul(axis.extent as usize).filter(|&volume| volume <= most)?;
        }
        Some(Self { axes, cells: Buffer::filled(EMPTY, volume) })
    }

    #[inline(always)]
    fn point(&self, row: &[Symbol]) -> Option<usize> {
        let mut point = 0;
        for (axis, &symbol) in self.axes[..row.len()].iter().zip(row) {
            let offset = axis.offset(symbol);
            if offset >= axis.extent {
                return None;
            }
            point += offset as usize * axis.stride;
        }
        Some(point)
    }

    #[inline(always)]
    pub fn find(&self, row: &[Symbol]) -> Option<u32> {
        self.cells[self.point(row)?].checked_sub(1)
    }

    /// Tells whether the row is within the grid.
    #[inline]
    pub fn set(&mut self, row: &[Symbol], number: u32) -> bool {
        self.point(row).map(|point| self.cells[point] = number + 1).is_some()
    }

    pub fn clear(&mut self, row: &[Symbol]) {
        self.point(row).into_iter().for_each(|point| self.cells[point] = EMPTY);
    }

    /// Lengthens the axis with the longest stride, if the row is not far beyond its end. That moves no cell.
    pub fn extend_to(&mut self, row: &[Symbol], most: usize) -> bool {
        let outermost = (0..self.axes.len())
            .max_by_key(|&column| (self.axes[column].stride, self.axes[column].extent))
            .unwrap_or(0);
        let within = |(column, axis): (usize, &Axis)| {
            u64::from(axis.offset(row[column])) < u64::from(axis.extent) << u32::from(column == outermost)
        };
        let fits = self.axes.iter().enumerate().all(within) && 2 * self.cells.len() <= most;
        if fits {
            // An eighth at a time, so that no call spends long on clearing cells.
            let axis = &mut self.axes[outermost];
            axis.extent = (axis.offset(row[outermost]) + 1)
                .max(axis.extent + (axis.extent / 8).min(((1 << 20) / axis.stride) as u32));
            self.cells.resize(axis.extent as usize * axis.stride, EMPTY);
        }
        fits
    }

    pub fn memory(&self) -> usize {
        self.cells.memory()
    }
}
