; The NSFe chunks. The linker fills the per-track ones from the tunes: see nsfe.cfg.

.import init, play
.import __ROM_START__, __NEND_LOAD__, __SONGS_SIZE__

NTSC = 0
ALL_SIX_CHIPS = %00111111
N163_DEVICE = 6
LF = 10

.macro chunk id, size
    .dword size
    .byte id
.endmacro

.macro begin_chunk id
    chunk id, :++ - :+
:
.endmacro

.macro end_chunk
:
.endmacro

; Heads a chunk whose payload is the segment `name`.
.macro gathered_chunk id, name
    .import .ident(.concat("__", name, "_SIZE__"))
    .segment .concat(name, "_HEAD")
    chunk id, .ident(.concat("__", name, "_SIZE__"))
.endmacro

.segment "HEADER"
    .byte "NSFE"

begin_chunk "INFO"
    .addr __ROM_START__, init, play
    .byte NTSC, ALL_SIX_CHIPS, <(__SONGS_SIZE__ / 2), 0
end_chunk

begin_chunk "auth"
    .asciiz "Seven Chips"
    .asciiz "The famiplay project"
    .asciiz "The famiplay project, MIT OR Apache-2.0"
    .asciiz "The famiplay project"
end_chunk

begin_chunk "text"
    .byte "The famiplay demo album.", LF, LF
    .byte "Three tunes for the Famicom's own 2A03, one for each of the six", LF
    .byte "expansion chips, and a finale for all seven at once.", LF
    .byte "Two sound effects stand outside the playlist.", LF, LF
    .byte "The scores and the sound driver are in famiplay's roms folder.", 0
end_chunk

; Six N163 channels share one output, so they get a level like the louder cartridges'.
begin_chunk "mixe"
    .byte N163_DEVICE
    .word 1700  ; hundredths of a decibel
end_chunk

gathered_chunk "tlbl", "TLBL"
gathered_chunk "taut", "TAUT"
gathered_chunk "time", "TIME"
gathered_chunk "fade", "FADE"
gathered_chunk "plst", "PLST"
gathered_chunk "psfx", "PSFX"

.segment "DATA_HEAD"
    chunk "DATA", __NEND_LOAD__ - __ROM_START__

.segment "NEND"
    chunk "NEND", 0
