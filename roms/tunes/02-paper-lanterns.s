; A music-box waltz in D for the 2A03, which winds down and stops.

.include "notation.inc"

tune "Paper Lanterns"
meter 12

chord "D",      "d3  a2   a3  d4  f#4 a4"
chord "D/A",    "a2  a2   a3  d4  f#4 a4"
chord "D7/A",   "a2  d3   a3  c4  f#4 a4"
chord "F#m",    "f#2 c#3  a3  c#4 f#4 a4"
chord "F#m/C#", "c#3 a2   a3  c#4 f#4 a4"
chord "Bm",     "b2  f#2  b3  d4  f#4 b4"
chord "G",      "g2  d3   b3  d4  g4  b4"
chord "Gm",     "g2  d3   bb3 d4  g4  bb4"
chord "Em",     "e3  b2   b3  e4  g4  b4"
chord "E7",     "e3  b2   b3  d4  g#4 b4"
chord "A7",     "a2  e3   a3  c#4 g4  a4"

instrument bell
    volumes {14, 13, 12, 11}
    ramp 10, 6, 16
    ramp 6, 0, 80
    timbres {REEDY, HOLLOW}
    pitches {12, 0}
    vibrato 2, 24
    release 40
endinstrument

instrument fiddle
    volumes {5, 7, 9, 10}
    ramp 11, 8, 40
    timbres REEDY
    vibrato 4, 12
    release 20
endinstrument

instrument tine
    volumes {8, 7, 6}
    ramp 5, 0, 36
    timbres HOLLOW
endinstrument

instrument bass
    vibrato 1, 20
endinstrument

grid 2
phrase opening
    notes "f#5 . . .   e5 d5 | a5  . . .   c#5 .  | d5  . . e5 f#5 .  | c6 . . . a5 . |"
endphrase

phrase cadence
    notes "b5  . . c#6 d6 .  | d6  . . bb5 g5  .  | f#5 . . g5 e5  .  | d5 . . . .  . |"
endphrase

phrase turning
    notes "3 4 5 6 5 4 |"
endphrase

phrase lilt
    notes "- . 4 5 4 . |"
endphrase

phrase step
    notes "1 . . - 2 - |"
endphrase

grid 12
voice conductor
    tempo 7
    chords "D  | Gm     |"
    chords "D  | F#m/C# | Bm | D7/A | G  | Gm | D/A | A7 |"
    chords "D  | F#m/C# | Bm | D7/A | G  | Gm | A7  | D  |"
    chords "Bm | F#m    | G  | D    | Em | Bm | E7  |"
    tempo 8
    chords "A7 |"
    tempo 7
    chords "D  | F#m/C# | Bm | D7/A | G  |"
    tempo 8
    chords "Gm | A7 |"
    tempo 9
    chords "D  |"
    tempo 11
    chords "Gm | D | . |"
endvoice

grid 2
voice pulse1
    rest 2
    use bell
    play opening
    notes "b5 .   .   a5 g5 . | bb5 . . .   d5  e5 | f#5 .  .  a5 f#5 d5 | e5  . .  . -  . |"
    play opening
    play cadence
    use fiddle
    notes "b4 d5  f#5 .  b5 . | ~a5 . . .   f#5 .  | g4  b4 d5 .  g5  .  | ~f#5 . . . d5 . |"
    notes "e5 f#5 g5  .  b5 . | d6  . . c#6 b5  .  | g#5 .  .  .  ~b5 .  | a5  . g5 . e5 . |"
    use bell
    play opening
    play cadence
    notes "d5 . g5 . bb5 e6 | d6 . . . . . | . . . . . . |"
endvoice

voice pulse2
    use tine
    play turning, 2
    play lilt, 8
    play turning, 16
    use fiddle
    volume 8
    notes "a4 . . . g4 f#4 | f#4 . . . a4 . | f#4 . . g4 b4 . | a4 . . . f#5 . |"
    notes "d5 . . . b4 .   | bb4 . . . d5 . | c#5 . . . g4 .  | f#4 . . . -  . |"
    use tine
    volume 15
    notes "3 4 5 6 5 4 | 3 4 5 6 4' 5' | . . . . . . |"
endvoice

voice triangle
    use bass
    rest 2
    play step, 32
    notes "1 . . . . - | 1 . . . . . |"
endvoice

endtune
