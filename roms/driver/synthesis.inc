; Tables that the assembler computes, in 32-bit integers.

TURN = 256      ; a whole cycle
UNIT = 1024     ; the peak of `sine`

; Sets `sine`, by Bhaskara's approximation.
.macro set_sine angle
    arch .set ((angle) .mod (TURN / 2)) * (TURN / 2 - (angle) .mod (TURN / 2))
    sine .set UNIT * 16 * arch / (5 * TURN * TURN / 4 - 4 * arch)
    .if (angle) .mod TURN >= TURN / 2
        sine .set -sine
    .endif
.endmacro

; Sets `sample` to the sum of harmonics whose strengths are the digits of a string.
.macro set_sample harmonics, angle
    sample .set 0
    .repeat .strlen(harmonics), n
        set_sine (n + 1) * (angle)
        sample .set sample + sine * (.strat(harmonics, n) - '0')
    .endrepeat
.endmacro

; One cycle of a wave, scaled to `bits`. Samples of 4 bits go two to a byte, low half first.
.macro wave size, bits, harmonics
    peak .set 0
    .repeat size, i
        set_sample harmonics, i * TURN / size
        peak .set .max(peak, sample)
    .endrepeat
    .repeat size, i
        set_sample harmonics, i * TURN / size
        sample .set ((sample + peak) * ((1 << bits) - 1) + peak) / (2 * peak)
        .if bits > 4
            .byte sample
        .elseif i .mod 2 = 0
            low_half .set sample
        .else
            .byte sample << 4 | low_half
        .endif
    .endrepeat
.endmacro

; A step is 2^(1/192): 1 + 1/276.5 up, 1 - 1/277.5 down.
.define RISING 553
.define FALLING -555

; An octave of PITCH_STEPS words from C, as the tables `lows` and `highs`.
.macro pitch_table lows, highs, first, direction
    .repeat 2, half
        .if half = 0
            lows:
        .else
            highs:
        .endif
        exact .set (first) << 12
        .repeat PITCH_STEPS
            .byte <((exact + (1 << 11)) >> (12 + 8 * half))
            exact .set exact + 2 * exact / direction
        .endrepeat
    .endrepeat
.endmacro

; Loads `value` from a pitch table, at step Y.
.macro look_up lows, highs
    lda lows,y
    sta value
    lda highs,y
    sta value+1
.endmacro
