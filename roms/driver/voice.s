; Turns a note and its instrument into a level and a pitch, frame by frame.
; Within a note, the channel hears only of what has changed. A strike or a release sends it all,
; so that the first pass of a loop makes the same writes as the others.

.include "driver.inc"
.include "synthesis.inc"

NOTE_COUNT = 96

.zeropage
instrument: .res 2
octave:     .res 1
fine:       .res 1      ; signed sixteenths of a semitone

.bss
per_voice awake         ; 0 once the note has died away
per_voice key_down
per_voice key_event     ; not 0 in the frame of a strike or release
per_voice note
per_voice instrument_lo
per_voice instrument_hi
per_voice volume_at     ; offsets into the instrument; 0 once the envelope has ended
per_voice timbre_at
per_voice pitch_at
per_voice level         ; the envelopes' present values
per_voice timbre
per_voice interval
per_voice bend          ; what is left of a glide, as `fine`
per_voice vibrato_wait
per_voice vibrato_phase
per_voice output        ; what the channel was last given
per_voice semitone
per_voice sixteenth

.code

.macro copy_field field, target
    ldy #Instrument::field
    lda (instrument),y
    sta target,x
.endmacro

; A = note.
.proc strike
    sta note,x
    load_word instrument, next_instrument_lo, next_instrument_hi
    store_word instrument, instrument_lo, instrument_hi
    copy_field volumes, volume_at
    copy_field timbres, timbre_at
    copy_field pitches, pitch_at
    copy_field vibrato_delay, vibrato_wait
    lda #0
    sta bend,x
    sta vibrato_phase,x
    lda #1
    sta awake,x
    sta key_down,x
    sta key_event,x
    rts
.endproc

; A = note, within 7 semitones of the last.
.proc glide_to
    sta value
    lda note,x
    sec
    sbc value
    .repeat 4
        asl
    .endrepeat
    sta bend,x
    lda value
    sta note,x
    rts
.endproc

.proc release
    lda key_down,x
    sta key_event,x
    lda #0
    sta key_down,x
    sta volume_at,x
    rts
.endproc

.macro follow_envelope position, current
    .local take, done
    ldy position,x
    beq done
    lda (instrument),y
    bpl take
    and #<~ENVELOPE_END
    sta position,x
    beq done
    tay
    lda (instrument),y
take:
    sta current,x
    iny
    tya
    sta position,x
done:
.endmacro

.proc sound_voice
    load_word instrument, instrument_lo, instrument_hi
    follow_envelope volume_at, level
    follow_envelope timbre_at, timbre
    follow_envelope pitch_at, interval
    jsr update_level
    jsr update_pitch
    lda #0
    sta key_event,x
    lda level,x
    ora volume_at,x
    sta awake,x
    rts
.endproc

.proc update_level
    lda level,x
    ldy key_down,x
    bne scale
    ldy #Instrument::release
    sec
    sbc (instrument),y
    bcs :+
    lda #0
:   sta level,x
scale:
    asl
    and #$F0
    ora volume,x
    tay
    lda timbre,x
    asl
    ora products,y
    ldy key_event,x
    bne :+
    cmp output,x
    bne :+
    rts
:   sta output,x
    jmp set_level
.endproc

; Returns this frame's vibrato in A.
.proc step_vibrato
    ldy #Instrument::vibrato_row
    lda (instrument),y
    beq done
    ldy vibrato_wait,x
    beq running
    dec vibrato_wait,x
    lda #0
done:
    rts
running:
    clc
    adc vibrato_phase,x
    tay
    dec vibrato_phase,x
    bpl :+
    lda #VIBRATO_FRAMES - 1
    sta vibrato_phase,x
:   lda vibratos,y
    rts
.endproc

.proc update_pitch
    jsr step_vibrato
    clc
    adc detune,x
    sta fine
    lda bend,x
    beq find_note
    cmp #$80        ; halve the bend, towards 0
    ror
    bpl :+
    adc #0
:   sta bend,x
    clc
    adc fine
    sta fine
find_note:
    lda interval,x
    cmp #CHORD_SIZE
    bcs relative
    tay
    lda (chord),y
    adc transpose,x
    jmp add_fine
relative:
    sbc #PITCH_BIAS
    clc
    adc note,x
add_fine:
    sta value
    lda fine
    eor #$80        ; a bias of 8 semitones makes the shift unsigned
    .repeat 4
        lsr
    .endrepeat
    clc
    adc value
    sec
    sbc #8
    tay
    lda fine
    and #15
    cmp sixteenth,x
    bne changed
    tya
    cmp semitone,x
    bne changed
    lda key_event,x
    bne changed
    rts
changed:
    tya
    sta semitone,x
    lda octaves,y
    sta octave
    lda fine
    and #15
    sta sixteenth,x
    ora first_steps,y
    tay
    jmp set_pitch
.endproc

.rodata
products:           ; level * volume / 15, rounded up so that a quiet note still sounds
    .repeat 256, i
        .byte ((i / 16) * (i .mod 16) + 14) / 15
    .endrepeat
octaves:
    .repeat NOTE_COUNT, i
        .byte i / 12
    .endrepeat
first_steps:
    .repeat NOTE_COUNT, i
        .byte (i .mod 12) * 16
    .endrepeat
vibratos:
    .repeat VIBRATO_DEPTHS, depth
        .repeat VIBRATO_FRAMES, frame
            set_sine frame * TURN / VIBRATO_FRAMES
            .byte <((depth * sine + VIBRATO_DEPTHS * UNIT + UNIT / 2) / UNIT - VIBRATO_DEPTHS)
        .endrepeat
    .endrepeat
