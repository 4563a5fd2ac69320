// A tune whose pitch is known from the hardware's formula.

const CPU_HZ = 1_789_773;
const [FIRST_PERIOD, LATER_PERIOD] = [253, 126];
const pitchOf = (period) => CPU_HZ / (16 * (period + 1));

/** The tune holds the first pitch on pulse 1 for 17 seconds, and then the later one. */
export const [FIRST_PITCH, LATER_PITCH] = [pitchOf(FIRST_PERIOD), pitchOf(LATER_PERIOD)];

/** LDA #value, STA $40xx */
const write = (register, value) => [0xa9, value, 0x8d, register, 0x40];
const RTS = 0x60;
const INIT = [write(0x15, 1), write(0, 0xbf), write(2, FIRST_PERIOD), write(3, 0), RTS].flat();
// Counts frames in $00 and $01, and changes the period at the 1,024th.
const PLAY = [
  [0xe6, 0x00, 0xd0, 0x02, 0xe6, 0x01], // INC $00, BNE +2, INC $01
  [0xa5, 0x01, 0xc9, 0x04, 0xd0, 0x05], // LDA $01, CMP #4, BNE +5
  write(2, LATER_PERIOD),
  RTS,
].flat();

function chunk(id, body) {
  const bytes = Buffer.from(body);
  return Buffer.concat([Buffer.from(Uint32Array.of(bytes.length).buffer), Buffer.from(id), bytes]);
}

/** An NSFe with a song of 30 seconds and no fade for each title. */
export function tune({ album = "Tones", titles = ["Tone"], seconds = 30 } = {}) {
  const forEachSong = (milliseconds) => Int32Array.from(titles, () => milliseconds).buffer;
  return Buffer.concat([
    Buffer.from("NSFE"),
    chunk("INFO", [0x00, 0x80, 0x00, 0x80, INIT.length, 0x80, 0, 0, titles.length, 0]),
    chunk("DATA", [...INIT, ...PLAY]),
    chunk("auth", `${album}\0`),
    chunk("tlbl", `${titles.join("\0")}\0`),
    chunk("time", forEachSong(1000 * seconds)),
    chunk("fade", forEachSong(0)),
    chunk("NEND", []),
  ]);
}

/** The frequency of a square wave, from its rises through zero; 0 for silence. */
export function pitchIn(samples, sampleRate) {
  const rises = [];
  let isLow = false;
  samples.forEach((level, at) => {
    if (isLow && level > 0.01) rises.push(at);
    if (Math.abs(level) > 0.01) isLow = level < 0;
  });
  return rises.length < 2 ? 0 : (sampleRate * (rises.length - 1)) / (rises.at(-1) - rises[0]);
}
