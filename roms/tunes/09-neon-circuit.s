; A night drive in F minor for the 5B: two squares over the buzz of its envelope.
; The envelope's period is coarse, and this key's bass notes are the ones that it hits.

.include "notation.inc"

tune "Neon Circuit (5B)"

chord "Fm",  "f1  f2   f3  ab3 c4  f4"
chord "Db",  "db1 db2  f3  ab3 db4 f4"
chord "Eb",  "eb1 eb2  g3  bb3 eb4 g4"
chord "Cm",  "c1  c2   g3  c4  eb4 g4"
chord "C",   "c1  c2   g3  c4  e4  g4"
chord "Bbm", "bb1 bb2  f3  bb3 db4 f4"
chord "Ab",  "ab1 ab2  ab3 c4  eb4 ab4"

instrument lead
    volumes {15, 15, 15, 15}
    ramp 14, 13, 30
    pitches {12, 0}
    vibrato 5, 14
    release 30
endinstrument

instrument sequencer
    volumes {15, 14, 13, 12, 11, 10, 9}
endinstrument

instrument shine
    volumes {6, 7}
    ramp 7, 4, 30
    timbres THIN
    vibrato 3, 14
    release 12
endinstrument

instrument bass
endinstrument

grid 2
phrase verse
    notes "c4  . f4  .   ab4 . g4  f4  | ab4 . . f4  .  . db4 . |"
    notes "bb3 . eb4 .   g4  . f4  eb4 | g4  . . eb4 .  . c4  . |"
    notes "c4  . f4  .   ab4 . bb4 c5  | db5 . . c5  .  . ab4 . |"
    notes "bb4 . ab4 .   f4  . db4 f4  | ~e4 . . .   g4 . -   . |"
endphrase

phrase chorus
    notes "f4  . .   ab4 .   . db5 .   | bb4 . . g4  .   . eb4 . |"
    notes "eb4 . ab4 .   c5  . eb5 .   | ~c5 . . .   .   . ab4 . |"
    notes "db5 . .   c5  .   . bb4 .   | g4  . . bb4 .   . eb5 . |"
    notes "~f5 . eb5 .   db5 . ab4 .   | g4  . . .   ~c5 . -   . |"
endphrase

grid 16
voice conductor
    tempo 7
    chords "Fm | Fm | Db | C  |"
    loop
    chords "Fm | Db | Eb | Cm | Fm  | Db | Bbm | C |"
    chords "Db | Eb | Ab | Fm | Bbm | Eb | Db  | C |"
endvoice

voice s5b_a
    use lead
    volume 12
    rest 4
    loop
    play verse
    play chorus
endvoice

grid 1
voice s5b_b
    use sequencer
    volume 11
    loop
    notes "3 5 6 3 5 6 4 5 3' 5 6 4' 6 5 4 5 |"
endvoice

voice s5b_buzz
    use bass
    loop
    notes "1 . - 1 1 - 1 . - 1 1 - 1 . 1 - |"
endvoice

voice pulse1
    use shine
    transpose 12
    rest 4
    loop
    rest 8
    play chorus
endvoice

voice pulse2
    use shine
    volume 8
    transpose 12
    rest 4
    delay 3
    loop
    play verse
    play chorus
endvoice

voice noise
    volume 9
    rest 2
    loop
    notes "H H O . S H O . H H O . S H O H |"
endvoice

voice dpcm
    rest 3
    notes "B . . . B . . . B . N . N N N N |"
    loop
    notes "B . . . N . . . B . . . N . . . | B . . . N . . . B . . B N . B . |"
endvoice

endtune
