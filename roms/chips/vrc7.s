; Konami VRC7. The timbre is the patch, and a step of volume is 3 dB.

.include "driver.inc"
.include "synthesis.inc"

FREQUENCY = $10
CONTROL = $20
PATCH_AND_VOLUME = $30
KEY = $10

.rodata
.repeat 6, i
    channel .ident(.sprintf("vrc7_%d", i + 1)), load_patch, set_patch_and_volume, tune, i
.endrepeat

; Patch 0: an electric piano whose brightness fades before its body does.
custom_patch: .byte $01, $81, $1B, $04, $F3, $F2, $44, $45

pitch_table numbers_lo, numbers_hi, 345, RISING  ; C1 * 2^19 / 49716, for block 0

.code

; Writes A to register Y of this voice's channel, and keeps A.
.proc write_channel
    pha
    tya
    ora port
    tay
    pla
    ; Falls through.
.endproc

; Writes A to register Y. The chip needs 6 cycles after an address and 42 after data.
.proc write
    sty $9010
    pha
    pla
    sta $9030
    .repeat 4
        pha
        pla
    .endrepeat
    rts
.endproc

.proc load_patch
    ldy #7
:   lda custom_patch,y
    jsr write
    dey
    bpl :-
    rts
.endproc

.proc set_patch_and_volume
    eor #15
    ldy #PATCH_AND_VOLUME
    jmp write_channel
.endproc

; The lowest block in which the number fits 9 bits gives the truest pitch.
.proc tune
    look_up numbers_lo, numbers_hi
    dec octave
    lda value+1
    cmp #2
    bcc :+
    lsr value+1
    ror value
    inc octave
:   lda value
    ldy #FREQUENCY
    jsr write_channel
    lda octave
    asl
    ora value+1
    ldy key_event,x
    beq :+
    ldy #CONTROL    ; a new attack needs the key up first
    jsr write_channel
:   ldy key_down,x
    beq :+
    ora #KEY
:   ldy #CONTROL
    jmp write_channel
.endproc
