; A toccata in D minor for the VRC6. The saw gallops in the bass, then takes the tune.

.include "notation.inc"

tune "Clockwork Keep (VRC6)"

chord "Dm",   "d2  a2   d4  f4  a4  d5"
chord "Gm",   "g2  d3   d4  g4  bb4 d5"
chord "C",    "c2  g2   c4  e4  g4  c5"
chord "F",    "f2  c3   c4  f4  a4  c5"
chord "Bb",   "bb1 f2   bb3 d4  f4  bb4"
chord "Edim", "e2  bb2  bb3 e4  g4  bb4"
chord "A7",   "a1  e2   c#4 e4  g4  a4"
chord "Asus", "a1  e2   d4  e4  g4  a4"
chord "Am",   "a1  e2   c4  e4  a4  c5"
chord "Eb",   "eb2 bb2  eb4 g4  bb4 eb5"

instrument lead
    volumes {13, 14, 13}
    ramp 12, 9, 30
    timbres 7
    ramp 6, 2, 18
    vibrato 4, 14
    release 12
endinstrument

instrument strings
    volumes 4
    ramp 5, 10, 16
    timbres 1
    ramp 1, 6, 60
    vibrato 2, 10
    release 12
endinstrument

instrument saw_bass
    volumes {15, 14, 12}
    ramp 11, 6, 8
endinstrument

instrument saw_lead
    volumes {10, 13}
    ramp 15, 12, 30
    pitches {-2, -1, 0}
    vibrato 5, 14
    release 10
endinstrument

instrument harpsichord
    volumes {10, 8, 6, 5, 4, 3}
    timbres THIN
endinstrument

instrument bass
endinstrument

grid 2
phrase theme
    notes "a5 . . . d6  . a5 f5 | g5 . bb5 . d6  . c6  bb5 |"
    notes "g5 . . . c6  . g5 e5 | f5 . a5  . c6  . bb5 a5  |"
    notes "f5 . . . bb5 . f5 d5 | e5 . g5  . bb5 . a5  g5  |"
    notes "a5 . . . e5  . g5 .  | f5 . e5  . d5  . -   .   |"
endphrase

phrase upper_string
    notes "6 . . . . . . . |"
endphrase

phrase lower_string
    notes "5 . . . . . . . |"
endphrase

phrase pulse_bass
    notes "1' . . 1' . - 2' . |"
endphrase

grid 1
phrase gallop
    notes "1 . 1 1 1' . 1 1 1 . 1 1 2 . 1' . |"
endphrase

phrase toccata
    notes "6 5 4 5 3 5 4 5 6 5 4 5 3 4 5 6 |"
endphrase

phrase beat
    notes "B . . . N . . B B . B . N . . . |"
endphrase

phrase fill
    notes "B . . . N . . B N N T T L L N N |"
endphrase

grid 16
voice conductor
    tempo 6
    chords "Dm | Bb | Asus | A7 |"
    loop
    .repeat 2
        chords "Dm | Gm | C  | F  | Bb | Edim | A7   | Dm |"
    .endrepeat
    chords "Bb | C  | Am | Dm | Gm | Eb   | Asus | A7 |"
endvoice

grid 2
voice vrc6_pulse1
    use strings
    play upper_string, 4
    loop
    use lead
    play theme, 2
    use strings
    transpose 12
    volume 9
    play lower_string, 8
    transpose 0
    volume 15
endvoice

voice vrc6_pulse2
    use strings
    volume 11
    play lower_string, 4
    loop
    play lower_string, 8
    use lead
    notes "f5  . . . f5  . f5 d5  | d5  . g5 . bb5 . a5 g5 |"
    notes "e5  . . . e5  . e5 c5  | c5  . f5 . a5  . g5 f5 |"
    notes "d5  . . . d5  . d5 bb4 | bb4 . e5 . g5  . f5 e5 |"
    notes "c#5 . . . c#5 . e5 .   | d5  . a4 . f4  . -  .  |"
    use strings
    play upper_string, 8
endvoice

voice vrc6_saw
    use saw_bass
    rest 2
    play gallop, 2
    loop
    use saw_bass
    play gallop, 16
    use saw_lead
    notes "d4  . . f4 . . bb4 . | c5  . . g4  .  . e4  . |"
    notes "e4  . . a4 . . c5  . | ~d5 . . .   .  . a4  . |"
    notes "bb4 . . a4 . . g4  . | g4  . . bb4 .  . eb5 . |"
    notes "~d5 . . .  . . .   . | c#5 . . .  ~e5 . .   . |"
endvoice

voice pulse1
    use harpsichord
    loop
    play toccata
endvoice

voice pulse2
    use harpsichord
    volume 6
    transpose 12
    delay 3
    loop
    play toccata
endvoice

voice triangle
    use bass
    rest 4
    loop
    rest 16
    play pulse_bass, 8
endvoice

voice noise
    volume 9
    notes "W . . . . . . . | W . . . . . . . | H H H H H H H H | H H H H S S S S |"
    loop
    notes "C . . . H H S H | H H S H H H S O | H H S H H H S H | H H S H H H S O |"
endvoice

voice dpcm
    rest 3
    play fill
    loop
    play beat, 7
    play fill
endvoice

endtune
