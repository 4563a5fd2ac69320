; The 2A03's pulses, triangle and noise, and the MMC5's copies of the pulses.
; A pulse's timbre is its duty * 4. The noise takes notes 0 to 15, dark to bright.

.include "driver.inc"

CONSTANT_VOLUME = $30   ; with the length counter halted
NEVER_MUTE = $08        ; a sweep setting that lets low notes through

.rodata
channel pulse1, set_up_pulse, set_volume, tune_pulse, $4000
channel pulse2, set_up_pulse, set_volume, tune_pulse, $4004
channel triangle, do_nothing, gate_triangle, tune_triangle, $4008
channel noise, set_up_noise, set_volume, tune_noise, $400C
channel mmc5_pulse1, set_up_mmc5, set_volume, tune_pulse, $5000
channel mmc5_pulse2, set_up_mmc5, set_volume, tune_pulse, $5004

.bss
per_voice period_hi

.code

.proc set_up_pulse
    ldy port_lo,x
    lda #NEVER_MUTE
    sta $4001,y
    rts
.endproc

.proc set_up_mmc5
    lda #%11
    sta $5015
    rts
.endproc

.proc set_up_noise
    lda #CONSTANT_VOLUME
    sta $400C
    sta $400F
    rts
.endproc

.proc set_volume
    ora #CONSTANT_VOLUME
    ldy #0
    sta (port),y
    rts
.endproc

; Writing the high byte restarts the wave with a click, so it is written only at a strike,
; or when it changes.
; Every A lies just under a multiple of 256: its vibrato is kept from crossing over.
.proc tune_pulse
    lda #0
    jsr pulse_period
    jsr decrement_value
    lda value
    cmp #8
    bcs :+
    dec value+1
    lda #$FF
:   ldy #2
    sta (port),y
    lda key_event,x
    and key_down,x
    bne restart
    lda value+1
    cmp period_hi,x
    bne restart
    rts
restart:
    lda value+1
    sta period_hi,x
    iny
    sta (port),y
    rts
.endproc

.proc gate_triangle
    ora #$80
    sta $4008
    rts
.endproc

.proc tune_triangle
    lda #1
    jsr pulse_period
    jsr decrement_value
    lda value
    sta $400A
    lda value+1
    sta $400B
    rts
.endproc

.proc tune_noise
    lda semitone,x
    eor #15
    sta $400E
    rts
.endproc
