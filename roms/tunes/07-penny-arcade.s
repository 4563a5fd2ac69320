; A rag in C for four pulses: the MMC5's two are the right hand, the 2A03's the left.

.include "notation.inc"

tune "Penny Arcade (MMC5)"
meter 8

chord "C",     "c3  g2   e4  g4  c5  e5"
chord "C/G",   "g2  c3   e4  g4  c5  e5"
chord "E7",    "e3  b2   d4  g#4 b4  e5"
chord "A7",    "a2  e3   c#4 g4  a4  e5"
chord "Am",    "a2  e3   c4  e4  a4  e5"
chord "D7",    "d3  a2   c4  f#4 a4  d5"
chord "Dm",    "d3  a2   d4  f4  a4  d5"
chord "G7",    "g2  d3   b3  f4  b4  d5"
chord "F",     "f2  c3   c4  f4  a4  c5"
chord "F#dim", "f#2 c3   c4  eb4 a4  c5"

instrument piano
    volumes {14, 13, 11}
    ramp 10, 4, 30
    timbres {HOLLOW, REEDY}
    release 6
endinstrument

instrument banjo
    volumes {13, 11, 9}
    ramp 8, 2, 24
    timbres THIN
    pitches {-1, 0}
    release 6
endinstrument

instrument chop
    volumes {9, 8, 7, 5, 4, 3, 2, 1, 0}
    timbres HOLLOW
endinstrument

instrument bass
endinstrument

phrase lead_in
    notes "a5 g5 e5 c5 . a4 c5 . | g5 e5 c#5 a4 . g4 a4 . | f#4 a4 c5 e5 . d5 c5 . |"
endphrase

phrase pickup
    notes "d5 . - g4 a4 b4 d5 d#5 |"
endphrase

phrase opening
    notes "e5 g5 c6 e5 g5 c6 . g5 | g#5 . b5 g#5 . e5 . . | e5 a5 c#6 e5 a5 c#6 . a5 |"
endphrase

phrase half_close
    notes "g5 .  e5 c#5 . .  -  . | d5 f#5 a5 c6 . a5 f#5 . |"
    notes "g5 a5 b5 f5  . d5 b4 . | c5 e5  g5 a5 . g5 e5  . |"
endphrase

phrase full_close
    notes "d6  .  a5 f5 . .  -  . | a5 . c6 a5 c6 . a5 . | g5 . e6 c#6 . a5 g5 . |"
    notes "f#5 a5 d5 f5 . b4 d5 . | c5 . g4 .  c5 - .  . |"
endphrase

phrase second_part
    notes "c5 e5 g5 c5 e5 g5 . e5 | e5 . g#5 e5 . b4 . . | c#5 e5 a5 c#5 e5 a5 . e5 |"
    notes "f5 .  f5 d5 .  .  - .  | f5 . a5  f5 a5 . eb5 . | e5 . g5 a5 . e5 c#5 . |"
    notes "c5 f#5 a4 b4 . g4 f4 . | e4 . e4  .  e4 - .  . |"
endphrase

grid 4
phrase ending
    chords "C . | E7 . | A7 . | Dm . | F F#dim | C/G A7 | D7 G7 | C . |"
endphrase

voice conductor
    tempo 11, 7
    chords "F . | A7 . | D7 . | G7 . |"
    loop
    chords "C . | E7 . | A7 . | A7 . | D7 . | G7 . | C . | G7 . |"
    play ending
    chords "E7 . | E7 . | Am . | Am . | D7 . | D7 . | G7 . | G7 . |"
    play ending
endvoice

grid 1
voice mmc5_pulse1
    use piano
    play lead_in
    play pickup
    loop
    play opening
    play half_close
    play pickup
    play opening
    play full_close
    notes "b5 . g#5 e5 . d5 e5 . | - . . . . . . . | c6 . a5  e5 .  c5 e5 . | - . . . . . . . |"
    notes "a5 . f#5 d5 . c5 d5 . | - . . . . . . . | g5 . f#5 .  f5 .  e5 . |"
    play pickup
    play opening
    play full_close
endvoice

; An octave below and slightly out of tune, like a bar-room piano; then in harmony.
voice mmc5_pulse2
    use banjo
    volume 10
    transpose -12
    detune 1
    play lead_in
    play pickup
    loop
    transpose -12
    play opening
    play half_close
    play pickup
    transpose 0
    play second_part
    volume 15
    notes "- . . . . . . . | b4 d5 e5 g#5 . e5 d5 b4 | - . . . . . . . | a4 c5 e5 a5 . e5 c5 a4 |"
    notes "- . . . . . . . | a4 c5 d5 f#5 . d5 c5 a4 | b4 . a4 . g#4 . g4 . | f4 . - . . . . . |"
    volume 10
    play second_part
endvoice

voice pulse1
    use chop
    loop
    notes ". . 3 . . . 3 . |"
endvoice

voice pulse2
    use chop
    loop
    notes ". . 4 . . . 4 . |"
endvoice

voice triangle
    use bass
    loop
    notes "1 . - . 2 . - . |"
endvoice

voice noise
    volume 8
    loop
    notes "K . R H K . R H | K . R H K . R H | K . R H K . R H | K . R H K R S . |"
endvoice

endtune
