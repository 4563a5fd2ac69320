//! Scraps of 6502 code. Join them with `[a, b].concat()`.

pub const RTS: u8 = 0x60;
pub const RTI: u8 = 0x40;
pub const SEI: u8 = 0x78;
pub const CLI: u8 = 0x58;
pub const TXA: u8 = 0x8A;
pub const TYA: u8 = 0x98;

/// An instruction with a 16-bit operand.
pub fn absolute(opcode: u8, address: u16) -> Vec<u8> {
    let [low, high] = address.to_le_bytes();
    vec![opcode, low, high]
}

/// `LDA address`
pub fn load(address: u16) -> Vec<u8> {
    absolute(0xAD, address)
}

/// `STA address`
pub fn store(address: u16) -> Vec<u8> {
    absolute(0x8D, address)
}

/// `INC address`
pub fn increment(address: u16) -> Vec<u8> {
    absolute(0xEE, address)
}

/// `JMP address`
pub fn jump(address: u16) -> Vec<u8> {
    absolute(0x4C, address)
}

/// `JSR address`
pub fn call(address: u16) -> Vec<u8> {
    absolute(0x20, address)
}

/// `LDA #value`, `STA address`: 6 cycles.
pub fn write(address: u16, value: u8) -> Vec<u8> {
    [vec![0xA9, value], store(address)].concat()
}

pub fn writes(pairs: &[(u16, u8)]) -> Vec<u8> {
    pairs.iter().flat_map(|&(address, value)| write(address, value)).collect()
}

/// Runs `then` if A holds `value`, else `otherwise`.
pub fn if_a_is(value: u8, then: &[u8], otherwise: &[u8]) -> Vec<u8> {
    let skip = |length: usize| i8::try_from(length).expect("too far for a branch") as u8;
    let compare_and_branch = [0xC9, value, 0xD0, skip(then.len() + 3)];
    let always_branch = [0xB8, 0x50, skip(otherwise.len())];
    [&compare_and_branch, then, &always_branch, otherwise].concat()
}

/// Repeats `body` for ever; the branch adds 5 cycles to each pass.
pub fn forever(body: &[u8]) -> Vec<u8> {
    let back = i8::try_from(body.len() + 3).expect("too far for a branch");
    [body, &[0xB8, 0x50, -back as u8]].concat()
}

/// Starts a full-volume 50% square on pulse 1.
pub fn tone(period: u16) -> Vec<u8> {
    let [low, high] = period.to_le_bytes();
    writes(&[(0x4000, 0xBF), (0x4001, 0x08), (0x4002, low), (0x4003, high)])
}

/// Sets pulse 1's volume to 0.
pub fn silence() -> Vec<u8> {
    write(0x4000, 0xB0)
}

/// Plays period 253 (440.4 Hz) if A holds `value`, else period 126 (880.8 Hz).
pub fn expect_a(value: u8) -> Vec<u8> {
    if_a_is(value, &tone(253), &tone(126))
}

/// For INIT: song n, counted from 0, plays `periods[n]` on pulse 1.
pub fn tone_per_song(periods: &[u16]) -> Vec<u8> {
    let song = |(index, &period)| if_a_is(index, &[tone(period), vec![RTS]].concat(), &[]);
    (0..=u8::MAX).zip(periods).flat_map(song).collect()
}
