/* famiplay's declarations of the C API of libgme 0.6.6. See docs/gme.md for what each track does.
 * Times are in milliseconds, tracks and voices count from 0, and sound is interleaved stereo.
 * Licence: MIT or Apache-2.0. */

#ifndef GME_H
#define GME_H

#ifdef __cplusplus
extern "C" {
#endif

#define GME_VERSION 0x000606

/* Null for success, else a message that is never freed. */
typedef const char *gme_err_t;
/* One open file, and the track of it that plays. */
typedef struct Music_Emu Music_Emu;
/* A kind of music file. */
typedef const struct gme_type_t_ *gme_type_t;

/* Opening and closing */

/* As a sample rate, this opens a file only to describe it. */
enum { gme_info_only = -1 };

gme_err_t gme_open_file(const char *path, Music_Emu **out, int sample_rate);
gme_err_t gme_open_data(const void *data, long size, Music_Emu **out, int sample_rate);
void gme_delete(Music_Emu *);
/* Gives a fault that did not stop the file, once, or null. */
const char *gme_warning(Music_Emu *);

/* Playing */

gme_err_t gme_start_track(Music_Emu *, int index);
/* `count` is of samples, so it is twice the frames. */
gme_err_t gme_play(Music_Emu *, int count, short *out);
int gme_track_ended(const Music_Emu *);
void gme_set_fade(Music_Emu *, int start);
void gme_set_fade_msecs(Music_Emu *, int start, int length);
/* Whether a track ends at its own length. */
void gme_set_autoload_playback_limit(Music_Emu *, int is_on);
int gme_autoload_playback_limit(const Music_Emu *);
void gme_ignore_silence(Music_Emu *, int is_on);

int gme_tell(const Music_Emu *);
gme_err_t gme_seek(Music_Emu *, int time);
int gme_tell_samples(const Music_Emu *);
gme_err_t gme_seek_samples(Music_Emu *, int samples);
/* These two count the tune's own time, whatever the tempo. */
int gme_tell_scaled(const Music_Emu *);
gme_err_t gme_seek_scaled(Music_Emu *, int time);

/* Describing tracks */

/* An unknown time is -1, and an unknown text is empty. The numbered fields are reserved. */
typedef struct gme_info_t {
    int length, intro_length, loop_length;
    /* How long to play the track, which is always known. */
    int play_length;
    int fade_length;
    int i5, i6, i7, i8, i9, i10, i11, i12, i13, i14, i15;
    const char *system, *game, *song, *author, *copyright, *comment, *dumper;
    const char *s7, *s8, *s9, *s10, *s11, *s12, *s13, *s14, *s15;
} gme_info_t;

int gme_track_count(const Music_Emu *);
/* Give the result to gme_free_info. */
gme_err_t gme_track_info(const Music_Emu *, gme_info_t **out, int index);
void gme_free_info(gme_info_t *);
/* A playlist replaces the file's own tracks until it is cleared. */
gme_err_t gme_load_m3u(Music_Emu *, const char *path);
gme_err_t gme_load_m3u_data(Music_Emu *, const void *data, long size);
void gme_clear_playlist(Music_Emu *);

/* Shaping the sound */

typedef struct gme_equalizer_t {
    /* In decibels, where 0 is flat. */
    double treble;
    /* The high-pass's corner, in hertz. */
    double bass;
    double d2, d3, d4, d5, d6, d7, d8, d9;
} gme_equalizer_t;

void gme_equalizer(const Music_Emu *, gme_equalizer_t *out);
void gme_set_equalizer(Music_Emu *, const gme_equalizer_t *);
/* From 0, which is mono, to 1. */
void gme_set_stereo_depth(Music_Emu *, double depth);
void gme_set_tempo(Music_Emu *, double factor);
int gme_voice_count(const Music_Emu *);
const char *gme_voice_name(const Music_Emu *, int index);
void gme_mute_voice(Music_Emu *, int index, int is_muted);
void gme_mute_voices(Music_Emu *, int mask);
/* These two do nothing to NES music. */
void gme_enable_accuracy(Music_Emu *, int is_on);
void gme_disable_echo(Music_Emu *, int is_off);

/* Kinds of file. All but NSF and NSFe need libgme in the process. */

extern const gme_type_t gme_nsf_type, gme_nsfe_type;
extern const gme_type_t gme_ay_type, gme_gbs_type, gme_gym_type, gme_hes_type, gme_kss_type;
extern const gme_type_t gme_sap_type, gme_spc_type, gme_vgm_type, gme_vgz_type;
extern const char *const gme_wrong_file_type;

gme_type_t gme_type(const Music_Emu *);
/* The list ends with null. */
const gme_type_t *gme_type_list(void);
const char *gme_type_system(gme_type_t);
const char *gme_type_extension(gme_type_t);
int gme_type_multitrack(gme_type_t);
int gme_fixed_track_count(gme_type_t);
/* Gives the extension for a file's first four bytes, or an empty string. */
const char *gme_identify_header(const void *header);
gme_type_t gme_identify_extension(const char *path_or_extension);
gme_err_t gme_identify_file(const char *path, gme_type_t *out);

/* Opening in two steps */

typedef gme_err_t (*gme_reader_t)(void *context, void *out, int count);

Music_Emu *gme_new_emu(gme_type_t, int sample_rate);
/* Its sound has eight stereo pairs, with voice n in pair n mod 8. */
Music_Emu *gme_new_emu_multi_channel(gme_type_t, int sample_rate);
int gme_multi_channel(const Music_Emu *);
gme_err_t gme_load_file(Music_Emu *, const char *path);
gme_err_t gme_load_data(Music_Emu *, const void *data, long size);
gme_err_t gme_load_custom(Music_Emu *, gme_reader_t, long size, void *context);
gme_err_t gme_load_tracks(Music_Emu *, const void *data, long *sizes, int count);

/* A pointer of the caller's own, and a function that gme_delete calls with it */

typedef void (*gme_user_cleanup_t)(void *user_data);

void gme_set_user_data(Music_Emu *, void *user_data);
void *gme_user_data(const Music_Emu *);
void gme_set_user_cleanup(Music_Emu *, gme_user_cleanup_t);

#ifdef __cplusplus
}
#endif

#endif
