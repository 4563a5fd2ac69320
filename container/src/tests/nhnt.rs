//! NHNT against its description.

use super::*;

/// An H.264 stream with records of size, flags, offset, composition time and decoding time.
fn list(records: &[(u32, u8, u32, u32, u32)]) -> Vec<u8> {
    let mut bytes = [&b"NHnt\0\x04\x21"[..], &[0; 16], &[25]].concat();
    for &(size, flags, offset, pts, dts) in records {
        let words = [size << 8 | u32::from(flags), offset, pts, dts];
        bytes.extend(words.map(u32::to_be_bytes).as_flattened());
    }
    bytes
}

#[test]
fn mp3_is_stream_type_5_and_object_type_6b_with_a_unit_for_each_frame() {
    let (index, media) = Contents::mp3(&[9; 50]).to_nhnt();
    assert_eq!(&index[..12], b"NHnt\0\x05\x6B\0\0\0\x01\x80");
    let words = index.as_chunks().0.iter().map(|&word| u32::from_be_bytes(word));
    let words: Vec<u32> = words.collect();
    // 42 frames begin within a second.
    assert_eq!(words[3..6], [128_000, 42 * 384 * 8, 48000]);
    assert_eq!(words[10..14], [384 << 8 | 0xE0, 384, 1152, 1152]);
    assert_eq!((index.len(), media.len()), (24 + 50 * 16, 50 * 384));
}

#[test]
fn a_variable_bit_rate_has_an_average_of_zero() {
    assert_eq!(Contents::mp3(&[1, 9, 1]).to_nhnt().0[12..16], [0; 4]);
}

#[test]
fn the_signature_is_nhnl_only_when_32_bits_are_too_few() {
    let mut contents = Contents::mp3(&[1, 1]);
    for (pts, signature, record_size) in [((1 << 32) - 1, b"NHnt", 16), (1 << 32, b"NHnl", 28)] {
        contents.packets[1].pts = pts;
        let (index, _) = contents.to_nhnt();
        assert!(index.starts_with(signature));
        assert_eq!(index.len(), 24 + 2 * record_size);
    }
}

#[test]
fn fragments_join_into_one_packet() {
    let index =
        list(&[(2, 0xC0, 4, 0, 0), (1, 0, 0, 0, 0), (1, 0x20, 3, 0, 0), (2, 0x61, 1, 2, 1)]);
    let expected = [packet(0, 0, true, b"efad"), packet(0, 2, false, b"bc")];
    assert_eq!(Contents::from_nhnt(&index, b"abcdef").packets, expected);
}

#[test]
fn units_that_are_listed_out_of_order_come_in_decoding_order() {
    let index = list(&[(1, 0x62, 2, 1, 2), (1, 0xE0, 0, 0, 0), (1, 0x61, 1, 2, 1)]);
    assert_eq!(Contents::from_nhnt(&index, b"IPB").data(), [b"I", b"P", b"B"]);
}
