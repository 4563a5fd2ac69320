; A Lydian lullaby in 6/8 for the Disk System, whose modulator opens and closes each note.

.include "notation.inc"

tune "Glass Garden (FDS)"
meter 12

chord "Cmaj7",  "c3  g3   e4  g4  b4  d5"
chord "D/C",    "c3  a3   d4  f#4 a4  d5"
chord "Bm7",    "b2  f#3  d4  f#4 a4  b4"
chord "Em9",    "e3  b3   d4  f#4 g4  b4"
chord "Am9",    "a2  e3   c4  e4  g4  b4"
chord "Dsus",   "d3  a3   d4  e4  g4  a4"
chord "Ebmaj7", "eb3 bb3  d4  g4  bb4 d5"
chord "F/Eb",   "eb3 c4   c4  f4  a4  c5"
chord "Dm7",    "d3  a3   c4  f4  a4  c5"
chord "Gm9",    "g2  d3   d4  f4  a4  bb4"
chord "Abmaj7", "ab2 eb3  c4  eb4 g4  c5"
chord "Fm9",    "f2  c3   c4  eb4 g4  ab4"
chord "Gsus",   "g2  d3   c4  d4  g4  c5"
chord "G",      "g2  d3   b3  d4  g4  b4"

instrument chime
    volumes {15, 15, 14}
    ramp 13, 6, 60
    timbres 7
    ramp 7, 0, 28
    vibrato 3, 22
    release 30
endinstrument

instrument singer
    volumes {5, 8, 10, 12}
    ramp 13, 10, 50
    timbres 0
    ramp 0, 6, 44
    vibrato 5, 18
    release 30
endinstrument

instrument harp
    volumes {8, 7, 6}
    ramp 5, 1, 14
    timbres {REEDY, HOLLOW}
endinstrument

instrument bass
endinstrument

grid 1
phrase glitter
    notes "2 3 4 5 6 5 4' 6 5 4 3 4 |"
endphrase

grid 12
voice conductor
    tempo 10
    chords "Cmaj7  | D/C  |"
    loop
    chords "Cmaj7  | D/C  | Cmaj7 | D/C | Bm7    | Em9 | Am9  | Dsus |"
    chords "Ebmaj7 | F/Eb | Dm7   | Gm9 | Abmaj7 | Fm9 | Gsus | G    |"
endvoice

grid 2
voice fds
    volume 14
    rest 2
    loop
    use chime
    transpose 0
    notes "e5  . .  g5  . b5  | a5  . .    ~f#5 . .  | e5 . g5 b5 . c6 | ~d6 . .    a5 . .  |"
    notes "b5  . a5 f#5 . d5  | f#5 . ~g5  .    . b4 | c5 . e5 b5 . a5 | a5  . .    .  . -  |"
    use singer
    transpose -12
    notes "g5  . .  bb5 . d6  | c6  . .    ~a5  . .  | f5 . a5 c6 . d6 | a5  . ~bb5 .  . d5 |"
    notes "eb5 . g5 c6  . bb5 | ab5 . g5   f5   . c5 | d5 . .  .  . .  | ~g5 . .    .  . -  |"
endvoice

voice pulse1
    use harp
    loop
    play glitter
endvoice

voice pulse2
    use harp
    volume 6
    transpose 12
    detune 1
    delay 2
    loop
    play glitter
endvoice

voice triangle
    use bass
    rest 2
    loop
    notes "1 . . . - 2 | 1 . . . . - |"
endvoice

voice noise
    volume 5
    loop
    notes "W . . . . . | . . . H . H |"
endvoice

endtune
