//! Hashing and scrambling whose results are the same on every machine.

#[inline]
pub(crate) fn hash_words(words: impl Iterator<Item = u32>) -> u64 {
    let folded = words.fold(0u64, |hash, word| (hash.rotate_left(32) ^ u64::from(word)).wrapping_mul(MIX));
    (folded ^ folded >> 32).wrapping_mul(MIX).rotate_left(26)
}

/// Scrambles a number (the finaliser of SplitMix64).
pub(crate) fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

pub(crate) const MIX: u64 = 0xf135_7aea_2e62_a9c5;
