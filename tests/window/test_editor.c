#include "tests/window/layout.h"

#define CLIP "demo/demo.mp4"

static void quit(GPid editor)
{
    ss_shell("xdotool mousemove 400 300 key ctrl+q");
    g_assert_cmpint(ss_screen_wait_for_exit(editor), ==, 0);
}

static void answer_file_dialog(const char *keys, const char *title, const char *name)
{
    g_autofree char *search =
        g_strdup_printf("xdotool search --onlyvisible --name '^%s' windowfocus --sync", title);
    g_autofree char *gone = g_strdup_printf(
        "! xdotool search --onlyvisible --name '^%s' || ! xdotool key Return sleep 0.5", title);
    ss_shell("xdotool key %s", keys);
    ss_wait_until(search);
    ss_shell("xdotool sleep 1 key ctrl+a type \"$PWD/%s\"; sleep 0.5", name);
    ss_wait_until(gone);
    ss_wait_until("xdotool search --onlyvisible --name '[.]mp4$' windowfocus --sync");
}

static void test_views(void)
{
    const GPid editor = ss_screen_start("");
    answer_file_dialog("ctrl+o", "Open a Clip", CLIP);
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 0, SS_SHOWS, 100);
    ss_shell("xdotool key Right Right Right");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 3, SS_SHOWS, 100);
    ss_shell("xdotool mousemove " SS_TIMELINE_END " click 1");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 31, SS_SHOWS, 100);

    ss_shell("xdotool key 2");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 31, 0, 15);
    ss_screen_save(SS_EDITOR_PICTURE, "depth.png");
    g_auto(SsRgb) depth = ss_rgb_load("depth.png", 0);
    const ptrdiff_t row = (ptrdiff_t)3 * depth.size.width;
    g_assert_cmpfloat(depth.rgb[490 * row + 1400], >,
                      depth.rgb[150 * row + 1400] + 80); /* the floor is nearer than the wall */

    ss_shell("xdotool key 3");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "depth.png", 0, 0, 15);
    ss_screen_save(SS_EDITOR_PICTURE, "cloud.png");
    ss_shell("xdotool mousemove 400 300 mousedown 1 mousemove 450 310 sleep 0.2 mousemove 520 320 sleep 0.2 "
             "mouseup 1");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "cloud.png", 0, 0, 22);
    quit(editor);
}

static void test_denoise_and_export(void)
{
    ss_shell("ffmpeg -v error -i " CLIP
             " -f lavfi -i sine=d=1.3 -vf noise=alls=30:allf=t -crf 8 noisy.mp4 && scenespace render "
             "noisy.mp4 --effect denoise -o wanted.mp4 --cache elsewhere");
    const GPid editor = ss_screen_start("noisy.mp4");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "noisy.mp4", 0, SS_SHOWS - 6, 100);
    const double before = ss_screen_psnr(SS_EDITOR_PICTURE, "wanted.mp4", 0);
    ss_shell("xdotool mousemove " SS_FIRST_SWITCH " click 1");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "wanted.mp4", 0, before + 3, 100);
    answer_file_dialog("ctrl+e", "Export", "exported.mp4");
    ss_wait_until("test -e exported.mp4");
    g_assert_cmpfloat(ss_files_psnr("exported.mp4", 20, "wanted.mp4", 20), ==, 99);
    ss_assert_contains(ss_shell("scenespace info exported.mp4"), "1 track");
    quit(editor);
}

static void test_cancel_and_close(void)
{
    ss_shell("ffmpeg -v error -stream_loop 150 -i " CLIP " -c copy long.mp4");
    const GPid editor = ss_screen_start("long.mp4 --cache untouched");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 0, SS_SHOWS, 100);
    const char *spent =
        "ticks() { cut -d' ' -f14 /proc/%d/stat; }; a=$(ticks); sleep 1; test $(($(ticks) - a)) %s";
    g_autofree char *idle = g_strdup_printf(spent, editor, "-le 1");
    g_autofree char *busy = g_strdup_printf(spent, editor, "-ge 20");
    ss_wait_until(busy);
    ss_shell("xdotool mousemove " SS_CANCEL_BUTTON " click 1");
    ss_wait_until(idle);
    ss_shell("xdotool mousemove_relative -- -40 0 sleep 0.5 click 1"); /* Analyse is there now */
    ss_wait_until(busy);
    quit(editor);
    ss_shell("test ! -e untouched");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/editor/views", test_views);
    g_test_add_func("/editor/denoise-and-export", test_denoise_and_export);
    g_test_add_func("/editor/cancel-and-close", test_cancel_and_close);
    return ss_test_run();
}
