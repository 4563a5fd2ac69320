; Sunsoft 5B. A step of volume is 3 dB. In place of its square, the third channel can play the
; envelope as a buzzing saw, which is in tune only in the bass and has no volume of its own.

.include "driver.inc"

ADDRESS = $C000
DATA = $E000

MIXER = $7
VOLUMES = $8
ENVELOPE_PERIOD = $B
ENVELOPE_SHAPE = $D
USE_ENVELOPE = $10
FALLING_SAW = $8
ALL_OFF = $3F

.rodata
channel s5b_a, enable_tone, set_volume, tune_tone, 0
channel s5b_b, enable_tone, set_volume, tune_tone, 1
channel s5b_c, enable_tone, set_volume, tune_tone, 2
channel s5b_buzz, start_envelope, gate_envelope, tune_envelope, 2

tone_bits: .byte 1, 2, 4

.zeropage
tones_on: .res 1

.code

.proc start_envelope
    ldy #ENVELOPE_SHAPE
    lda #FALLING_SAW
    jsr write
    lda tones_on
    jmp set_mixer
.endproc

.proc enable_tone
    ldy port_lo,x
    lda tone_bits,y
    ora tones_on
    sta tones_on
    ; Falls through.
.endproc

.proc set_mixer
    eor #ALL_OFF
    ldy #MIXER
    ; Falls through.
.endproc

; Writes A to register Y.
.proc write
    sty ADDRESS
    sta DATA
    rts
.endproc

.proc gate_envelope
    cmp #0
    beq set_volume
    lda #USE_ENVELOPE
    ; Falls through.
.endproc

.proc set_volume
    pha
    lda port
    ora #VOLUMES
    tay
    pla
    jmp write
.endproc

.proc tune_envelope
    lda #5
    jsr pulse_period
    ldy #ENVELOPE_PERIOD
    jmp write_period
.endproc

.proc tune_tone
    lda #1
    jsr pulse_period
    lda port
    asl
    tay
    ; Falls through.
.endproc

.proc write_period
    lda value
    jsr write
    iny
    lda value+1
    jmp write
.endproc
