//! Keeping one's place, so that a call that the meter has stopped goes on when it is made again.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::error::Result;

/// The place in a fixed sequence of loops.
#[derive(Clone, Copy, Default)]
pub(crate) struct Checkpoint {
    finished: u32,
    item: usize,
}

/// Runs that sequence, leaving out what has been done. A step that fails is taken again, so it must either fail before
/// it changes anything, or keep a place of its own.
pub(crate) struct Passes<'a> {
    checkpoint: &'a mut Checkpoint,
    reached: u32,
}

impl Checkpoint {
    pub fn resume(&mut self) -> Passes<'_> {
        Passes { checkpoint: self, reached: 0 }
    }
}

impl Passes<'_> {
    /// Takes steps, numbered from 0, until one says that there are no more.
    #[inline]
    pub fn repeat(&mut self, mut step: impl FnMut(usize) -> Result<bool>) -> Result<()> {
        self.reached += 1;
        if self.reached > self.checkpoint.finished {
            while step(self.checkpoint.item)? {
                self.checkpoint.item += 1;
            }
            *self.checkpoint = Checkpoint { finished: self.reached, item: 0 };
        }
        Ok(())
    }

    #[inline]
    pub fn each(&mut self, count: usize, mut step: impl FnMut(usize) -> Result<()>) -> Result<()> {
        self.repeat(|item| if item < count { step(item).map(|()| true) } else { Ok(false) })
    }

    pub fn once(&mut self, mut step: impl FnMut() -> Result<()>) -> Result<()> {
        self.repeat(|_| step().map(|()| false))
    }
}

/// The places of questions that were stopped. They hold only for as long as the state `M` that they were asked in.
pub(crate) struct Stopped<M, K, T> {
    moment: M,
    places: FxHashMap<K, T>,
}

impl<M: Default, K, T> Default for Stopped<M, K, T> {
    fn default() -> Self {
        Self { moment: M::default(), places: FxHashMap::default() }
    }
}

impl<M: PartialEq, K: Eq + Hash, T> Stopped<M, K, T> {
    pub fn keep(&mut self, moment: M, question: K, place: T) {
        self.move_to(moment);
        self.places.insert(question, place);
    }

    #[inline]
    pub fn take(&mut self, moment: M, question: impl FnOnce() -> K) -> Option<T> {
        if self.places.is_empty() {
            return None;
        }
        self.move_to(moment);
        self.places.remove(&question())
    }

    #[inline]
    pub fn clear(&mut self) {
        if !self.places.is_empty() {
            self.places.clear();
        }
    }

    fn move_to(&mut self, moment: M) {
        if self.moment != moment {
            self.moment = moment;
            self.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits::meter::Stop;

    #[test]
    fn every_step_is_taken_once_however_often_it_is_stopped() {
        let (mut checkpoint, mut taken, mut attempts) = (Checkpoint::default(), Vec::new(), 0);
        let mut run = || {
            let mut step = |item| {
                attempts += 1;
                if attempts % 2 == 1 {
                    return Err(Stop::Time.into());
                }
                taken.push(item);
                Ok(())
            };
            let mut passes = checkpoint.resume();
            passes.each(3, &mut step)?;
            passes.once(|| step(7))?;
            passes.each(2, &mut step)
        };
        while run().is_err() {}
        assert_eq!(taken, [0, 1, 2, 7, 0, 1]);
    }

    #[test]
    fn a_place_is_lost_with_its_moment() {
        let mut stopped = Stopped::default();
        stopped.keep(1, 'a', 10);
        stopped.keep(1, 'b', 20);
        assert_eq!([stopped.take(1, || 'a'), stopped.take(2, || 'b'), stopped.take(1, || 'b')], [Some(10), None, None]);
    }
}
