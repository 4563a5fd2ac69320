; Sampled drums, which the assembler synthesises. The timbre picks the sample; notes 0 to 15 are
; the DMC's rates.

.include "driver.inc"
.include "synthesis.inc"

SAMPLE_RATE = 33144     ; at rate 15
TONES_ON = $0F
DMC_ON = $10

; A sine that falls from `from_hz` towards `to_hz`, with `hiss` parts in 16 of noise, dying away.
; It rises from level 0 and returns there, as a raised level would turn the triangle down.
.macro drum name, size, from_hz, to_hz, hiss
    .assert size .mod 16 = 1, error, "the DMC plays 16n + 1 bytes"
    name:
    .assert name .mod 64 = 0, lderror, "a sample starts at a multiple of 64"
    .ident(.concat(.string(name), "_size")) = size
    dac .set 0
    phase .set 0
    excess .set (from_hz - to_hz) << 8
    random .set 1
    .repeat size, i
        height .set .max(0, 100 * (size - i) / size - 4)
        excess .set excess * 63 / 64
        bits .set 0
        .repeat 8, place
            phase .set (phase + ((to_hz + (excess >> 8)) << 16) / SAMPLE_RATE) & $FFFF
            .if place .mod 4 = 0
                random .set random * 75 .mod 65537
            .endif
            set_sine phase >> 8
            signal .set (sine * (16 - hiss) + (random .mod (2 * UNIT) - UNIT) * hiss) / 16
            .if height * (UNIT + signal) / (2 * UNIT) > dac
                bits .set bits | 1 << place
                dac .set dac + 2
            .else
                dac .set .max(0, dac - 2)
            .endif
        .endrepeat
        .byte bits
    .endrepeat
    .res 64 - size .mod 64
.endmacro

.segment "SAMPLES"
drum kick, 497, 210, 52, 0
drum snare, 561, 300, 175, 8
drum tom, 689, 230, 140, 1

.rodata
channel dpcm, do_nothing, choose_sample, start_sample, 0

starts:  .lobytes kick / 64, snare / 64, tom / 64
lengths: .byte kick_size / 16, snare_size / 16, tom_size / 16

.code

.proc choose_sample
    .repeat 4
        lsr
    .endrepeat
    tay
    lda starts,y
    sta $4012
    lda lengths,y
    sta $4013
    rts
.endproc

.proc start_sample
    lda key_down,x
    beq :+
    lda semitone,x
    sta $4010
    lda #TONES_ON
    sta $4015
    lda #TONES_ON | DMC_ON
    sta $4015
:   rts
.endproc
