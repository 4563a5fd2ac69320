//! Faults of known tools, which are mended where the evidence for them is clear.

use super::chunk::{Chunk, chunks, words};

const BANK_SIZE: usize = 0x1000;
const ADDRESS_SPACE: usize = 0x10000;
const END_CHUNK: &[u8] = b"\0\0\0\0NEND";
const KNOWN_CHUNKS: &str =
    "INFO DATA NEND BANK RATE NSF2 VRC7 plst psfx time fade tlbl taut auth text mixe regn";

/// Returns the initial banks of a program that switches banks though its file gives none, as those
/// of old versions of `SuperNSF` do. With these banks the program starts out as it would without any.
///
/// Many rips write stray values to the bank registers, and some have a few stray bytes past $FFFF. So
/// the program must be too large by a page, or else name a bank that does not fit.
pub(super) fn missing_banks(load_address: u16, data: &[u8]) -> Option<[u8; 8]> {
    const PAGE_SIZE: usize = 0x100;
    const LDA_IMMEDIATE: u8 = 0xA9;
    let first_window = (usize::from(load_address) / BANK_SIZE).checked_sub(8)?;
    let excess = (usize::from(load_address) + data.len()).checked_sub(ADDRESS_SPACE + 1)?;
    let is_evidence = |code: &[u8]| match *code {
        // The opcodes are those of STY, STA and STX, and of STA with an index.
        [load, bank, 0x8C..=0x8E | 0x99 | 0x9D, 0xF8..=0xFF, 0x5F] => {
            excess >= PAGE_SIZE || (load, usize::from(bank)) == (LDA_IMMEDIATE, 8 - first_window)
        }
        _ => false,
    };
    let banks = std::array::from_fn(|window| window.saturating_sub(first_window) as u8);
    data.windows(5).any(is_evidence).then_some(banks)
}

/// Returns all of a `DATA` chunk whose size is understated, which then reaches to the final `NEND`.
///
/// 0CC-FamiTracker and early Dn-FamiTracker round the size of a banked program down to whole banks,
/// and leave the padding before an unbanked program's samples uncounted.
pub(super) fn understated_data<'a>(
    file: &'a [u8],
    data: &Chunk,
    is_banked: bool,
) -> Option<&'a [u8]> {
    let (start, stated) = (data.payload_offset(), data.payload.len());
    let whole = file.strip_suffix(END_CHUNK)?.get(start..)?;
    let has_such_a_size = if is_banked {
        stated % BANK_SIZE == 0 && whole.len() < stated + BANK_SIZE
    } else {
        whole.len() <= ADDRESS_SPACE / 2
    };
    let is_known = |chunk: Chunk| KNOWN_CHUNKS.split(' ').any(|id| id.as_bytes() == chunk.id);
    let following = || chunks(file, start + stated);
    let chunks_follow = following().next().is_some_and(is_known)
        || following().any(|chunk| chunk.is_end() && !chunk.cut_off);
    (whole.len() > stated && has_such_a_size && !chunks_follow).then_some(whole)
}

/// Returns the PLAY period, in microseconds, that those two trackers put at the end of `INFO`, unless
/// it is that of the frame rate. From any other writer the two bytes mean nothing.
pub(super) fn period_in_info(info: &[u8], ripper: &str) -> Option<u16> {
    /// The trackers' fastest speed is 1,000 Hz.
    const SHORTEST: u16 = 1000;
    let is_tracker = ["0CC-FamiTracker", "Dn-FamiTracker"].iter().any(|it| ripper.contains(it));
    let period = words(info.get(10..)?).next()?;
    let is_frame = matches!(period, 16_600..=16_700);
    (is_tracker && period >= SHORTEST && !is_frame).then_some(period)
}
