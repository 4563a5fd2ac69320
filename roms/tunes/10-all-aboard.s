; The finale, in C, for all seven chips. They join one by one, and end with First Light's theme.

.include "notation.inc"

tune "All Aboard (all six chips)"

chord "C",    "c2  g2   g3  c4  e4  g4"
chord "C/G",  "g1  g2   g3  c4  e4  g4"
chord "G",    "g1  d2   g3  b3  d4  g4"
chord "Gsus", "g1  d2   g3  c4  d4  g4"
chord "G/B",  "b1  g2   g3  b3  d4  g4"
chord "Bb",   "bb1 f2   f3  bb3 d4  f4"
chord "F",    "f2  c3   a3  c4  f4  a4"
chord "F/A",  "a1  f2   f3  a3  c4  f4"
chord "Ab",   "ab1 eb2  eb3 ab3 c4  eb4"
chord "Eb/G", "g1  eb2  eb3 g3  bb3 eb4"
chord "Fm",   "f2  c3   ab3 c4  f4  ab4"
chord "Am",   "a1  e2   a3  c4  e4  a4"
chord "Em",   "e2  b2   g3  b3  e4  g4"

instrument singer
    volumes {10, 13}
    ramp 15, 11, 40
    timbres 6
    ramp 6, 2, 20
    vibrato 4, 14
    release 16
endinstrument

instrument choir
    volumes 9
    ramp 10, 15, 16
    ramp 15, 10, 28
    timbres 1
    ramp 1, 3, 24
endinstrument

instrument trumpet
    timbres TRUMPET
    release 0
endinstrument

instrument vibraphone
    timbres VIBRAPHONE
    release 0
endinstrument

instrument saw_bass
    volumes {15, 14}
    ramp 13, 7, 10
endinstrument

instrument sequencer
    volumes {15, 14, 13, 12, 11, 10}
endinstrument

instrument pluck
    volumes {10, 8, 7}
    ramp 6, 0, 10
    timbres REEDY
endinstrument

instrument fife
    volumes {8, 9}
    ramp 9, 5, 30
    timbres HOLLOW
    vibrato 3, 14
    release 12
endinstrument

instrument bass
endinstrument

grid 2
phrase call
    notes "g5  . .   .   e5 . g5 c6  | d6  . . .  b5 . g5  . |"
    notes "f5  . .   .   d5 . f5 bb5 | c6  . . .  a5 . f5  . |"
    notes "eb5 . .   ab5 .  . c6 .   | bb5 . . g5 .  . eb5 . |"
    notes "f5  . ab5 .   c6 . .  d6  | d6  . . .  b5 . -   . |"
endphrase

phrase reprise
    notes "g4 . .  c5 .  d5 e5 .  | d5  . . b4 . . g4 .  |"
    notes "a4 . .  c5 .  d5 e5 .  | g5  . . e5 . . b4 .  |"
    notes "a4 . c5 .  f5 .  g5 a5 | ab5 . . f5 . . c5 d5 |"
    notes "e5 . c5 g4 d5 .  b4 g4 | c5  . . .  . . -  .  |"
endphrase

phrase drive
    notes "1 1 1' 1 1 1' 2 1' |"
endphrase

phrase pedal
    notes "1' . . - 1' . . - |"
endphrase

grid 1
phrase beat
    notes "B . . . N . . . B . B . N . . . |"
endphrase

phrase fill
    notes "B . . . N . . N T T L L N N N N |"
endphrase

grid 8
voice conductor
    tempo 7
    chords "Ab . | Bb . | Gsus . | G . |"
    loop
    .repeat 2
        chords "C . | G/B . | Bb . | F/A . | Ab . | Eb/G . | Fm . | Gsus G |"
    .endrepeat
    chords "C . | G/B . | Am . | Em . | F . | Fm . | C/G G | C . |"
endvoice

.repeat 4, part
    voice {.ident(.sprintf("n163_%d", 1 + part))}
        use choir
        volume 6
        loop
        notes {.sprintf("%d", 3 + part)}
    endvoice
.endrepeat

grid 1
voice s5b_a
    use sequencer
    volume 9
    rest 1
    loop
    notes "3 4 5 6 3' 6 5 4"
endvoice

voice s5b_b
    use sequencer
    volume 7
    transpose 12
    rest 1
    delay 3
    loop
    notes "3 4 5 6 3' 6 5 4"
endvoice

voice vrc6_saw
    use saw_bass
    volume 13
    rest 2
    loop
    play drive
endvoice

.repeat 2, hand
    voice {.ident(.sprintf("mmc5_pulse%d", 1 + hand))}
        use pluck
        volume 11
        rest 3
        loop
        notes {.sprintf(". . %d' . . %d' . .", 4 + hand, 4 + hand)}
    endvoice
.endrepeat

voice fds
    use singer
    rest 4
    loop
    volume 13
    play call
    volume 8
    play call
    transpose 12
    play reprise
    transpose 0
endvoice

voice vrc7_1
    use trumpet
    volume 12
    rest 4
    loop
    rest 8
    transpose -12
    play call
    transpose 0
    play reprise
endvoice

grid 2
voice vrc7_2
    use vibraphone
    volume 10
    loop
    notes "6' . . 5' . . 4' . |"
endvoice

voice vrc6_pulse1
    use singer
    volume 8
    rest 4
    loop
    rest 8
    notes "e5 . . .   c5  . e5  g5 | g5 . . .   g5 . d5  . |"
    notes "d5 . . .   bb4 . d5  f5 | a5 . . .   f5 . c5  . |"
    notes "c5 . . eb5 .   . ab5 .  | g5 . . eb5 .  . bb4 . |"
    notes "c5 . f5 .  ab5 . .   ab5 | g5 . . .  g5 . -   . |"
    notes "e4 . . e4  .   g4 c5 .  | b4 . . g4  .  . d4  . |"
    notes "e4 . . a4  .   b4 c5 .  | b4 . . b4  .  . g4  . |"
    notes "f4 . a4 .  a4  . b4  c5 | c5 . . ab4 .  . ab4 f4 |"
    notes "g4 . e4 e4 b4  . g4  d4 | e4 . . .   .  . -   . |"
endvoice

voice vrc6_pulse2
    use singer
    volume 4
    detune 1
    rest 4
    delay 3
    loop
    play call, 2
    play reprise
endvoice

voice pulse1
    use fife
    rest 4
    loop
    rest 16
    notes "- . . . . . . . | - . . . g5 a5 b5 d6 | c6 . . . . . - . | - . . . e5 g5 b5 d6 |"
    notes "c6 . . . . . - . | - . . . ab5 c6 f6 . | e6 . . . d6 . . . | c6 . g5 e5 g5 c6 e6 . |"
endvoice

voice triangle
    use bass
    play pedal, 4
    loop
    rest 8
    play pedal, 16
endvoice

voice noise
    volume 9
    notes "W . . . . . . . | . . . . . . . . | H . H . H . H . | H H H H H H O . |"
    loop
    notes "C . . . H O S O | H O S O H O S O | H O S O H O S O | H O S O H S S S |"
endvoice

grid 1
voice dpcm
    rest 2
    notes "B . . . B . . . B . . . B . B . |"
    play fill
    loop
    play beat, 3
    notes "B . . . N . . B . B B . N . N . |"
    play beat, 3
    play fill
endvoice

endtune
