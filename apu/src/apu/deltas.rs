//! What one byte of a DMC sample does to the level: each bit moves it up or down by 2, lowest first.

/// For each byte of deltas, how far each of its bits leaves the level from where it began. The
/// eight distances are the bytes of one number, so that one addition gives all eight levels.
static LEVEL_OFFSETS: [u64; 256] = {
    let mut offsets = [0_u64; 256];
    let mut index = 0_usize;
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        let ones = (byte % (2 << bit)).count_ones() as i64;
        offsets[byte] =
            offsets[byte].wrapping_add_signed((4 * ones - 2 * (bit as i64 + 1)) << (8 * bit));
        index += 1;
    }
    offsets
};

/// The level after each of a byte's bits.
#[inline(always)]
pub(super) fn levels_after(mut level: u8, bits: u8) -> [u8; 8] {
    let mut levels = u64::from_le_bytes([level; 8]).wrapping_add(LEVEL_OFFSETS[usize::from(bits)]);
    // The first level outside the DAC's range has its top bit set. Such a step is not taken.
    if levels & u64::from_le_bytes([0x80; 8]) != 0 {
        for bit in 0..8 {
            let target = level.wrapping_add((bits >> bit & 1) * 4).wrapping_sub(2);
            level = std::hint::select_unpredictable(target < 128, target, level);
            levels = levels >> 8 | u64::from(level) << 56;
        }
    }
    levels.to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bit_moves_the_level_by_2_unless_that_leaves_0_to_127() {
        for (start, bits) in (0..128).flat_map(|level| (0..=255).map(move |bits| (level, bits))) {
            let mut level = start;
            let expected = std::array::from_fn(|bit| {
                match (bits >> bit & 1, level) {
                    (1, ..=125) => level += 2,
                    (0, 2..) => level -= 2,
                    _ => {}
                }
                level
            });
            assert_eq!(levels_after(start, bits), expected);
        }
    }
}
