; Famicom Disk System. The timbre, 0 to 7, is the depth of frequency modulation.

.include "driver.inc"
.include "synthesis.inc"

DIRECT = $80    ; a gain with no envelope
UNLOCK = $80

.enum Step
    UP = 3
    ZERO
    DOWN
.endenum

.rodata
channel fds, load_tables, set_gains, tune, 0

waveform: wave 64, 6, "95320101"

; A triangle, of which the table holds two. Steps of 4, with gains in fours, leave the chip
; nothing to round, and so the note stays in tune.
modulation:
    .byte Step::ZERO
    .res 4, Step::UP
    .res 8, Step::DOWN
    .res 3, Step::UP

pitch_table pitches_lo, pitches_hi, 19620, RISING  ; C9 * 2^22 / clock

.code

.proc load_tables
    lda #UNLOCK
    sta $4089
    sta $4087
    ldy #63
:   lda waveform,y
    sta $4040,y
    dey
    bpl :-
    .repeat 2
        ldy #0
    :   lda modulation,y
        sta $4088
        iny
        cpy #16
        bne :-
    .endrepeat
    lda #0
    sta $4089
    rts
.endproc

.proc set_gains
    pha
    and #15
    asl
    ora #DIRECT
    sta $4080
    pla
    and #$F0
    lsr
    lsr
    ora #DIRECT
    sta $4084
    rts
.endproc

; Half the pitch runs the modulator in unison with the wave, if the pitch is even.
.proc tune
    look_up pitches_lo, pitches_hi
    lda #10
    sec
    sbc octave
    jsr shift_value
    lda value
    sta $4086
    asl
    sta $4082
    lda value+1
    sta $4087
    rol
    sta $4083
    rts
.endproc
