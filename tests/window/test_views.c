/* Looking at a clip: views, zoom, the wipe, playback and samples. */
#include "tests/window/editing.h"

static void wait_for_change(SsScreenArea area, const char *command, double most)
{
    ss_screen_save(area, "before.png");
    ss_shell("xdotool %s", command);
    ss_screen_wait_for(area, "before.png", 0, 0, most);
}

static void test_views(void)
{
    const GPid editor = ss_screen_start("");
    ss_shell("xdotool key ctrl+o");
    ss_editor_choose_file("Open a Clip", CLIP);
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 0, SS_SHOWS, 100);
    ss_shell("xdotool key Right Right Right");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 3, SS_SHOWS, 100);
    ss_shell("xdotool mousemove " SS_TIMELINE_END " click 1");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 31, SS_SHOWS, 100);

    ss_shell("xdotool key z");
    ss_screen_wait_for(SS_EDITOR_ACTUAL_PIXELS, CLIP, 31, 45, 100);
    ss_shell("xdotool key 0 2");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 31, 0, 15);
    ss_screen_save(SS_EDITOR_PICTURE, "depth.png");
    g_auto(SsRgb) depth = ss_rgb_load("depth.png", 0);
    const ptrdiff_t row = (ptrdiff_t)3 * depth.size.width;
    /* The floor is nearer than the wall. */
    g_assert_cmpfloat(depth.rgb[462 * row + 1320], >, depth.rgb[140 * row + 1320] + 80);

    wait_for_change(SS_EDITOR_PICTURE, "key 3", 15);
    wait_for_change(
        SS_EDITOR_PICTURE,
        "mousemove 400 300 mousedown 1 mousemove 450 310 sleep 0.2 mousemove 520 320 sleep 0.2 mouseup 1",
        22);
    ss_shell("xdotool key 4");
    ss_screen_wait_for((SsScreenArea){47, 59, 451, 254}, CLIP, 31, SS_SHOWS - 3, 100);
    ss_editor_quit(editor);
}

static void test_playback_stays_between_in_and_out(void)
{
    const GPid editor = ss_editor_start(CLIP " --fps 1");
    ss_shell("xdotool key shift+Right i Right o Home l");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 10, SS_SHOWS, 100);
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 11, SS_SHOWS, 100);
    ss_shell("xdotool key k sleep 0.5");
    g_assert_cmpfloat(
        fmax(ss_screen_psnr(SS_EDITOR_PICTURE, CLIP, 10), ss_screen_psnr(SS_EDITOR_PICTURE, CLIP, 11)), >,
        SS_SHOWS);
    ss_shell("xdotool key ctrl+z ctrl+z");
    ss_editor_quit(editor);
}

static void test_wipe_and_samples(void)
{
    const SsScreenArea left = {47, 52, 400, 440};
    const SsScreenArea right = {515, 52, 400, 440};
    const GPid editor = ss_editor_start(CLIP);
    ss_screen_save(left, "left.png");
    ss_screen_save(right, "right.png");
    ss_shell("xdotool mousemove " SS_DENOISE_JOB " click 1");
    ss_screen_wait_for(right, "right.png", 0, 25, 45);
    ss_shell("xdotool key w");
    ss_screen_wait_for(left, "left.png", 0, 60, 100);
    g_assert_cmpfloat(ss_screen_psnr(right, "right.png", 0), <, 45);

    ss_shell("xdotool key w shift+Right");
    wait_for_change(SS_EDITOR_FILM, "key s mousemove 300 200", 12);
    ss_screen_save(SS_EDITOR_FILM, "film.png");
    g_auto(SsRgb) film = ss_rgb_load("film.png", 0);
    const float *bottom = film.rgb + (ptrdiff_t)3 * film.size.width * (film.size.height - 1);
    /* Frame 11 gives a sample, and frame 25 none. */
    g_assert_cmpfloat(bottom[(ptrdiff_t)3 * (film.size.width * 23 / 64)], >, 240);
    g_assert_cmpfloat(bottom[(ptrdiff_t)3 * (film.size.width * 51 / 64)], <, 80);
    ss_shell("xdotool key ctrl+z");
    ss_editor_quit(editor);
}

static void test_shortcuts(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool key F1");
    ss_editor_answer("Keyboard Shortcuts", "Escape");
    ss_editor_quit(editor);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/views/each", test_views);
    g_test_add_func("/views/playback", test_playback_stays_between_in_and_out);
    g_test_add_func("/views/wipe-and-samples", test_wipe_and_samples);
    g_test_add_func("/views/shortcuts", test_shortcuts);
    return ss_test_run();
}
