use super::*;

const RATE: u32 = 48_000;
const PERIOD: usize = 960;

fn rig() -> (RingWriter, RingReader, Arc<Controls>) {
    let controls = Arc::new(Controls::new(100));
    let (writer, reader) = ring(RATE, Arc::clone(&controls));
    (writer, reader, controls)
}

fn push_level(writer: &mut RingWriter, level: f32, frames: usize) {
    writer.push(&vec![[level; 2]; frames]);
    writer.publish(false);
}

fn take(reader: &mut RingReader) -> Vec<f32> {
    let mut out = vec![f32::NAN; PERIOD];
    let ran_out = reader.fill(&mut out, 1);
    reader.ring.controls.underruns.fetch_add(ran_out.into(), Relaxed);
    out
}

fn assert_smooth(sound: &[f32]) {
    let steps = sound.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let largest = steps.max_by(f32::total_cmp).unwrap();
    assert!(largest < 0.005, "a step of {largest}");
}

#[test]
fn sound_passes_unchanged_at_full_volume() {
    let (mut writer, mut reader, _) = rig();
    let sound: Vec<f32> = (0..PERIOD).map(|n| (n as f32).sin() / 2.0).collect();
    writer.push(&sound.iter().map(|&sample| [sample; 2]).collect::<Vec<_>>());
    writer.rest();
    assert_eq!(take(&mut reader), sound);
}

#[test]
fn pause_ramps_to_silence_and_keeps_the_place() {
    let (mut writer, mut reader, controls) = rig();
    push_level(&mut writer, 0.5, 5 * PERIOD);
    let mut sound = take(&mut reader);
    controls.set_paused(true);
    sound.extend(take(&mut reader));
    let place = reader.state.taken;
    assert_eq!(take(&mut reader), [0.0; PERIOD]);
    assert_eq!(reader.state.taken, place);
    controls.set_paused(false);
    sound.extend(take(&mut reader));
    assert_smooth(&sound);
    assert_eq!(sound.last(), Some(&0.5));
}

#[test]
fn volume_changes_smoothly() {
    let (mut writer, mut reader, controls) = rig();
    push_level(&mut writer, 0.5, 2 * PERIOD);
    let mut sound = take(&mut reader);
    controls.set_volume(50);
    sound.extend(take(&mut reader));
    assert_smooth(&sound);
    assert_eq!(sound.last(), Some(&0.125));
}

#[test]
fn a_cut_is_heard_in_the_next_buffer_without_a_step() {
    let (mut writer, mut reader, controls) = rig();
    push_level(&mut writer, 0.5, 20 * PERIOD);
    let mut sound = take(&mut reader);
    writer.cut();
    push_level(&mut writer, -0.5, PERIOD);
    sound.extend(take(&mut reader));
    assert_smooth(&sound);
    assert_eq!(sound.last(), Some(&-0.5));
    assert_eq!(controls.underruns.load(Relaxed), 0);
}

#[test]
fn sound_that_is_written_over_changes_in_the_next_buffer_without_a_step() {
    let (mut writer, mut reader, _) = rig();
    push_level(&mut writer, 0.5, 20 * PERIOD);
    let mut sound = take(&mut reader);
    writer.go_back(0);
    push_level(&mut writer, -0.25, 2 * PERIOD);
    sound.extend(take(&mut reader));
    assert_smooth(&sound);
    assert_eq!(sound.last(), Some(&-0.25));
    assert_eq!(reader.ready(), Some(0));
}

#[test]
fn the_old_sound_plays_on_while_the_new_is_gathered() {
    let (mut writer, reader, controls) = rig();
    push_level(&mut writer, 0.5, 20 * PERIOD);
    let revision = controls.revision();
    writer.go_back(0);
    writer.push(&[[0.0; 2]; 10]);
    assert_eq!((reader.ready(), controls.revision()), (Some(20 * PERIOD as u64), revision));
    writer.push(&vec![[0.0; 2]; 5 * PERIOD]);
    assert!(controls.revision() > revision);
    assert_eq!(reader.ready(), Some(20 * PERIOD as u64));
}

#[test]
fn a_dry_spell_is_one_underrun_and_no_click() {
    let (mut writer, mut reader, controls) = rig();
    push_level(&mut writer, 0.5, PERIOD + 10);
    let mut sound: Vec<f32> = (0..4).flat_map(|_| take(&mut reader)).collect();
    push_level(&mut writer, 0.5, PERIOD);
    sound.extend(take(&mut reader));
    assert_smooth(&sound);
    assert_eq!(controls.underruns.load(Relaxed), 1);
}

#[test]
fn the_last_few_frames_drain_without_an_underrun() {
    let (mut writer, mut reader, controls) = rig();
    push_level(&mut writer, 0.5, 10);
    writer.rest();
    assert_eq!(take(&mut reader)[..10], [0.5; 10]);
    assert_eq!(controls.underruns.load(Relaxed), 0);
}

#[test]
fn frames_in_the_device_are_not_yet_heard() {
    let (mut writer, mut reader, _) = rig();
    push_level(&mut writer, 0.5, PERIOD);
    take(&mut reader);
    reader.commit(reader.state.taken, Duration::from_hours(1));
    assert_eq!(writer.heard(), 0);
}

#[test]
fn frames_take_the_format_and_channels_of_the_device() {
    let mut surround = [1u8; 4];
    spread([0.5, -0.5], &mut surround);
    assert_eq!(surround, [192, 64, 128, 128]);
    let mut mono = [0i16];
    spread([0.5, 0.0], &mut mono);
    assert_eq!(mono, [8192]);
    let mut loud = [cpal::I24::EQUILIBRIUM; 2];
    spread([2.0, -2.0], &mut loud);
    assert_eq!(loud.map(cpal::I24::inner), [0x7F_FFFF, -0x80_0000]);
}
