/* Prints what a run of calls gives, leaving out what famiplay improves on. The output must be the
 * same with either library. It runs in a folder of files that the test made. */
#include <gme/gme.h>
#include <stdio.h>
#include <string.h>

#define NUMBER(call) printf("%s = %d\n", #call, (int)(call))
#define STRING(call) printf("%s = \"%s\"\n", #call, call)
#define STATUS(call) printf("%s: %s\n", #call, status(call))

enum { RATE = 44100, TENTH = RATE / 10 * 2 };
static short samples[TENTH * 8];

static const char *status(gme_err_t error) {
    return !error ? "done" : error == gme_wrong_file_type ? "wrong type" : "error";
}

static int sounds(int first, int stride) {
    for (int i = first; i < TENTH; i += stride)
        if (samples[i] > 200) return 1;
    return 0;
}

/* In milliseconds, or -1 if the track is still playing after 15 s. */
static int end_of(Music_Emu *emu) {
    while (!gme_track_ended(emu) && gme_tell(emu) < 15000) gme_play(emu, TENTH, samples);
    return gme_track_ended(emu) ? gme_tell(emu) : -1;
}

static void list(Music_Emu *emu, int with_lengths) {
    for (int track = -1; track <= gme_track_count(emu); track++) {
        gme_info_t *info;
        gme_err_t error = gme_track_info(emu, &info, track);
        printf("track %d: %s", track, status(error));
        if (!error) printf(" %s|%s|%s|%s", info->game, info->song, info->copyright, info->s15);
        if (!error && with_lengths) printf(" %d %d %d", info->length, info->play_length, info->i15);
        puts("");
        gme_free_info(info);
    }
}

static gme_err_t read_file(void *file, void *out, int count) {
    return fread(out, 1, count, file) == (size_t)count ? NULL : "cut short";
}

static void clean_up(void *text) { puts(text); }

static void identifying(void) {
    const char *headers[] = {"NESM", "NSFE", "GBS\1", "Vgm ", "SNES", "KSSX", "\x1F\x8B..", "RIFF"};
    for (int i = 0; i < 8; i++) STRING(gme_identify_header(headers[i]));
    NUMBER(gme_identify_extension("a.b/c.NsF") == gme_nsf_type);
    NUMBER(gme_identify_extension("nsfe") == gme_nsfe_type);
    NUMBER(gme_identify_extension("a.wav") == NULL);
    STRING(gme_type_system(gme_nsfe_type));
    STRING(gme_type_extension(gme_nsfe_type));
    NUMBER(gme_type_multitrack(gme_nsf_type));
    STRING(gme_wrong_file_type);
    gme_type_t type;
    STATUS(gme_identify_file("unnamed", &type));
    NUMBER(type == gme_nsf_type);
    STATUS(gme_identify_file("missing", &type));
}

static void loading(void) {
    Music_Emu *emu;
    STATUS(gme_open_file("missing.nsf", &emu, RATE));
    STATUS(gme_open_file("list.m3u", &emu, RATE));
    STATUS(gme_open_data("NESM\x1A\1", 6, &emu, RATE));
    STATUS(gme_open_data("NS", 2, &emu, RATE));
    NUMBER(emu == NULL);
    NUMBER(gme_new_emu(NULL, RATE) == NULL);

    emu = gme_new_emu(gme_nsf_type, RATE);
    gme_set_user_data(emu, "cleaned up");
    gme_set_user_cleanup(emu, clean_up);
    FILE *file = fopen("steady.nsf", "rb");
    fseek(file, 0, SEEK_END);
    long size = ftell(file);
    rewind(file);
    STATUS(gme_load_custom(emu, read_file, size, file));
    NUMBER(gme_track_count(emu));
    STATUS(gme_load_custom(emu, read_file, size, file));
    fclose(file);
    STATUS(gme_load_file(emu, "demo.nsfe"));
    NUMBER(gme_track_count(emu));
    STATUS(gme_load_file(emu, "unnamed"));
    STATUS(gme_load_m3u(emu, "missing.m3u"));
    STATUS(gme_load_m3u(emu, "list.m3u"));
    list(emu, 1);
    gme_clear_playlist(emu);
    NUMBER(gme_track_count(emu));
    STRING((char *)gme_user_data(emu));
    gme_delete(emu);

    STATUS(gme_open_file("demo.nsfe", &emu, gme_info_only));
    NUMBER(gme_type(emu) == gme_nsfe_type);
    NUMBER(gme_voice_count(emu));
    list(emu, 1);
    STATUS(gme_start_track(emu, 0));
    gme_delete(emu);

    STATUS(gme_open_file("demo.nsfe", &emu, RATE));
    gme_clear_playlist(emu);
    list(emu, 1);
    gme_delete(emu);
}

static void playing(void) {
    Music_Emu *emu;
    STATUS(gme_open_file("steady.nsf", &emu, RATE));
    NUMBER(gme_track_ended(emu));
    STATUS(gme_start_track(emu, 3));
    STATUS(gme_start_track(emu, 2));
    NUMBER(gme_warning(emu) == NULL);
    STATUS(gme_play(emu, TENTH, samples));
    NUMBER(sounds(0, 1));
    NUMBER(gme_tell(emu));
    STATUS(gme_seek(emu, 1234));
    NUMBER(gme_tell(emu));
    NUMBER(gme_tell_samples(emu));
    STATUS(gme_seek_samples(emu, 20000));
    NUMBER(gme_tell(emu));
    gme_ignore_silence(emu, 1); /* Or libgme runs ahead, and is late to unmute. */
    gme_mute_voice(emu, 0, 1);
    for (int i = 0; i < 3; i++) gme_play(emu, TENTH, samples);
    NUMBER(sounds(0, 1));
    gme_mute_voices(emu, ~1);
    gme_set_tempo(emu, 2);
    gme_set_stereo_depth(emu, 0.5);
    gme_set_equalizer(emu, &(gme_equalizer_t){.treble = -8, .bass = 180});
    gme_equalizer_t equalizer;
    gme_equalizer(emu, &equalizer);
    NUMBER(equalizer.treble + equalizer.bass + equalizer.d9);
    gme_play(emu, TENTH, samples);
    NUMBER(sounds(0, 1));
    NUMBER(gme_tell_samples(emu));
    gme_set_fade(emu, 2000);
    NUMBER(end_of(emu));

    gme_set_tempo(emu, 1);
    gme_ignore_silence(emu, 0);
    gme_set_stereo_depth(emu, 0);
    gme_set_autoload_playback_limit(emu, 0);
    STATUS(gme_load_file(emu, "ending.nsf"));
    gme_start_track(emu, 0);
    NUMBER(end_of(emu));
    gme_ignore_silence(emu, 1);
    gme_start_track(emu, 0);
    NUMBER(end_of(emu));
    gme_delete(emu);

    STATUS(gme_open_file("vrc6.nsf", &emu, RATE));
    for (int voice = 0; voice < gme_voice_count(emu); voice++) STRING(gme_voice_name(emu, voice));
    gme_delete(emu);

    emu = gme_new_emu_multi_channel(gme_nsf_type, RATE);
    STATUS(gme_load_file(emu, "steady.nsf"));
    NUMBER(gme_multi_channel(emu));
    gme_start_track(emu, 0);
    STATUS(gme_play(emu, TENTH * 8, samples));
    NUMBER(gme_tell(emu));
    /* Not the second pair, into which libgme 0.6.3 puts half of the first; 0.6.6 does not. */
    for (int channel = 0; channel < 16; channel++)
        if (channel / 2 != 1) NUMBER(sounds(channel, 16));
    gme_delete(emu);
}

/* Prints a sum of every sample, which only libgme can give. */
static void other_consoles(void) {
    for (const gme_type_t *type = gme_type_list(); *type; type++)
        printf("%s %s %d\n", gme_type_extension(*type), gme_type_system(*type), gme_type_multitrack(*type));
    const char *names[] = {"tone.vgm", "tone.gbs"};
    for (int i = 0; i < 2; i++) {
        Music_Emu *emu;
        STATUS(gme_open_file(names[i], &emu, RATE));
        NUMBER(gme_type(emu) == (i ? gme_gbs_type : gme_vgm_type));
        list(emu, 1);
        STRING(gme_voice_name(emu, 0));
        gme_set_stereo_depth(emu, 0.5);
        gme_start_track(emu, 0);
        gme_seek(emu, 200);
        gme_play(emu, TENTH, samples);
        unsigned sum = 0;
        for (int at = 0; at < TENTH; at++) sum = sum * 31 + samples[at];
        printf("sounds %d, sum %u\n", sounds(0, 1), sum);
        STATUS(gme_load_file(emu, "steady.nsf"));
        gme_delete(emu);
    }
}

int main(int count, char **arguments) {
    if (count > 1 && !strcmp(arguments[1], "others")) {
        other_consoles();
    } else {
        identifying();
        loading();
        playing();
    }
}
