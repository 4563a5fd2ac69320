/* What only famiplay's library promises, linked with no libgme. */
#include <assert.h>
#include <gme/gme.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

enum { COUNT = 8000 };

static void other_consoles(void) {
    Music_Emu *emu;
    assert(gme_open_file("tone.vgm", &emu, 44100) == gme_wrong_file_type && !emu);
    assert(gme_open_data("GBS\1", 4, &emu, 44100) == gme_wrong_file_type);
    assert(!gme_new_emu(gme_spc_type, 44100) && !gme_identify_extension("spc"));
    assert(gme_type_list()[1] == gme_nsfe_type && !gme_type_list()[2]);
    assert(gme_fixed_track_count(gme_spc_type) == 1 && gme_fixed_track_count(gme_nsf_type) == 0);
}

/* Harmless on a null handle, an empty one and one that is playing. */
static void mistakes(Music_Emu *emu) {
    short out[4] = {1, 1, 1, 1};
    gme_info_t *info;
    assert(gme_play(emu, 2, NULL) && gme_play(emu, -2, out));
    assert(gme_play(emu, 3, out) || (out[2] == 0 && out[3] == 1));
    assert(gme_track_info(emu, NULL, 0) && gme_track_info(emu, &info, INT_MIN));
    assert(gme_seek(emu, INT_MAX) && gme_seek_scaled(emu, INT_MAX));
    assert(gme_load_m3u(emu, NULL) && gme_load_m3u_data(emu, NULL, 9) && gme_load_m3u_data(emu, "", 0));
    assert(!*gme_voice_name(emu, -1) && !*gme_voice_name(emu, 99));
    gme_mute_voice(emu, 99, 1);
    gme_equalizer(emu, NULL);
    gme_set_equalizer(emu, NULL);
    gme_disable_echo(emu, 1);
    const double odd[] = {NAN, INFINITY, -INFINITY, 0, 1e300};
    for (int i = 0; i < 5; i++) {
        gme_set_tempo(emu, odd[i]);
        gme_set_stereo_depth(emu, odd[i]);
        gme_set_equalizer(emu, &(gme_equalizer_t){.treble = odd[i], .bass = odd[i]});
        gme_set_fade_msecs(emu, INT_MAX, i % 2 ? INT_MAX : INT_MIN);
        gme_seek(emu, -5);
        assert(!emu == !!gme_play(emu, 4, out));
    }
    assert(gme_tell(emu) == 0 && gme_tell_scaled(emu) == 0);
    assert(gme_start_track(emu, -1) && gme_track_ended(emu));
    assert(gme_load_file(emu, NULL) && gme_load_file(emu, ".") && gme_load_data(emu, NULL, 9));
    assert(gme_load_data(emu, out, -1) && gme_load_custom(emu, NULL, 9, NULL));
    assert(gme_load_tracks(emu, out, &(long){8}, 1));
    gme_delete(emu);
}

static void *render(void *out) {
    Music_Emu *emu;
    assert(!gme_open_file("demo.nsfe", &emu, 8000) && !gme_start_track(emu, 9));
    assert(!gme_play(emu, COUNT, out));
    gme_delete(emu);
    return NULL;
}

int main(void) {
    other_consoles();

    Music_Emu *emu;
    const int rates[] = {0, -2, 7999, INT_MAX};
    for (int i = 0; i < 4; i++) assert(gme_open_file("demo.nsfe", &emu, rates[i]) && !emu);
    assert(gme_open_file(NULL, &emu, 44100) && gme_open_file("demo.nsfe", NULL, 44100));
    assert(gme_open_data(NULL, 9, &emu, 44100) && gme_identify_file(NULL, NULL));
    assert(!*gme_identify_header(NULL) && !gme_identify_extension(NULL) && !*gme_type_system(NULL));
    assert(!gme_type(NULL) && !gme_user_data(NULL));
    gme_free_info(NULL);
    mistakes(NULL);
    mistakes(gme_new_emu(gme_nsf_type, 44100));
    assert(!gme_open_file("demo.nsfe", &emu, 44100) && !gme_start_track(emu, 0));
    mistakes(emu);

    static short outs[3][COUNT];
    pthread_t threads[2];
    render(outs[2]);
    for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, render, outs[i]);
    for (int i = 0; i < 2; i++) {
        pthread_join(threads[i], NULL);
        assert(!memcmp(outs[i], outs[2], sizeof outs[i]));
    }
}
