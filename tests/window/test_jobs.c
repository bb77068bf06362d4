/* What people come for: remove something, pull focus, draw a mask and a shutter, export. */
#include "engine/project/project.h"
#include "tests/window/editing.h"

/* How alike a file's frame is to the demo without the object, where the object is. */
static double psnr_without(const char *path, int file_frame, const char *object, int frame)
{
    const SsDemoWorld *world = ss_test_demo();
    g_auto(SsDemoFrame) truth = ss_demo_trace(world, frame, (SsDemoOptions){.hidden = object});
    g_auto(SsRgb) wanted = ss_rgb_from_demo(&truth, world->size);
    g_auto(SsRgb) made = ss_rgb_load(path, file_frame);
    g_autofree guint8 *where = ss_demo_pixels_of(world, frame, object, 0);
    return ss_rgb_psnr(&made, &wanted, where);
}

static void test_remove_and_export(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool key shift+Right");
    ss_editor_drag_round("crate", 10, 0);
    ss_shell("xdotool key Escape i shift+Right o");
    ss_wait_until("test -n \"$(grep -rl '\"cameras\"' cache/scenespace/unsaved)\"");
    ss_editor_save("removed.scenespace");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE, "removed.scenespace", 20);

    ss_editor_export("alt+l", "without");
    ss_wait_until("test -e without.mkv");
    ss_shell("scenespace render removed.scenespace -o wanted.mkv --codec ffv1 --cache elsewhere");
    g_assert_cmpstr(ss_shell("ffmpeg -v error -i without.mkv -f md5 -"), ==,
                    ss_shell("ffmpeg -v error -i wanted.mkv -f md5 -"));
    ss_assert_contains(ss_shell("scenespace info without.mkv"), "11 in");
    g_auto(SsRgb) removed = ss_rgb_load("without.mkv", 10);
    g_auto(SsRgb) before = ss_rgb_load(CLIP, 20);
    g_autofree guint8 *crate = ss_demo_pixels_of(ss_test_demo(), 20, "crate", 0);
    g_assert_cmpfloat(ss_rgb_psnr(&removed, &before, crate), <, 19);

    ss_editor_export("alt+i", "stills");
    ss_wait_until("test -e stills/00020.png");
    g_assert_cmpfloat(ss_files_psnr("stills/00020.png", 0, "wanted.png", 0), ==, 99);
    ss_editor_quit(editor);
}

static void test_title_and_passes(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool mousemove " SS_TITLE_JOB " sleep 0.2 click 1 sleep 0.5");
    ss_editor_drag(300, 120, 600, 220);
    ss_shell("xdotool key i Right o");
    ss_editor_save("title.scenespace");
    ss_shell("grep -q '\"corners\" *: *\"0:9[0-9.]*,2[0-9.]*,20' title.scenespace");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE, "title.scenespace", 1);
    g_assert_cmpfloat(ss_files_psnr("wanted.png", 0, CLIP, 1), <, 30);
    ss_editor_export("alt+l alt+p", "titled");
    ss_wait_until("test -e titled.mkv -a -e titled_depth.mkv");
    ss_editor_quit(editor);
}

static void test_slow_down_and_export(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool mousemove " SS_SLOW_JOB " sleep 0.2 click 1 sleep 0.5 key i Right Right o");
    ss_editor_export("alt+l", "slowed");
    ss_wait_until("test -e slowed.mkv");
    ss_assert_contains(ss_shell("scenespace info slowed.mkv"), " 6 in");
    ss_editor_save("slowed.scenespace");
    ss_editor_quit(editor);
}

static SsBox saved_box(void)
{
    g_autoptr(SsProject) project = ss_project_open("box.scenespace", NULL);
    const SsEffect *effect = g_ptr_array_index(project->effects, 0);
    return ((SsRegion *)g_ptr_array_index(effect->regions, 0))->box;
}

/* The first camera is the origin, so the box's centre shows in the picture's. */
static void test_box_handles(void)
{
    ss_shell("scenespace render " CLIP " --effect denoise --box 0,0,8,2,2,14 --save-project box.scenespace "
             "&& cp box.scenespace first.scenespace");
    const GPid editor = ss_editor_start("box.scenespace");
    ss_shell("xdotool mousemove " SS_FIRST_CARD
             " click 1 sleep 0.5 key v mousemove 470 309 click 1 sleep 0.5");
    ss_editor_drag(481, 296, 581, 296);
    ss_shell("xdotool key ctrl+s");
    ss_wait_until("! cmp box.scenespace first.scenespace");
    const SsBox moved = saved_box();
    g_assert_cmpfloat_with_epsilon(moved.centre[0], 1, 0.4F);
    g_assert_cmpfloat_with_epsilon(moved.centre[2], 8, 0.01F);
    ss_shell("xdotool key ctrl+z ctrl+s");
    ss_wait_until("cmp box.scenespace first.scenespace");
    ss_editor_quit(editor);
}

static void test_pull_focus(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool mousemove " SS_FOCUS_JOB " sleep 0.2 click 1 sleep 0.5");
    ss_editor_click_on("crate", 0);
    ss_shell("xdotool key shift+Right shift+Right");
    ss_editor_click_on("globe", 20);
    ss_shell("xdotool key v shift+Left");
    ss_editor_save("pull.scenespace");
    ss_shell("grep -E '\"points\" : \"0:[0-9.,]+;20:[0-9.,]+\"' pull.scenespace");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE, "pull.scenespace", 10);
    ss_shell("scenespace render pull.scenespace -o pull%%d.png --frames 0 && scenespace render "
             "pull.scenespace -o pull%%d.png --frames 31");
    double sharpness[2];
    for (int end = 0; end < 2; end++) {
        g_auto(SsRgb) pulled = ss_rgb_load(end ? "pull31.png" : "pull0.png", 0);
        g_auto(SsRgb) plain = ss_rgb_load(CLIP, 31 * end);
        g_autofree guint8 *crate = ss_demo_pixels_of(ss_test_demo(), 31 * end, "crate", -3);
        sharpness[end] = ss_rgb_psnr(&pulled, &plain, crate);
    }
    g_assert_cmpfloat(sharpness[0], >, sharpness[1] + 3);

    ss_shell("cp pull.scenespace before.scenespace && xdotool mousemove " SS_FOCUS_SLIDER
             " click 1 sleep 0.5 key ctrl+s sleep 0.5");
    ss_shell("cmp pull.scenespace before.scenespace");

    /* The picture follows while the button is still down, and one undo takes the whole drag back. */
    ss_screen_save(SS_EDITOR_PICTURE, "before.png");
    ss_shell("xdotool mousemove " SS_STOP_SLIDER
             " mousedown 1 sleep 0.2 mousemove_relative 60 0 sleep 0.2 mousemove_relative 60 0");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "before.png", 0, 0, 30);
    ss_shell("xdotool mouseup 1 key ctrl+z");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "before.png", 0, 60, 100);
    ss_editor_quit(editor);
}

static void test_draw_and_track_a_mask(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool key shift+Right Right Right Right Right Right c");
    ss_editor_drag_round("ball", 15, 10);
    ss_wait_until("test -n \"$(grep -rl '\"cameras\"' cache/scenespace/unsaved)\"");
    ss_shell("xdotool mousemove " SS_TRACK_FORWARD " sleep 0.2 click 1");
    ss_wait_until("grep -rE 'ellipse:15:.*;' cache/scenespace/unsaved");
    ss_shell("xdotool key Escape Right Right Right Right Right");
    ss_editor_save("ball.scenespace");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE, "ball.scenespace", 20);
    g_assert_cmpfloat(psnr_without("wanted.png", 0, "ball", 20), >, psnr_without(CLIP, 20, "ball", 20) + 8);

    ss_shell("xdotool key b");
    ss_editor_drag(100, 99, 300, 99);
    ss_shell("xdotool key e");
    ss_editor_drag(200, 69, 200, 129);
    ss_shell("xdotool key p mousemove 700 120 click 1 sleep 0.5 mousemove 800 120 click 1 sleep 0.5 "
             "mousemove 750 200 click 1 sleep 0.5 mousemove 701 121 click 1");
    /* A rectangle with the keyboard alone. */
    ss_shell("xdotool key m Return ctrl+Right ctrl+Right ctrl+Down Return ctrl+s");
    ss_wait_until("grep 'rectangle:20:160,90,11.8,5.9' ball.scenespace");
    ss_shell(
        "grep -E 'paint:20:/[0-9.,]+/-[0-9.,]+' ball.scenespace && grep polygon:20:240.74, ball.scenespace");
    ss_editor_quit(editor);
}

static void test_correct_a_subject(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool key shift+Right");
    ss_editor_drag_round("ball", 10, 4);
    ss_shell("xdotool key Right Right b");
    ss_editor_click_on("globe", 12);
    ss_editor_save("subject.scenespace");
    ss_shell("grep -E '\"subject\" : \"10:[0-9.,]+;12:/[0-9]' subject.scenespace");
    ss_shell("xdotool key alt+Right ctrl+s");
    ss_wait_until("grep -E '\"subject\" : \"10:[0-9.,]+;13:/' subject.scenespace");
    ss_shell("xdotool key ctrl+z ctrl+z ctrl+s");
    ss_wait_until("grep -E '\"subject\" : \"10:[0-9.,]+\"' subject.scenespace");
    /* Only the outline lies over the result. */
    ss_shell("xdotool key v");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE, "subject.scenespace", 13);
    ss_editor_quit(editor);
}

static void test_queue_and_presets(void)
{
    ss_shell("ffmpeg -v error -i " CLIP " -frames:v 5 other.mp4");
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool mousemove " SS_STEADY_JOB " sleep 0.2 click 1 sleep 0.5");
    ss_editor_export("alt+l", "queued");
    ss_shell("xdotool key ctrl+e");
    ss_editor_wait_for_dialog("Export$");
    ss_shell("xdotool key --delay 300 alt+l alt+t alt+e");
    ss_editor_choose_file("Choose the Clips", "other.mp4");
    ss_shell("xdotool key F10 sleep 0.7 mousemove " SS_SAVE_PRESET_ITEM " sleep 0.2 click 1");
    ss_editor_choose_file("Save the Preset", "calm");
    ss_wait_until("test -e queued.mkv -a -e other-export.mkv");
    ss_shell(
        "scenespace render other.mp4 --preset calm.scenespace-preset -o wanted.mkv --codec ffv1 --overwrite");
    g_assert_cmpfloat(ss_files_psnr("other-export.mkv", 2, "wanted.mkv", 2), ==, 99);
    g_assert_cmpfloat(ss_files_psnr("other-export.mkv", 2, "other.mp4", 2), <, 50);
    /* The keys still work. */
    ss_shell("xdotool key ctrl+z End");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 31, SS_SHOWS, 100);
    ss_editor_quit(editor);
}

static void test_draw_a_shutter(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool key shift+Right a sleep 0.7 key --repeat 11 Up key Return sleep 1");
    ss_editor_drag(566, 616, 610, 632);
    ss_editor_save("point.scenespace");
    ss_shell("grep -E '\"curve\" : \"-16:0,4:0[.][0-9]+\"' point.scenespace");
    ss_shell("xdotool mousemove " SS_DRAW_CURVE " sleep 0.2 click 1");
    ss_editor_drag(620, 620, 700, 620);
    ss_editor_save("drawn.scenespace");
    ss_shell("grep -E '\"curve\" : .*,7:0[.][0-9]+,8:0[.][0-9]+,9:' drawn.scenespace");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE_OVER_CURVE, "drawn.scenespace", 10);
    ss_shell("xdotool key ctrl+z ctrl+s");
    ss_wait_until(
        "test \"$(grep '\"curve\" :' drawn.scenespace)\" = \"$(grep '\"curve\" :' point.scenespace)\"");
    ss_editor_quit(editor);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/jobs/title-and-passes", test_title_and_passes);
    g_test_add_func("/jobs/slow-down-and-export", test_slow_down_and_export);
    g_test_add_func("/jobs/remove-and-export", test_remove_and_export);
    g_test_add_func("/jobs/box-handles", test_box_handles);
    g_test_add_func("/jobs/pull-focus", test_pull_focus);
    g_test_add_func("/jobs/mask", test_draw_and_track_a_mask);
    g_test_add_func("/jobs/correct-a-subject", test_correct_a_subject);
    g_test_add_func("/jobs/queue-and-presets", test_queue_and_presets);
    g_test_add_func("/jobs/shutter", test_draw_a_shutter);
    return ss_test_run();
}
