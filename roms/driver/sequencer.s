; Reads scores.

.include "driver.inc"

.zeropage
chord:   .res 2
tempo:   .res 2
cursor:  .res 2
gliding: .res 1

.bss
per_voice cursor_lo
per_voice cursor_hi
per_voice phrase_lo
per_voice phrase_hi
per_voice caller_lo
per_voice caller_hi
per_voice passes_left
per_voice length
per_voice volume
per_voice transpose
per_voice detune
per_voice next_instrument_lo
per_voice next_instrument_hi

.code

; A, Y = address of the score, low and high.
.proc start_score
    sta cursor_lo,x
    tya
    sta cursor_hi,x
    lda #15
    sta volume,x
    rts
.endproc

.proc next_byte
    ldy #0
    lda (cursor),y
    inc cursor
    bne :+
    inc cursor+1
:   rts
.endproc

.macro read_into target
    jsr next_byte
    sta target
.endmacro

; Reads up to the next event that takes time. Returns its ticks in A.
read_score:
    load_word cursor, cursor_lo, cursor_hi
next:
    jsr next_byte
    cmp #CHORD_NOTE
    bcc note
    cmp #SET_LENGTH
    bcc chord_note
    cmp #Command::REST
    bcs command
    sec
    sbc #SET_LENGTH - 1
    sta length,x
    bne next

command:
    tay
    lda handlers_hi - Command::REST,y
    pha
    lda handlers_lo - Command::REST,y
    pha
    rts

chord_note:
    pha
    and #7
    tay
    pla
    and #%11000
    sta value
    lsr             ; 8 + 4 semitones for each octave
    adc value
    adc (chord),y
    sec
    sbc #12
note:
    clc
    adc transpose,x
    lsr gliding
    bcs :+
    jsr strike
    jmp hold
:   jsr glide_to
    jmp hold

rest:
    jsr release
hold:
    store_word cursor, cursor_lo, cursor_hi
    lda length,x
    rts

glide:
    inc gliding
    jmp next

use:
    read_into {next_instrument_lo,x}
    read_into {next_instrument_hi,x}
    jmp next

set_volume:
    read_into {volume,x}
    jmp next

set_transpose:
    read_into {transpose,x}
    jmp next

set_detune:
    read_into {detune,x}
    jmp next

set_chord:
    read_into chord
    read_into chord+1
    jmp next

set_tempo:
    read_into tempo
    read_into tempo+1
    jmp next

call:
    read_into {passes_left,x}
    read_into {phrase_lo,x}
    read_into {phrase_hi,x}
    store_word cursor, caller_lo, caller_hi
enter_phrase:
    load_word cursor, phrase_lo, phrase_hi
    jmp next

return:
    dec passes_left,x
    bne enter_phrase
    load_word cursor, caller_lo, caller_hi
    jmp next

jump:
    read_into value
    read_into cursor+1
    lda value
    sta cursor
    jmp next

.rodata
; In the order of Command, each less 1 for RTS.
.linecont +
.define HANDLERS rest-1, hold-1, glide-1, use-1, set_volume-1, set_transpose-1, set_detune-1, \
    set_chord-1, set_tempo-1, call-1, return-1, jump-1
handlers_lo: .lobytes HANDLERS
handlers_hi: .hibytes HANDLERS
