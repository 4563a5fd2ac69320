//! The core against the die-derived reference.

use std::path::PathBuf;

use super::chip::Opll;
use super::samples::{ChannelValues, OpllSamples};

/// Sample number, register and value.
type TimedWrite = (u64, u8, u8);

/// Runs freely between writes, as it does in a tune, and gives a row for every sample.
fn play(ym2413: bool, writes: &[TimedWrite], length: u64) -> Vec<ChannelValues> {
    let mut opll = Opll::new(ym2413, &[]);
    let mut samples = OpllSamples::new(0);
    samples.set_period(1);
    for &(sample, register, value) in writes.iter().take_while(|write| write.0 < length) {
        if !opll.holds(register, value) {
            opll.run(sample, &mut samples);
            opll.write(register, value);
        }
    }
    opll.run(length, &mut samples);
    let rows = samples.rows();
    let row_at = |n| rows[rows.partition_point(|row| u64::from(row.time) <= n) - 1].values;
    (0..length).map(row_at).collect()
}

fn assert_equals_reference(name: &str, ym2413: bool, outputs: &[usize], first_sample: usize) {
    let suites = PathBuf::from(std::env::var_os("FAMIPLAY_SUITES").expect("FAMIPLAY_SUITES"));
    let path = suites.join("opll").join(name);
    let parse = |line: &str| {
        let fields: Vec<_> = line.split_whitespace().collect();
        let hex = |field| u8::from_str_radix(field, 16).unwrap();
        (fields[0].parse().unwrap(), hex(fields[1]), hex(fields[2]))
    };
    let writes = std::fs::read_to_string(path.with_extension("writes")).unwrap();
    let writes: Vec<TimedWrite> = writes.lines().map(parse).collect();
    let bytes = std::fs::read(path.with_extension("i16")).unwrap();
    let values: Vec<_> = bytes.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect();
    assert_eq!(values.len(), 60_000 * outputs.len());

    let rows = play(ym2413, &writes, 60_000);
    for (n, expected) in values.chunks(outputs.len()).enumerate().skip(first_sample) {
        let actual: Vec<_> = outputs.iter().map(|&output| rows[n][output]).collect();
        assert_eq!(actual, expected, "sample {n}");
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn vrc7_equals_the_reference_on_every_sample() {
    assert_equals_reference("vrc7", false, &[0, 1, 2, 3, 4, 5], 0);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn ym2413_equals_the_reference_on_every_sample() {
    assert_equals_reference("ym2413", true, &[0, 1, 2, 3, 4, 5, 6, 7, 8], 0);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn rhythm_mode_equals_the_reference_on_every_sample() {
    assert_equals_reference("ym2413-rhythm", true, &[0, 1, 2, 3, 4, 5, 9, 10, 11, 12, 13], 1);
}

#[test]
fn rom_instruments_give_the_published_sums_over_one_second() {
    let checks = [
        (1, [0x22, 0x19], (-21_634, 4_541_736)),
        (11, [0x22, 0x19], (-14_961, 2_268_033)),
        (13, [0xAC, 0x1A], (-14_954, 4_055_216)),
    ];
    for (instrument, [low, control], expected) in checks {
        let writes = [
            (0, 0x33, instrument << 4),
            (0, 0x13, low),
            (0, 0x23, control),
            (30_000, 0x23, control & !0x10),
        ];
        let values: Vec<_> =
            play(false, &writes, 49_716).iter().map(|row| i32::from(row[3])).collect();
        assert_eq!((values.iter().sum(), values.iter().map(|value| value.abs()).sum()), expected);
    }
}
