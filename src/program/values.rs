//! The four values of an atom in the partial assignment.

use crate::syntax::ast::Signs;

/// A set of the four values that an atom can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Values(u8);

impl Values {
    pub const UNASSIGNED: Self = Self(1);
    pub const F: Self = Self(2);
    pub const M: Self = Self(4);
    pub const T: Self = Self(8);
    pub const TRUE: Self = Self(4 | 8);
    pub const ANY: Self = Self(15);
    /// F without having been assigned. A test for F passes, but a search does not find the atom.
    pub const RULED_OUT: Self = Self(16);

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn complement(self) -> Self {
        Self(!self.0 & Self::ANY.0)
    }

    /// The values by reaching which an atom can newly come to be in this set.
    pub fn entrances(self) -> Self {
        let from_unassigned = if self.meets(Self::UNASSIGNED) { 0 } else { self.0 };
        Self(from_unassigned | if self.meets(Self::M) { 0 } else { self.0 & Self::T.0 })
    }

    pub fn of(signs: Option<Signs>) -> Self {
        signs.map_or(Self::TRUE, |Signs { t, m, f }| Self(u8::from(f) << 1 | u8::from(m) << 2 | u8::from(t) << 3))
    }
}

#[cfg(test)]
mod tests {
    use super::Values;

    #[test]
    fn a_set_is_entered_only_on_the_way_to_t_or_f() {
        assert_eq!(Values::TRUE.entrances(), Values::TRUE);
        assert_eq!(Values::M.complement().entrances(), Values::T);
        assert!(!Values::T.complement().entrances().meets(Values::ANY));
    }
}
