; What the notation writes and the driver reads.

; A score is a run of these bytes. Notes, REST and HOLD take time; the others do not.
;             $00     plus semitones above C0
CHORD_NOTE  = $60   ; plus 8 * (octaves up + 1), plus the note's place in the chord
SET_LENGTH  = $80   ; plus ticks - 1
MAX_LENGTH  = 96
.enum Command
    REST = $E0
    HOLD
    GLIDE           ; the next note is reached by a slide, with no new attack
    USE             ; instrument address
    VOLUME          ; 0 to 15
    TRANSPOSE       ; semitones
    DETUNE          ; sixteenths of a semitone
    CHORD           ; address of its notes
    TEMPO           ; frames in even ticks, frames in odd ticks
    CALL            ; times, phrase address; phrases do not nest
    RETURN
    JUMP            ; address
.endenum

CHORD_SIZE = 6

.struct Instrument
    volumes       .byte ; offsets of the three envelopes
    timbres       .byte
    pitches       .byte
    release       .byte ; level lost in each frame of a rest
    vibrato_row   .byte ; depth * VIBRATO_FRAMES
    vibrato_delay .byte
.endstruct

; An envelope has one value a frame. It ends in ENVELOPE_END plus the offset to go on from, or
; plus 0 to stay at the last value.
ENVELOPE_END   = $80
ENVELOPE_SCALE = 8      ; of volumes and timbres
PITCH_BIAS     = 64     ; of pitches; those under CHORD_SIZE are places in the chord
VIBRATO_FRAMES = 10
VIBRATO_DEPTHS = 8
