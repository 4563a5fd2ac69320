//! Small music files. The unit tests share them.

pub const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../roms/demo.nsfe");

/// 6502 code that stores values in the APU's registers, given by their low bytes.
pub fn stores(writes: &[(u8, u8)]) -> Vec<u8> {
    writes.iter().flat_map(|&(register, value)| [0xA9, value, 0x8D, register, 0x40]).collect()
}

/// An NSF of three songs. Each routine is given its RTS.
pub fn nsf(init: &[u8], play: &[u8]) -> Vec<u8> {
    let mut file = b"NESM\x1A\x01\x03\x01\x00\x80\x00\x80".to_vec();
    file.extend([init.len() as u8 + 1, 0x80]);
    file.extend(b"A game");
    file.resize(0x6E, 0);
    file.extend(16_639_u16.to_le_bytes());
    file.resize(0x80, 0);
    [&file, init, &[0x60], play, &[0x60]].concat()
}

/// Pulse 1 at 440 Hz, for ever.
pub fn steady() -> Vec<u8> {
    nsf(&stores(&[(0, 0xBF), (2, 0xFD), (3, 0)]), &[])
}

/// Pulse 1, until its length counter runs out after 254 half-frames: 2.1 s.
pub fn ending() -> Vec<u8> {
    nsf(&stores(&[(0, 0x9F), (2, 0xFD), (3, 0x08)]), &[])
}

/// Pulse 1 on a sweep that repeats every 256 frames: 4.26 s.
pub fn looping() -> Vec<u8> {
    // INC $00; LDA $00; STA $4002
    nsf(&stores(&[(0, 0xBF), (3, 1)]), &[0xE6, 0, 0xA5, 0, 0x8D, 2, 0x40])
}
