; A hymn in B minor for six N163 channels: a four-part choir, a soloist and an echo.

.include "notation.inc"

tune "Snow Chapel (N163)"

chord "Bm",    "b2  f#3  b3  d4  f#4 b4"
chord "Bm/D",  "d3  f#3  b3  d4  f#4 b4"
chord "G",     "g2  d3   b3  d4  g4  b4"
chord "D",     "d3  a3   a3  d4  f#4 a4"
chord "A",     "a2  e3   a3  c#4 e4  a4"
chord "Em",    "e2  b2   g3  b3  e4  g4"
chord "F#m",   "f#2 c#3  a3  c#4 f#4 a4"
chord "F#sus", "f#2 c#3  b3  c#4 f#4 b4"
chord "F#",    "f#2 c#3  a#3 c#4 f#4 a#4"

instrument soloist
    volumes {9, 13}
    ramp 15, 12, 50
    timbres {4, 4, 4, 4}
    ramp 4, 2, 30
    vibrato 4, 20
    release 30
endinstrument

instrument choir
    volumes 7
    ramp 8, 15, 24
    ramp 15, 9, 40
    timbres 0
    ramp 0, 3, 24
    ramp 3, 1, 24
    vibrato 1, 30
endinstrument

instrument snowflake
    volumes {5, 4, 4}
    ramp 3, 0, 20
    timbres HOLLOW
endinstrument

instrument bass
endinstrument

grid 2
phrase hymn
    notes "f#5 . .  .   b5  . c#6 d6 | b5  . .   .  .   . g5  a5 |"
    notes "f#5 . .  .   a5  . d5  .  | e5  . .   .  .   . -   .  |"
    notes "g5  . .  f#5 e5  . b5  .  | f#5 . .   e5 d5  . b4  .  |"
    notes "d5  . e5 f#5 g5  . e5  .  | f#5 . .   .  .   . -   .  |"
    notes "b5  . .  c#6 d6  . b5  .  | c#6 . .   d6 ~e6 . a5  .  |"
    notes "a5  . .  b5  c#6 . e6  .  | d6  . c#6 .  b5  . f#5 .  |"
    notes "g5  . b5 .   ~e6 . .   d6 | c#6 . a5  .  e5  . g5  .  |"
    notes "f#5 . a5 .   b5  . d6  .  | b5  . .   .  ~a#5 . .  -  |"
endphrase

phrase snowfall
    notes "6' 5' 4' 3' 5' 4' 3' 5 |"
endphrase

grid 8
voice conductor
    tempo 9
    chords "Bm G | F#sus F# |"
    loop
    chords "Bm . | G . | D   . | A  . | Em . | Bm/D . | G Em | F#sus F# |"
    chords "G  . | A . | F#m . | Bm . | Em . | A    . | D G  | F#sus F# |"
endvoice

voice n163_1
    use soloist
    rest 2
    loop
    play hymn
endvoice

voice n163_2
    use soloist
    volume 6
    detune -1
    rest 2
    delay 3
    loop
    play hymn
endvoice

.repeat 4, part
    voice {.ident(.sprintf("n163_%d", 3 + part))}
        use choir
        volume 8
        loop
        notes {.sprintf("%d", 3 + part)}
    endvoice
.endrepeat

voice pulse1
    use snowflake
    play snowfall, 2
    loop
    rest 8
    play snowfall, 8
endvoice

grid 2
voice triangle
    use bass
    rest 2
    loop
    notes "1 . . . 1 . . - |"
endvoice

endtune
