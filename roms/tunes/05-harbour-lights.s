; An evening stroll in F for the VRC7: flute, then trumpet, over electric piano and bass.

.include "notation.inc"

tune "Harbour Lights (VRC7)"

chord "Bbmaj7", "bb1 f2   a3  c4  d4  f4"
chord "Bbm6",   "bb1 f2   g3  bb3 db4 f4"
chord "A7",     "a1  e2   g3  a3  c#4 e4"
chord "Am7",    "a1  e2   g3  a3  c4  e4"
chord "Dm9",    "d2  a2   f3  a3  c4  e4"
chord "D7",     "d2  a2   f#3 a3  c4  d4"
chord "Cm7",    "c2  g2   g3  bb3 d4  eb4"
chord "F7",     "f2  c3   g3  a3  c4  eb4"
chord "Fmaj7",  "f2  c3   g3  a3  c4  e4"
chord "Gm9",    "g2  d2   f3  a3  bb3 d4"
chord "C9sus",  "c2  g2   f3  bb3 d4  g4"

instrument flute
    timbres FLUTE
    release 0
endinstrument

instrument trumpet
    timbres TRUMPET
    pitches {-1, -1, 0}
    release 0
endinstrument

instrument piano
    timbres ELECTRIC_PIANO
    release 0
endinstrument

instrument bass
    timbres FINGERED_BASS
    release 0
endinstrument

instrument echo
    volumes {2, 3, 4}
    ramp 4, 1, 40
    timbres HOLLOW
    vibrato 2, 10
    release 30
endinstrument

grid 2
phrase verse
    notes "- a5  . f5 a5 .  c6 a5 | .  . g5  . e5 . c#5 e5 |"
    notes ". f5  . .  .  .  d5 f5 | g5 . bb5 . a5 . f5  d5 |"
    notes ". .   . f5 a5 .  c6 d6 | .  . c6  . a5 . f#5 a5 |"
    notes ". bb5 . a5 .  f5 d5 f5 | g5 . .   . .  . -   .  |"
endphrase

phrase chorus
    notes "d6 .  .  c6 .  .  a5  f5 | db6 . .  c6  .  . bb5 g5 |"
    notes "c6 .  .  .  e5 g5 a5  c6 | .   . a5 .   f5 . e5  f5 |"
    notes "d5 .  f5 .  a5 .  bb5 a5 | .   . f5 .   d5 . f5  g5 |"
    notes ".  a5 .  .  .  .  .   .  | -   . g5 bb5 a5 . eb5 .  |"
endphrase

grid 8
voice conductor
    tempo 8
    chords "Gm9 . | C9sus . |"
    loop
    chords "Bbmaj7 . | A7   . | Dm9 . | Cm7 F7 | Bbmaj7 . | Am7   D7 | Gm9   . | C9sus .  |"
    chords "Bbmaj7 . | Bbm6 . | Am7 . | Dm9 .  | Gm9    . | C9sus .  | Fmaj7 . | Cm7   F7 |"
endvoice

voice vrc7_1
    volume 13
    rest 2
    loop
    use flute
    transpose 0
    play verse
    use trumpet
    transpose -12
    play chorus
endvoice

grid 1
.repeat 4, finger
    voice {.ident(.sprintf("vrc7_%d", 2 + finger))}
        use piano
        volume 10
        loop
        notes {.sprintf("%d . . . . - %d - . . %d . . . - . |", 3 + finger, 3 + finger, 3 + finger)}
    endvoice
.endrepeat

voice vrc7_6
    use bass
    volume 13
    loop
    notes "1 . . . . - 2 - 1 . . - 1' - 2 . |"
endvoice

voice pulse1
    use echo
    rest 2
    delay 3
    loop
    play verse
    play chorus
endvoice

voice noise
    volume 8
    loop
    notes "H . H H R . H . H H H . R . O . |"
endvoice

voice dpcm
    rest 2
    loop
    notes "B . . . . . . B B . . . . . . . | B . . . . . . B B . . . N . . . |"
endvoice

endtune
