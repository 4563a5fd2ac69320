; Period arithmetic that several chips share.

.include "driver.inc"
.include "synthesis.inc"

.zeropage
value: .res 3
port:  .res 2

.code

; Sets `value` to clock / (16 * frequency) for step Y of `octave`, raised by A more octaves.
.proc pulse_period
    pha
    look_up periods_lo, periods_hi
    pla
    clc
    adc #3
    adc octave
    ; Falls through.
.endproc

; Shifts `value` right A times, at least once, and rounds.
.proc shift_value
    tay
    lda value
:   lsr value+1
    ror
    dey
    bne :-
    adc #0
    sta value
    bcc :+
    inc value+1
:   rts
.endproc

; Most dividers count one more than the period that is written.
.proc decrement_value
    lda value
    bne :+
    dec value+1
:   dec value
    rts
.endproc

.rodata
pitch_table periods_lo, periods_hi, 54728, FALLING  ; 8 * clock / (16 * C0)
