//! Tunes that mean harm.

use famiplay_test_support::arbitrary::exercise;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{lasting, render};
use crate::common::{Tune, asm, nsf2, rms};

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(200) })]

    #[test]
    fn any_program_renders_in_full_and_seeks_true(bytes in prop::collection::vec(any::<u8>(), 4..1500)) {
        exercise(&bytes);
    }
}

#[test]
fn tunes_that_never_yield_still_render_in_full() {
    let never_acknowledged =
        [asm::writes(&[(0x401B, 0), (0x401C, 0), (0x401D, 1)]), vec![asm::CLI]];
    let tunes = [
        Tune::new().nsf2(nsf2::IRQ).init([asm::tone(253), never_acknowledged.concat()].concat()),
        Tune::tone(253).nsf2(nsf2::NON_RETURNING_INIT).periods(1, 1).play(asm::forever(&[])),
        Tune::tone(253).periods(1, 1).play(asm::jump(0x4100)),
        Tune::tone(253).play(asm::jump(0x4015)),
        Tune::tone(253).play(asm::call(Tune::PLAY)),
    ];
    for tune in tunes {
        let samples = render(&tune.album(), &lasting(0.5));
        assert!(samples.len() == 24_000 && rms(&samples) > 0.05);
    }
}
