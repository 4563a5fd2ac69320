//! The exports that play a track and shape its sound.

use std::ffi::c_int;
use std::slice;

use super::handle::{Handle, handle_functions};
use super::{Out, Text, caller, to_int};
use crate::effects::Equaliser;
use crate::emulator::Unit;

/// `gme_equalizer_t`. Callers need not set the reserved fields, so it is never read whole.
#[repr(C)]
struct CEqualiser {
    treble: f64,
    bass: f64,
    reserved: std::mem::MaybeUninit<[f64; 8]>,
}

handle_functions! {
    fn gme_start_track(emulator, index: c_int) -> Text, else Text::FAILED => {
        emulator.start(index).into()
    }

    fn gme_play(emulator, count: c_int, out: *mut i16) -> Text,
    unless count < 0 || (out.is_null() && count > 0), else Text::FAILED => {
        if count > 0 {
            // SAFETY: the caller gives room for `count` samples, which are written before they are read.
            emulator.play(unsafe { slice::from_raw_parts_mut(out, count as usize) });
        }
        Text::NULL
    }

    fn gme_track_ended(emulator) -> c_int, else 1 => { emulator.has_ended().into() }

    fn gme_warning(emulator) -> Text, else Text::NULL => {
        emulator.take_warning().map_or(Text::NULL, Text::of)
    }

    fn gme_set_fade(emulator, start: c_int) -> (), else () => { emulator.set_fade(start, None) }

    fn gme_set_fade_msecs(emulator, start: c_int, length: c_int) -> (), else () => {
        emulator.set_fade(start, Some(length));
    }

    fn gme_set_autoload_playback_limit(emulator, is_on: c_int) -> (), else () => {
        emulator.change(|settings| settings.stops_at_length = is_on != 0);
    }

    fn gme_autoload_playback_limit(emulator) -> c_int, else 1 => {
        emulator.settings().stops_at_length.into()
    }

    fn gme_ignore_silence(emulator, is_on: c_int) -> (), else () => {
        emulator.change(|settings| settings.ignores_silence = is_on != 0);
    }

    fn gme_tell(emulator) -> c_int, else 0 => { emulator.tell(Unit::Milliseconds) }

    fn gme_tell_samples(emulator) -> c_int, else 0 => { emulator.tell(Unit::Samples) }

    fn gme_tell_scaled(emulator) -> c_int, else 0 => { emulator.tell(Unit::TuneMilliseconds) }

    fn gme_seek(emulator, position: c_int) -> Text, else Text::FAILED => {
        let position = if caller::is_ffmpegs_demuxer() { 0 } else { position };
        emulator.seek(position, Unit::Milliseconds).into()
    }

    fn gme_seek_samples(emulator, position: c_int) -> Text, else Text::FAILED => {
        emulator.seek(position, Unit::Samples).into()
    }

    fn gme_seek_scaled(emulator, position: c_int) -> Text, else Text::FAILED => {
        emulator.seek(position, Unit::TuneMilliseconds).into()
    }

    fn gme_set_tempo(emulator, tempo: f64) -> (), else () => { emulator.set_tempo(tempo) }

    fn gme_multi_channel(emulator) -> c_int, else 0 => { emulator.is_multi_channel().into() }

    fn gme_voice_count(emulator) -> c_int, else 0 => { to_int(emulator.voice_count()) }

    fn gme_voice_name(emulator, index: c_int) -> Text, else Text::EMPTY => {
        emulator.voice_name(index).map_or(Text::EMPTY, Text::of)
    }

    fn gme_mute_voice(emulator, index: c_int, is_muted: c_int) -> (), else () => {
        emulator.mute_voice(index, is_muted != 0);
    }

    /// Voices past the mask's last bit follow that bit, so that -1 mutes them all.
    fn gme_mute_voices(emulator, mask: c_int) -> (), else () => {
        emulator.change(|settings| settings.muted = mask.into());
    }

    fn gme_set_stereo_depth(emulator, depth: f64) -> (), else () => {
        emulator.set_stereo_depth(depth);
    }

    fn gme_equalizer(emulator, out: Out<CEqualiser>) -> (), unless out.is_none(), else () => {
        let Equaliser { treble, bass } = emulator.settings().equaliser;
        out?.write(CEqualiser { treble, bass, reserved: std::mem::MaybeUninit::zeroed() });
    }

    fn gme_set_equalizer(emulator, equaliser: Option<&CEqualiser>) -> (),
    unless equaliser.is_none(), else () => {
        let &CEqualiser { treble, bass, .. } = equaliser?;
        emulator.set_equaliser(Equaliser { treble, bass });
    }

    /// The engine has no less accurate mode.
    fn gme_enable_accuracy(_, is_on: c_int) -> (), else () => {}

    /// It means the Super Nintendo's echo.
    fn gme_disable_echo(_, is_off: c_int) -> (), else () => {}
}
