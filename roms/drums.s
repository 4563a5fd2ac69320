; The drums that every tune shares. In a score, the letter K plays drum_K.

.include "notation.inc"

.macro drum letter
    .export .ident(.concat("drum_", letter))
    instrument .ident(.concat("drum_", letter))
.endmacro

; On the noise channel.

drum "K"    ; kick
    volumes {15, 13, 9, 5, 2, 0}
    pitches {9, 3, 2, 1}
endinstrument

drum "S"    ; snare
    volumes {15, 13, 10}
    ramp 8, 0, 9
    pitches {6, 9, 11}
endinstrument

drum "H"    ; closed hi-hat
    volumes {7, 4, 2, 0}
    pitches 14
endinstrument

drum "O"    ; open hi-hat
    volumes 8
    ramp 6, 0, 12
    pitches {13, 14}
endinstrument

drum "C"    ; crash
    volumes {15, 14, 12, 11}
    ramp 10, 0, 48
    pitches {7, 10, 12}
endinstrument

drum "R"    ; rim
    volumes {11, 5, 1, 0}
    pitches {8, 10}
endinstrument

drum "W"    ; wind
    volumes 1
    ramp 1, 6, 40
    ramp 6, 0, 60
    pitches 13
endinstrument

; On the DPCM channel.

.macro sampled_drum letter, sample, rate
    drum letter
        volumes {15, 0}
        timbres sample
        pitches rate
    endinstrument
.endmacro

sampled_drum "B", 0, 15     ; bass drum
sampled_drum "N", 1, 15     ; snare
sampled_drum "T", 2, 15     ; high tom
sampled_drum "L", 2, 14     ; low tom
