; Instruments: envelopes of volume, timbre and pitch, with vibrato and release.

; Timbres of the 2A03's and the MMC5's pulses.
THIN = 0
REEDY = 4
HOLLOW = 8

; Timbres of the VRC7.
ELECTRIC_PIANO = 0
FLUTE = 4
TRUMPET = 7
VIBRAPHONE = 11
FINGERED_BASS = 13

; The header comes first but is known last, so its fields are numbered symbols.
.define FIELD(name) .ident(.sprintf("instrument%d_%s", instrument_count, name))
instrument_count .set 0

.macro instrument name
    .rodata
    instrument_count .set instrument_count + 1
    envelope_end .set 0
    name:
    .byte FIELD{"volumes"}
    .byte FIELD{"timbres"}
    .byte FIELD{"pitches"}
    .byte FIELD{"release"}
    .byte FIELD{"row"}
    .byte FIELD{"delay"}
    offset .set .sizeof(Instrument)
.endmacro

.macro envelope_byte byte
    .byte byte
    offset .set offset + 1
.endmacro

.macro close_envelope
    .if envelope_end
        envelope_byte envelope_end
    .endif
.endmacro

.macro open_envelope kind, scale_by, bias_by
    close_envelope
    FIELD{kind} = offset
    envelope_start .set offset
    envelope_end .set ENVELOPE_END
    scale .set scale_by
    bias .set bias_by
.endmacro

; Appends a list in braces.
.macro envelope_list list
    .if .tcount({list}) > 0
        .if .match(.left(1, {list}), -)
            envelope_byte (.left(2, {list})) * scale + bias
            envelope_list {.mid(3, .tcount({list}), {list})}
        .else
            envelope_byte (.left(1, {list})) * scale + bias
            envelope_list {.mid(2, .tcount({list}), {list})}
        .endif
    .endif
.endmacro

.macro volumes list
    open_envelope "volumes", ENVELOPE_SCALE, 0
    envelope_list {list}
.endmacro

.macro timbres list
    open_envelope "timbres", ENVELOPE_SCALE, 0
    envelope_list {list}
.endmacro

; Semitones from the note.
.macro pitches list
    open_envelope "pitches", 1, PITCH_BIAS
    envelope_list {list}
.endmacro

; Cycles through notes of the chord, whatever note is played.
.macro arpeggio list
    open_envelope "pitches", 1, -1
    envelope_list {list}
    envelope_end .set ENVELOPE_END + envelope_start
.endmacro

; Continues the envelope above it in a straight line.
.macro ramp from, to, frames
    .repeat frames, i
        envelope_byte ((2 * (from * (frames - 1 - i) + to * i) / (frames - 1) + 1) / 2) * scale + bias
    .endrepeat
.endmacro

; The depth is in sixteenths of a semitone and the delay in frames.
.macro vibrato depth, delay
    .assert depth < VIBRATO_DEPTHS, error, "the vibrato is too deep"
    FIELD{"row"} = depth * VIBRATO_FRAMES
    FIELD{"delay"} = delay
.endmacro

; Frames that a rest takes to silence full volume; 0 leaves that to the chip.
.macro release frames
    .if frames = 0
        FIELD{"release"} = 0
    .else
        FIELD{"release"} = 15 * ENVELOPE_SCALE / frames
    .endif
.endmacro

.macro endinstrument
    .if .not .defined(FIELD{"volumes"})
        volumes 15
    .endif
    .if .not .defined(FIELD{"timbres"})
        timbres 0
    .endif
    .if .not .defined(FIELD{"pitches"})
        pitches 0
    .endif
    .if .not .defined(FIELD{"row"})
        vibrato 0, 0
    .endif
    .if .not .defined(FIELD{"release"})
        release 1
    .endif
    close_envelope
    .assert offset <= ENVELOPE_END, error, "the envelopes are too long"
.endmacro
