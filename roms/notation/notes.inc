; Reads notes and chords from strings, a character at a time.

NOTHING = -1
APOSTROPHE = 39

cell_ticks .set 1
bar_ticks .set 16
ticks .set 0        ; since the phrase or voice began
event .set NOTHING  ; read, but not yet written: dots may lengthen it
span .set 0         ; its ticks

.macro grid ticks_per_cell
    cell_ticks .set ticks_per_cell
.endmacro

.macro meter ticks_per_bar
    bar_ticks .set ticks_per_bar
.endmacro

.macro write_event
    .if event <> NOTHING
        .assert span <= MAX_LENGTH, error, "the note is too long"
        .if span <> written_span
            .byte SET_LENGTH + span - 1
            written_span .set span
        .endif
        .byte event
        event .set NOTHING
    .endif
.endmacro

.macro begin_event code
    write_event
    event .set code
    span .set 0
    extend_event
.endmacro

.macro extend_event
    span .set span + cell_ticks
    ticks .set ticks + cell_ticks
.endmacro

.macro begin_line
    line_start .set ticks
    written_span .set 0
    written_drum .set 0
    in_name .set 0
.endmacro

; What notes and chords have in common: spaces, dots and bar lines.
.macro read_punctuation char, text
    in_name .set 0
    .if char = '.' .and event = NOTHING
        begin_event Command::HOLD
    .elseif char = '.'
        extend_event
    .elseif char = '|'
        .if (ticks - line_start) .mod bar_ticks <> 0
            .error .concat("a bar has the wrong length in: ", text)
        .endif
    .elseif char <> ' '
        .error .sprintf("'%c' means nothing in: %s", char, text)
    .endif
.endmacro

; Reads a name such as f#4 into `pitch`. `in_name` is set until its octave has been read.
.macro read_pitch char
    .if .not in_name
        pitch .set .strat("9;02457", char - 'a') - '0'  ; semitones from C to A, B, C ... G
        in_name .set 1
    .elseif char = '#'
        pitch .set pitch + 1
    .elseif char = 'b'
        pitch .set pitch - 1
    .else
        pitch .set pitch + 12 * (char - '0')
        in_name .set 0
    .endif
.endmacro

.macro notes text
    begin_line
    .repeat .strlen(text), i
        char .set .strat(text, i)
        .if in_name .or (char >= 'a' .and char <= 'g')
            read_pitch char
            .if .not in_name
                begin_event pitch
            .endif
        .elseif char >= '1' .and char < '1' + CHORD_SIZE
            begin_event CHORD_NOTE + 8 + char - '1'
        .elseif char = APOSTROPHE
            event .set event + 8
        .elseif char = ','
            event .set event - 8
        .elseif char >= 'A' .and char <= 'Z'
            write_event
            .if char <> written_drum
                use .ident(.sprintf("drum_%c", char))
                written_drum .set char
            .endif
            begin_event 0
        .elseif char = '-'
            begin_event Command::REST
        .elseif char = '~'
            write_event
            .byte Command::GLIDE
        .else
            read_punctuation char, text
        .endif
    .endrepeat
    write_event
.endmacro

; A chord's name, such as D/F#, is no symbol, so its label is made from a hash of it.
.define CHORD_LABEL .ident(.sprintf("chord_%d", hash))

.macro hash_name char
    hash .set (in_name * hash * 131 + char) .mod 8388593
    in_name .set 1
.endmacro

.macro chord name, text
    .rodata
    in_name .set 0
    hash .set 0
    .repeat .strlen(name), i
        hash_name {.strat(name, i)}
    .endrepeat
    CHORD_LABEL:
    in_name .set 0
    .repeat .strlen(text), i
        .if .strat(text, i) <> ' '
            read_pitch {.strat(text, i)}
            .if .not in_name
                .byte pitch
            .endif
        .endif
    .endrepeat
    .assert * - CHORD_LABEL = CHORD_SIZE, error, "a chord has six notes"
.endmacro

.macro chords text
    begin_line
    .repeat .strlen(text) + 1, i
        char .set .strat(.concat(text, " "), i)
        .if char <> ' ' .and char <> '.' .and char <> '|'
            hash_name char
        .else
            .if in_name
                write_event
                .byte Command::CHORD
                .addr CHORD_LABEL
                begin_event Command::HOLD
            .endif
            read_punctuation char, text
        .endif
    .endrepeat
    write_event
.endmacro
