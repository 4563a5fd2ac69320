//! The OPLL core.
//!
//! Envelopes and LFOs change only now and then. Between two such events the core runs a span of
//! samples in which nothing moves but the phases.

use super::lfo::{Lfo, LfoOutput};
use super::operator::Operator;
use super::operator_pair::OperatorPair;
use super::patch::{OperatorSlot, Patch};
use super::registers::{FIRST_RHYTHM_CHANNEL, OpllRegisters};
use super::rhythm::Rhythm;
use super::samples::{BASS_DRUM_OUTPUT, OpllRow, OpllSamples};
use super::tables::{SineTables, TABLES};
use crate::block::Detail;
use crate::channel::Activity;
use crate::voicing::Voicing;

/// A write to a channel is stored part of the way through a sample. The modulators of this many
/// channels have had their slot by then, and see it a sample later than their carriers.
const LATE_CHANNELS: usize = 3;
/// Below this loudness a carrier hardly moves the DAC.
const FAINTEST: f32 = 0.1;

#[derive(Debug, Clone)]
pub(super) struct Opll {
    registers: OpllRegisters,
    pairs: [OperatorPair; 9],
    /// The channel registers as the first three modulators see them.
    late_view: [[u8; 3]; LATE_CHANNELS],
    late_view_is_stale: bool,
    lfo: Lfo,
    lfo_output: LfoOutput,
    rhythm: Rhythm,
    /// The number of the next sample.
    n: u64,
}

impl Opll {
    pub fn new(ym2413: bool, patches: &[Patch]) -> Self {
        // Built now, so that the first note does not wait for them.
        std::sync::LazyLock::force(&TABLES);
        let mut opll = Self {
            registers: OpllRegisters::new(ym2413, patches),
            pairs: std::array::from_fn(|_| OperatorPair::new()),
            late_view: [[0; 3]; LATE_CHANNELS],
            late_view_is_stale: false,
            lfo: Lfo::START,
            lfo_output: LfoOutput::default(),
            rhythm: Rhythm::new(),
            n: 0,
        };
        (0..9).for_each(|channel| opll.configure(channel));
        opll
    }

    /// Whether this write would change nothing. Registers act only through their values, so writing
    /// the same one again has no effect.
    pub fn holds(&self, address: u8, value: u8) -> bool {
        OpllRegisters::resolve(address).is_none_or(|index| self.registers.bytes[index] == value)
    }

    pub fn write(&mut self, address: u8, value: u8) {
        let Some(index) = OpllRegisters::resolve(address) else {
            return;
        };
        self.registers.bytes[index] = value;
        // $00-$0F (custom patch, rhythm, test) can concern every channel.
        if index < 0x10 {
            return (0..self.registers.channel_count()).for_each(|channel| self.configure(channel));
        }
        // $10-$38 belong to one channel.
        let channel = index % 16;
        if channel < LATE_CHANNELS && index == address.into() {
            self.late_view_is_stale = true;
        } else if channel < LATE_CHANNELS {
            // An alias is stored after both operators' slots, so they see it together.
            self.late_view[channel][index / 16 - 1] = value;
        }
        self.configure(channel);
    }

    /// Runs up to sample `end`.
    pub fn run(&mut self, end: u64, samples: &mut OpllSamples) {
        let channels = self.registers.channel_count();
        let test = self.registers.test();
        while self.n < end {
            // A span ends with the first sample after which anything but a phase changes.
            let single = self.late_view_is_stale || test.hold_phases || test.fast_lfo;
            let steady = if single { 1 } else { self.lfo.steady_samples() };
            let due = self.pairs[..channels].iter().map(OperatorPair::due).min().unwrap_or(self.n);
            let last = due.min(end.min(self.n + steady) - 1);
            let length = last + 1 - self.n;

            self.run_span(length as u32, samples);
            for pair in &mut self.pairs[..channels] {
                if pair.due() == last {
                    pair.clock(last, self.lfo_output);
                }
                if test.hold_phases {
                    pair.modulator.oscillator.restart();
                    pair.carrier.oscillator.restart();
                }
            }
            self.n = last + 1;
            match (test.hold_lfo, test.fast_lfo) {
                (true, _) => self.lfo = Lfo::START,
                (false, true) => self.lfo.step(),
                (false, false) => self.lfo.advance(length),
            }
            self.follow_lfo();
            self.refresh_late_view();
        }
    }

    /// `output` is a position in a row of [`OpllSamples`]. Frequencies are in waves per sample.
    pub fn activity(&self, output: usize) -> Activity {
        match (output.checked_sub(BASS_DRUM_OUTPUT), self.registers.rhythm_mode()) {
            (Some(drum), true) => Activity::unpitched(self.drum(drum).oscillator.loudness()),
            (None, rhythm) if !rhythm || output < FIRST_RHYTHM_CHANNEL => {
                let carrier = &self.pairs[output].carrier;
                // The note is the channel's, whatever multiple of it the carrier plays.
                let ratio = f32::from(carrier.settings().timbre.multiplier.max(2)) / 2.0;
                Activity::tone(
                    carrier.oscillator.frequency() / ratio,
                    carrier.oscillator.loudness(),
                )
            }
            _ => Activity::default(),
        }
    }

    /// As [`activity`](Self::activity). A note lasts while its key is down.
    pub fn voicing(&self, output: usize) -> Voicing {
        let voicing = match (output.checked_sub(BASS_DRUM_OUTPUT), self.registers.rhythm_mode()) {
            (Some(drum), true) => {
                let drum = self.drum(drum);
                Voicing::drum(drum.settings().base_frequency(), drum.keyed_volume(), 0)
            }
            (None, rhythm) if !rhythm || output < FIRST_RHYTHM_CHANNEL => {
                let pair = &self.pairs[output];
                let [.., instrument_and_volume] = self.registers.of_channel(output);
                let activity = Activity::tone(pair.fundamental(), pair.carrier.keyed_volume());
                Voicing::tone(activity, (instrument_and_volume >> 4).into())
            }
            _ => Voicing::default(),
        };
        Voicing { has_envelope: true, ..voicing }
    }

    fn drum(&self, drum: usize) -> &Operator {
        let [.., bass_drum, hi_hat_and_snare, tom_and_cymbal] = &self.pairs;
        let drums = [
            &bass_drum.carrier,
            &hi_hat_and_snare.carrier,
            &tom_and_cymbal.carrier,
            &hi_hat_and_snare.modulator,
            &tom_and_cymbal.modulator,
        ];
        drums[drum]
    }

    fn run_span(&mut self, length: u32, samples: &mut OpllSamples) {
        let rhythm_mode = self.registers.rhythm_mode();
        let channels = self.registers.channel_count();
        let pairs = &mut self.pairs[..channels];
        // The bass drum is ordinary FM, so it is played with the melodic channels.
        let (melodic, drums) =
            pairs.split_at_mut(if rhythm_mode { FIRST_RHYTHM_CHANNEL + 1 } else { channels });
        let heard = melodic.iter().chain(&*drums).map(|pair| &pair.carrier);
        let mut heard = heard.chain(drums.iter().map(|pair| &pair.modulator));
        if !samples.moved() && heard.any(|operator| operator.oscillator.loudness() > FAINTEST) {
            samples.note_sound();
        }

        if samples.detail() == Detail::Outline {
            return;
        }
        if !rhythm_mode && melodic.iter().all(OperatorPair::is_idle) {
            samples.rest(self.n);
            for pair in melodic {
                pair.skip(length);
            }
        } else {
            let rows = samples.append(self.n..self.n + u64::from(length));
            play_melodic(melodic, rows, &TABLES);
            if let [hi_hat_and_snare, tom_and_cymbal] = drums {
                for row in rows {
                    row.values[BASS_DRUM_OUTPUT] =
                        std::mem::take(&mut row.values[FIRST_RHYTHM_CHANNEL]);
                    let values = self.rhythm.next(hi_hat_and_snare, tom_and_cymbal, &TABLES);
                    row.values[BASS_DRUM_OUTPUT + 1..][..4].copy_from_slice(&values);
                    hi_hat_and_snare.skip(1);
                    tom_and_cymbal.skip(1);
                }
                return;
            }
        }
        if channels > FIRST_RHYTHM_CHANNEL {
            self.rhythm.skip(length);
        }
    }

    fn configure(&mut self, channel: usize) {
        let current = self.registers.of_channel(channel);
        let late = self.late_view.get(channel).copied().unwrap_or(current);
        let pair = &mut self.pairs[channel];
        pair.modulator.configure(
            self.registers.settings(channel, OperatorSlot::Modulator, late),
            self.lfo_output,
        );
        pair.carrier.configure(
            self.registers.settings(channel, OperatorSlot::Carrier, current),
            self.lfo_output,
        );
        pair.reschedule(self.n);
    }

    fn follow_lfo(&mut self) {
        let lfo_output = self.lfo.output();
        if lfo_output != self.lfo_output {
            self.lfo_output = lfo_output;
            for pair in &mut self.pairs[..self.registers.channel_count()] {
                pair.modulator.follow_lfo(lfo_output);
                pair.carrier.follow_lfo(lfo_output);
            }
        }
    }

    fn refresh_late_view(&mut self) {
        if std::mem::take(&mut self.late_view_is_stale) {
            for channel in 0..LATE_CHANNELS {
                let current = self.registers.of_channel(channel);
                if std::mem::replace(&mut self.late_view[channel], current) != current {
                    self.configure(channel);
                }
            }
        }
    }
}

/// Feedback makes each sample of a channel wait for the one before. Playing three channels side by
/// side gives the processor other work meanwhile.
fn play_melodic(pairs: &mut [OperatorPair], rows: &mut [OpllRow], tables: &SineTables) {
    let length = rows.len() as u32;
    let mut playing = pairs.iter_mut().enumerate().filter_map(|(channel, pair)| {
        if pair.is_idle() {
            pair.skip(length);
            return None;
        }
        Some((channel, pair))
    });
    while let Some(first) = playing.next() {
        match (playing.next(), playing.next()) {
            (Some(second), Some(third)) => play([first, second, third], rows, tables),
            (Some(second), None) => play([first, second], rows, tables),
            _ => play([first], rows, tables),
        }
    }
}

#[inline(never)]
fn play<const N: usize>(
    pairs: [(usize, &mut OperatorPair); N],
    rows: &mut [OpllRow],
    tables: &SineTables,
) {
    let mut copies = pairs.each_ref().map(|(channel, pair)| (channel % 16, pair.oscillators()));
    for row in rows {
        for (channel, oscillators) in &mut copies {
            row.values[*channel] = oscillators.next(tables);
        }
    }
    for ((_, pair), (_, oscillators)) in pairs.into_iter().zip(&copies) {
        pair.store(oscillators);
    }
}
