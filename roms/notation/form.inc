; Tunes, voices and phrases, and the metadata that follows from them.

FRAME_MICROSECONDS = 16639
FADE_MILLISECONDS = 6000

phrase_count .set 0
tune_count .set 0

.macro begin_song title, list
    tune_count .set tune_count + 1
    voice_count .set 0
    .segment "TLBL"
    .asciiz title
    .segment "TAUT"
    .asciiz "The famiplay project"
    .segment "VOICES"
    .ident(.sprintf("voices_%d", tune_count)):
    .segment "SONGS"
    .ident(.sprintf("song_%d", tune_count)): .addr .ident(.sprintf("voices_%d", tune_count))
    .segment list
    .byte <((.ident(.sprintf("song_%d", tune_count)) - __SONGS_LOAD__) / 2)
.endmacro

.macro tune title
    begin_song title, "PLST"
.endmacro

.macro effect title
    begin_song title, "PSFX"
.endmacro

; A tune lasts as long as its first voice. If that loops, the second pass fades.
.macro endtune
    .segment "VOICES"
    .addr 0
    .segment "TIME"
    .dword tune_frames * FRAME_MICROSECONDS / 1000
    .segment "FADE"
    .dword FADE_MILLISECONDS * (tune_loop_ticks > 0)
.endmacro

.macro voice hardware
    .local score
    .segment "VOICES"
    .addr hardware, score
    .rodata
    score:
    voice_count .set voice_count + 1
    ticks .set 0
    loop_start .set NOTHING
    half_frames .set 0
    counted_ticks .set 0
    tick_pair .set 0
.endmacro

.define LOOP_LABEL .ident(.sprintf("loop_%d_%d", tune_count, voice_count))

.macro loop
    LOOP_LABEL:
    loop_start .set ticks
.endmacro

.macro endvoice
    count_frames
    loop_ticks .set (ticks - loop_start) * (loop_start <> NOTHING)
    .if voice_count = 1
        tune_frames .set half_frames / 2
        tune_loop_ticks .set loop_ticks
    .endif
    .if loop_ticks = 0
        loop
        rest 1
    .elseif tune_loop_ticks .mod loop_ticks <> 0
        .error "this voice's loop does not fit the first voice's"
    .endif
    .byte Command::JUMP
    .addr LOOP_LABEL
.endmacro

.macro count_frames
    half_frames .set half_frames + (ticks - counted_ticks) * tick_pair
    counted_ticks .set ticks
.endmacro

; Frames in a tick. Two different numbers alternate, for swing.
.macro tempo even, odd
    .ifblank odd
        tempo even, even
    .else
        count_frames
        tick_pair .set even + odd
        .byte Command::TEMPO, even, odd
    .endif
.endmacro

.macro phrase name
    .rodata
    phrase_count .set phrase_count + 1
    name = phrase_count
    .ident(.sprintf("phrase_%d", phrase_count)):
    ticks .set 0
.endmacro

.macro endphrase
    .byte Command::RETURN
    .ident(.sprintf("phrase_%d_ticks", phrase_count)) = ticks
.endmacro

.macro play name, times
    .ifblank times
        play name, 1
    .else
        .byte Command::CALL, times
        .addr .ident(.sprintf("phrase_%d", name))
        ticks .set ticks + times * .ident(.sprintf("phrase_%d_ticks", name))
    .endif
.endmacro

.macro rest bars
    .byte SET_LENGTH + bar_ticks - 1
    .res bars, Command::REST
    ticks .set ticks + bars * bar_ticks
.endmacro

; Sets a voice behind the others, as an echo.
.macro delay count
    .byte SET_LENGTH + count - 1, Command::REST
    ticks .set ticks + count
.endmacro

.macro use name
    .byte Command::USE
    .addr name
.endmacro

.macro volume level
    .byte Command::VOLUME, level
.endmacro

.macro transpose semitones
    .byte Command::TRANSPOSE, <(semitones)
.endmacro

.macro detune sixteenths
    .byte Command::DETUNE, <(sixteenths)
.endmacro
