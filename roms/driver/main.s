; INIT and PLAY, and the link from each voice to its channel.

.include "driver.inc"
.import __SONGS_LOAD__
.export init, play

.zeropage
voice_count: .res 1
frames_left: .res 1     ; in this tick
odd_tick:    .res 1
voice_list:  .res 2
hardware:    .res 2     ; a Channel
routine:     .res 2

.bss
per_voice set_level_lo
per_voice set_level_hi
per_voice set_pitch_lo
per_voice set_pitch_hi
per_voice port_lo
per_voice port_hi
per_voice ticks_left

.code

; A = song. Its voice list holds pairs of channel and score addresses, then a zero word.
.proc init
    asl
    tay
    lda __SONGS_LOAD__,y
    sta voice_list
    lda __SONGS_LOAD__+1,y
    sta voice_list+1
    inc frames_left
next_voice:
    lda voice_count
    tax
    asl
    asl
    tay
    lda (voice_list),y
    sta hardware
    iny
    lda (voice_list),y
    beq do_nothing
    sta hardware+1
    iny
    lda (voice_list),y
    pha
    iny
    lda (voice_list),y
    tay
    pla
    jsr start_score
    jsr connect_channel
    inc ticks_left,x
    inc voice_count
    bne next_voice
.endproc

do_nothing:
    rts

.macro copy_field field, low, high
    ldy #Channel::field
    lda (hardware),y
    sta low
    iny
    lda (hardware),y
    sta high
.endmacro

.proc connect_channel
    copy_field set_level, {set_level_lo,x}, {set_level_hi,x}
    copy_field set_pitch, {set_pitch_lo,x}, {set_pitch_hi,x}
    copy_field port, {port_lo,x}, {port_hi,x}
    copy_field set_up, routine, routine+1
    jmp (routine)
.endproc

.proc play
    dec frames_left
    bne :+
    jsr tick
:   ldx voice_count
next_voice:
    lda awake-1,x
    beq asleep
    dex
    jsr sound_voice
    txa
    bne next_voice
    rts
asleep:
    dex
    bne next_voice
    rts
.endproc

; Voices are read first to last, so a chord set by the first holds for the others at once.
.proc tick
    ldx #0
next_voice:
    dec ticks_left,x
    bne :+
    jsr read_score
    sta ticks_left,x
:   inx
    cpx voice_count
    bne next_voice
    ldx odd_tick
    lda tempo,x
    sta frames_left
    txa
    eor #1
    sta odd_tick
    rts
.endproc

.proc set_level
    pha
    load_word routine, set_level_lo, set_level_hi
    load_word port, port_lo, port_hi
    pla
    jmp (routine)
.endproc

.proc set_pitch
    load_word routine, set_pitch_lo, set_pitch_hi
    load_word port, port_lo, port_hi
    jmp (routine)
.endproc

.rodata
; For a voice that only sets chords and tempo.
channel conductor, do_nothing, do_nothing, do_nothing, 0
