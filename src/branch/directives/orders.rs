//! The order of a ranking's entries for one cursor, where a priority such as `X*Y` allows no order that suits all.
//!
//! An order takes four bytes an entry, where a cursor for each entry would take fifty times that. And many cursors turn
//! out to need the same one.

use std::cmp::Reverse;
use std::ops::Range;

use super::ranking::Ranking;
use crate::base::Buffer;
use crate::program::{Expr, Operand};
use crate::store::Database;
use crate::symbol::Symbol;

/// How many of the latest orders are tried before a new one is made.
const MOST_TRIED: usize = 4;

#[derive(Default)]
pub(super) struct Orders {
    /// The places of the entries, best first, for one order after the other.
    places: Buffer<u32>,
    ranges: Buffer<Range<usize>>,
    priorities: Buffer<Option<(i64, i64)>>,
}

impl Orders {
    /// The number of an order that sorts the ranking by the priority, given the other variables in `slots`.
    pub fn find(&mut self, ranking: &Ranking, priority: &[Expr; 2], slots: &mut [Symbol], db: &mut Database) -> u32 {
        self.priorities.clear();
        while ranking.bind(self.priorities.len() as u32, slots) {
            let mut evaluator = db.evaluator(slots);
            self.priorities.push(match (evaluator.operand(&priority[0]), evaluator.operand(&priority[1])) {
                (Ok(Operand::Integer(level)), Ok(Operand::Integer(weight))) => Some((level, weight)),
                _ => None,
            });
        }
        db.meter.work += 2 * self.priorities.len() as u64;
        let rank = |&place: &u32| Reverse(self.priorities[place as usize]);
        let suits = |&order: &usize| {
            let places = &self.places[self.ranges[order].clone()];
            places.len() == self.priorities.len() && places.is_sorted_by_key(rank)
        };
        if let Some(order) = (0..self.ranges.len()).rev().take(MOST_TRIED).find(suits) {
            return order as u32;
        }
        let start = self.places.len();
        self.places.extend(0..self.priorities.len() as u32);
        self.places[start..].sort_by_key(rank);
        self.ranges.push(start..self.places.len());
        self.ranges.len() as u32 - 1
    }

    /// The ranking's place of the entry that an order has at this one.
    #[inline]
    pub fn place(&self, order: u32, place: u32) -> Option<u32> {
        self.places[self.ranges[order as usize].clone()].get(place as usize).copied()
    }

    pub fn mark(&self) -> u32 {
        self.ranges.len() as u32
    }

    pub fn restore(&mut self, mark: u32) {
        self.ranges.truncate(mark as usize);
        self.places.truncate(self.ranges.last().map_or(0, |range| range.end));
    }

    pub fn memory(&self) -> usize {
        self.places.memory() + self.ranges.memory() + self.priorities.memory()
    }
}
