; State and routines that the parts of the driver share. X always holds the voice.
; The player clears RAM before INIT.

.include "bytecode.inc"

MAX_VOICES = 28
PITCH_STEPS = 12 * 16   ; in an octave

; How a voice reaches the hardware.
.struct Channel
    set_up    .addr     ; called once, and only if the tune uses the channel
    set_level .addr     ; A = timbre * 16 + volume; called when that changes
    set_pitch .addr     ; Y = step within `octave`; called when it changes, or on a key event
    port      .addr     ; for those routines to tell a chip's channels apart
.endstruct

.macro channel name, set_up, set_level, set_pitch, port
    .export name
    name: .addr set_up, set_level, set_pitch, port
.endmacro

.macro per_voice name
    .global name
    name: .res MAX_VOICES
.endmacro

.macro load_word word, lows, highs
    lda lows,x
    sta word
    lda highs,x
    sta word+1
.endmacro

.macro store_word word, lows, highs
    lda word
    sta lows,x
    lda word+1
    sta highs,x
.endmacro

; sequencer.s
.global start_score, read_score, transpose, detune, volume, next_instrument_lo, next_instrument_hi
.globalzp chord, tempo
; voice.s
.global strike, glide_to, release, sound_voice, awake, key_down, key_event, semitone
.globalzp octave
; main.s
.global set_level, set_pitch, port_lo, port_hi, do_nothing
; pitch.s
.global pulse_period, shift_value, decrement_value
.globalzp value, port
