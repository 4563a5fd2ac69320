; Namco 163, with six channels. The timbre picks one of five waves, from mellow to bright.

.include "driver.inc"
.include "synthesis.inc"

ADDRESS = $F800
DATA = $4800
AUTO_INCREMENT = $80
CHANNELS = 6
WAVE_SIZE = 32

.enum Field
    FREQUENCY_LOW = 0
    FREQUENCY_MIDDLE = 2
    LENGTH = 4
    WAVE = 6
    VOLUME = 7
.endenum

.rodata
.repeat CHANNELS, i
    channel .ident(.sprintf("n163_%d", i + 1)), load_waves, set_wave_and_volume, tune, $78 - 8 * i
.endrepeat

waves:
    wave WAVE_SIZE, 4, "91"
    wave WAVE_SIZE, 4, "931"
    wave WAVE_SIZE, 4, "9522"
    wave WAVE_SIZE, 4, "964302"
    wave WAVE_SIZE, 4, "86542302"
WAVE_BYTES = * - waves

pitch_table frequencies_lo, frequencies_hi, 1724, RISING  ; C0 * 15 * 2^16 * 32 * 6 / clock

.code

; Each field is addressed by itself, because the phase lies between them.
.macro select field
    lda port
    ora #field
    sta ADDRESS
.endmacro

.proc load_waves
    lda #AUTO_INCREMENT
    sta ADDRESS
    ldy #0
:   lda waves,y
    sta DATA
    iny
    cpy #WAVE_BYTES
    bne :-
    lda #$78 + Field::VOLUME
    sta ADDRESS
    lda #(CHANNELS - 1) << 4
    sta DATA
    rts
.endproc

.proc set_wave_and_volume
    tay
    select Field::WAVE | AUTO_INCREMENT
    tya
    and #$F0
    asl
    sta DATA
    tya
    and #15
    ora #(CHANNELS - 1) << 4    ; only the first channel's copy counts
    sta DATA
    rts
.endproc

.proc tune
    look_up frequencies_lo, frequencies_hi
    lda #0
    ldy octave
:   asl value
    rol value+1
    rol
    dey
    bne :-
    ora #256 - WAVE_SIZE
    tay
    select Field::LENGTH
    sty DATA
    select Field::FREQUENCY_MIDDLE
    lda value+1
    sta DATA
    select Field::FREQUENCY_LOW
    lda value
    sta DATA
    rts
.endproc
