; An overworld march in G for the 2A03: a theme, the theme as a duet, and a bridge.

.include "notation.inc"

tune "First Light"

chord "G",    "g2  d3   g3  b3  d4  g4"
chord "G/B",  "b2  d3   g3  b3  d4  g4"
chord "G/D",  "d3  g3   g3  b3  d4  g4"
chord "D",    "d3  a3   a3  d4  f#4 a4"
chord "Dsus", "d3  a3   a3  d4  g4  a4"
chord "D/F#", "f#2 d3   f#3 a3  d4  f#4"
chord "Em",   "e2  b2   g3  b3  e4  g4"
chord "Bm",   "b2  f#3  f#3 b3  d4  f#4"
chord "C",    "c3  g3   g3  c4  e4  g4"
chord "Cm",   "c3  g3   g3  c4  eb4 g4"
chord "Am",   "a2  e3   a3  c4  e4  a4"
chord "Eb",   "eb3 bb3  g3  bb3 eb4 g4"
chord "F",    "f3  c4   a3  c4  f4  a4"

instrument lead
    volumes {13, 14, 13, 12}
    ramp 11, 8, 30
    timbres {HOLLOW, REEDY}
    vibrato 4, 14
    release 12
endinstrument

instrument pluck
    volumes {12, 10, 8}
    ramp 6, 2, 10
    timbres {REEDY, THIN}
endinstrument

instrument sparkle
    volumes 11
    ramp 10, 3, 20
    timbres HOLLOW
    arpeggio {4, 4, 5, 5, 6, 6}
endinstrument

instrument bass
    volumes 15
    ramp 15, 15, 8
    ramp 0, 0, 2
    pitches {12, 0}
endinstrument

grid 2
phrase opening
    notes "d5 .  .  g5  .  a5 b5  .  | a5  . . f#5 . . d5  .  |"
    notes "e5 .  .  g5  .  a5 b5  .  | d6  . . b5  . . f#5 .  |"
endphrase

phrase march
    notes "1 . 1 2 1' . 2 1 |"
endphrase

phrase beat
    notes "K H S H K K S H | K H S H H K S O |"
endphrase

grid 1
phrase ripple
    notes "3 4 5 6 5 4 5 6 3 4 5 6 4' 6 5 4 |"
endphrase

phrase fill
    notes "K . H . S . H . K . K . S . H . | K . S . . S K . S . S S S S S S |"
endphrase

grid 8
voice conductor
    tempo 6
    chords "Eb F | Dsus D |"
    loop
    chords "G . | D/F# . | Em . | Bm . | C  . | G/B . | Am  . | D    . |"
    chords "G . | D/F# . | Em . | Bm . | C  . | Cm  . | G/D D | G    . |"
    chords "C . | D    . | Bm . | Em . | Am . | Bm  . | Eb  F | Dsus D |"
endvoice

grid 2
voice pulse1
    use lead
    notes "bb4 eb5 g5 bb5 c5 f5 a5 c6 | d6 . . . . . - . |"
    loop
    play opening
    notes "e5 .  g5 .   c6 .   b5  a5 | b5  . .   g5 .   . d5  .  |"
    notes "c5 e5 a5 .   g5 .   e5  g5 | a5  . .   .  .   . -   .  |"
    play opening
    notes "e5 .  g5 .   c6 .   d6  e6 | eb6 . .   c6 .   . g5  a5 |"
    notes "b5 .  g5 d5  a5 .   f#5 d5 | g5  . .   .  .   . -   .  |"
    notes "g5 .  .  .   .  e5  g5  c6 | a5  . .   .  . f#5 a5  d6 |"
    notes "b5 .  .  a5  .  .   f#5 .  | g5  . f#5 g5 e5  . .   .  |"
    notes "c5 .  e5 .   a5 .   .   c6 | b5  . a5  .  f#5 . d5  .  |"
    notes "g5 .  .  bb5 a5 .   .   c6 | ~d6 . .   .  .   . -   .  |"
endvoice

voice pulse2
    use lead
    volume 10
    notes "g4 bb4 eb5 g5 a4 c5 f5 a5 | g5 . . . f#5 . - . |"
    loop
    use pluck
    volume 13
    play ripple, 8
    use lead
    volume 10
    notes "b4 . .  b4 .   d5 g5 .   | f#5 . .  d5  .  .  a4  .  |"
    notes "b4 . .  e5 .   f#5 g5 .  | f#5 . .  f#5 .  .  d5  .  |"
    notes "c5 . e5 .  e5  .  f#5 g5 | g5  . .  eb5 .  .  eb5 c5 |"
    notes "d5 . b4 b4 f#5 .  d5 a4  | b4  . g4 a4  b4 c5 d5  f5 |"
    use sparkle
    volume 12
    notes "4 . . 4 . . 4 . | 4 . . 4 . . 4 . | 4 . . 4 . . 4 . | 4 . . 4 . 4 4 . |"
    notes "4 . . 4 . . 4 . | 4 . . 4 . . 4 . | 4 . . 4 4 . . 4 | 4 . 4 . 4 4 4 4 |"
endvoice

voice triangle
    use bass
    notes "1 1 1 1 1 1 1 1 | 1 . . 1 1 c3 b2 a2 |"
    loop
    play march, 14
    notes "1 . 1 2 1 . 1 f#2 | g2 . d3 . g3 g2 a2 b2 |"
    play march, 6
    notes "1 1 1 1 1 1 1 1 | 1 . . 1 1 c3 b2 a2 |"
endvoice

voice noise
    volume 11
    play fill
    loop
    notes "C . . . K K S H | K H S H H K S O |"
    play beat, 2
    play fill
endvoice

endtune
