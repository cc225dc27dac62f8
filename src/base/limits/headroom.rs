//! Many small allocations, such as those of terms. Rust cannot make them fallible, so room is looked for ahead of them.

use super::growth::{MARGIN, expect_room};

#[derive(Default)]
pub(crate) struct Headroom {
    /// The bytes that have been allocated since the last look.
    unchecked: usize,
    terms: usize,
}

impl Headroom {
    /// A term's own allocations, without its arguments or text.
    const TERM: usize = 96;
    /// A term's share of the lists and sets that its receiver may build, sort and copy.
    const LISTED: usize = 64;

    /// To be called before a term is made with this many bytes of arguments or text. Unwinds if room is running out.
    #[inline]
    pub fn make_term(&mut self, bytes: usize) {
        self.terms += 1;
        self.allocate(Self::TERM + bytes);
    }

    /// The same for any other small allocations.
    #[inline]
    pub fn allocate(&mut self, bytes: usize) {
        self.unchecked += bytes;
        if self.unchecked > MARGIN / 4 {
            expect_room(std::mem::take(&mut self.unchecked) + self.terms * Self::LISTED);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Headroom;
    use crate::base::limits::growth::catch_refusal;

    #[test]
    fn a_term_that_cannot_fit_is_refused_before_it_is_made() {
        let make = |bytes| {
            catch_refusal(|| {
                Headroom::default().make_term(bytes);
                Ok(())
            })
        };
        assert!(make(1 << 20).is_ok() && make(usize::MAX / 2).is_err());
    }
}
