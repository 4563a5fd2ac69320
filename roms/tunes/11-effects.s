; Two sound effects for the 2A03.

.include "notation.inc"

instrument glint
    volumes {15, 14, 13}
    ramp 12, 0, 30
    timbres {REEDY, HOLLOW}
endinstrument

instrument zap
    volumes 15
    ramp 15, 0, 24
    timbres {HOLLOW, REEDY, THIN}
    pitches 40
    ramp 36, 0, 24
endinstrument

grid 1
phrase treasure
    notes "d5 a5 f#5 d6 a5 e6 . . . . . . . . . . . . . . . . . ."
endphrase

effect "Treasure"

voice pulse1
    tempo 3
    use glint
    play treasure
endvoice

voice pulse2
    use glint
    volume 5
    delay 3
    play treasure
endvoice

endtune

effect "Laser"

voice pulse1
    tempo 4
    use zap
    notes "c3 . a2 . . . . . . . . . . . . ."
endvoice

voice noise
    volume 9
    notes "S . C . . . . . . . . . . . ."
endvoice

endtune
