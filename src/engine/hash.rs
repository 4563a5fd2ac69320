//! A quick hash for telling states and sequences apart. It need not withstand an adversary.

/// Folds a word into a hash.
#[inline]
pub(super) fn fold_hash(hash: u64, word: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    (hash.rotate_left(23) ^ word).wrapping_mul(GOLDEN_RATIO)
}
