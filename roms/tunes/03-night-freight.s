; A shuffle in E minor for the 2A03, with sampled drums.

.include "notation.inc"

tune "Night Freight"

chord "Em", "e2 b2   g3  b3  d4  f#4"
chord "C",  "c2 g2   g3  b3  c4  e4"
chord "D",  "d2 a2   f#3 a3  d4  e4"
chord "Am", "a2 e3   g3  a3  c4  e4"
chord "Bm", "b2 f#3  f#3 a3  b3  d4"
chord "B7", "b2 f#3  f#3 a3  b3  d#4"

instrument lead
    volumes {14, 14, 13, 12}
    ramp 11, 8, 24
    timbres {THIN, THIN, REEDY}
    pitches {-1, 0}
    vibrato 5, 16
    release 8
endinstrument

instrument whistle
    volumes {6, 9, 11}
    ramp 12, 8, 40
    timbres HOLLOW
    vibrato 5, 12
    release 24
endinstrument

instrument stab
    volumes {12, 11}
    ramp 9, 0, 12
    timbres REEDY
    arpeggio {3, 4, 5, 6}
endinstrument

instrument bass
endinstrument

grid 1
phrase hook
    notes "e5 . . e5 . . g5 . a5 . ~b5 . . . a5 g5 | a5 . . g5 . . e5  . .   . .  . -   . d5 . |"
endphrase

phrase verse_turn
    notes "e5 . . e5 . . g5 . a5 . ~b5 . . . d6 .  | a5 . . .  . . f#5 . .   . d5 . .   . -  . |"
endphrase

phrase verse_close
    notes "c6 . . b5 . . a5 . e5 . .   . a5 . c6 . | b5 . . .  . . a5  . f#5 . .  . d#5 . -  . |"
endphrase

phrase riff
    notes "1 . - 1 1' - 1 - . 1 2 - 1' . 2 - |"
endphrase

phrase offbeats
    notes ". . 3 . . 3 . . . . 3 . 3 . . 3 |"
endphrase

phrase groove
    notes "B . . B N . . . . B B . N . . . |"
endphrase

phrase fill
    notes "B . . B N . . N T T . T L L N N |"
endphrase

grid 2
phrase chorus
    notes "g5  . .  .  .  . e5  g5 | f#5 . . .  a5  . d6 . |"
    notes "~e6 . d6 .  b5 . f#5 a5 | g5  . . .  .   . -  . |"
    notes "a5  . .  b5 c6 . e6  .  | d6  . . b5 f#5 . b5 . |"
    notes "c6  . .  g5 e6 . .   .  |"
endphrase

grid 16
voice conductor
    tempo 7, 6
    chords "Em | Em | C  | B7 |"
    loop
    .repeat 2
        chords "Em | Em | C  | D  | Em | Em | Am | B7 |"
    .endrepeat
    chords "C  | D  | Bm | Em | Am | Bm | C  | B7 |"
endvoice

voice pulse1
    rest 4
    loop
    use lead
    .repeat 2, pass
        transpose 12 * (pass - 1)
        play hook
        play verse_turn
        play hook
        play verse_close
    .endrepeat
    use whistle
    play chorus
    grid 2
    notes "~d#6 . . . b5 . - . |"
endvoice

grid 1
voice pulse2
    use stab
    transpose 12
    rest 2
    play offbeats, 2
    loop
    play offbeats, 16
    use whistle
    transpose 0
    volume 5
    detune 1
    delay 3
    play chorus
    notes "~d#6 . . . . . . . b5 . . . -"
    use stab
    transpose 12
    volume 15
    detune 0
endvoice

voice triangle
    use bass
    loop
    play riff
endvoice

voice noise
    volume 10
    loop
    notes "H . H H S . H H H . H H S . O . |"
endvoice

voice dpcm
    loop
    play groove, 3
    play fill
endvoice

endtune
