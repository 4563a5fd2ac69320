; Konami VRC6. A pulse's timbre is its duty: 0 to 7 for 1/16 to 8/16.

.include "driver.inc"
.include "synthesis.inc"

ENABLE = $80

.rodata
channel vrc6_pulse1, do_nothing, set_pulse_level, tune_pulse, $9000
channel vrc6_pulse2, do_nothing, set_pulse_level, tune_pulse, $A000
channel vrc6_saw, do_nothing, set_saw_level, tune_saw, $B000

pitch_table saw_lo, saw_hi, 62546, FALLING  ; 8 * clock / (14 * C0)

.code

.proc set_saw_level
    asl             ; up to 30, well short of the 43 at which the saw distorts
    ; Falls through.
.endproc

.proc set_pulse_level
    ldy #0
    sta (port),y
    rts
.endproc

.proc tune_pulse
    lda #0
    jsr pulse_period
    jmp write_period
.endproc

.proc tune_saw
    look_up saw_lo, saw_hi
    lda octave
    clc
    adc #3
    jsr shift_value
    ; Falls through.
.endproc

.proc write_period
    jsr decrement_value
    ldy #1
    lda value
    sta (port),y
    iny
    lda value+1
    ora #ENABLE
    sta (port),y
    rts
.endproc
