/* Pointing at layers, their lanes, and the controls round them. */
#include "tests/window/editing.h"

static int x_of(int frame)
{
    return SS_EDITOR_FILM.x + (2 * frame + 1) * SS_EDITOR_FILM.width / 64;
}

static void wait_for_layer(void)
{
    ss_wait_until("ffmpeg -v error -f x11grab -video_size 1x1 -i \"$DISPLAY+954,95\" -frames:v 1 -f rawvideo "
                  "-pix_fmt rgb24 - | od -An -tu1 | awk '$1 < 100 { exit 1 }'");
}

static void test_click_a_mover(void)
{
    const GPid editor = ss_editor_start(CLIP);
    ss_shell("xdotool key shift+Right");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 10, SS_SHOWS, 100);
    wait_for_layer();
    ss_editor_click_on("ball", 10);
    ss_shell("xdotool sleep 0.7 key r sleep 0.3 key Escape");
    ss_editor_save("clicked.scenespace");
    ss_shell(
        "grep '\"name\" : \"remove\"' clicked.scenespace && grep '\"subject\" : \"10:' clicked.scenespace");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE, "clicked.scenespace", 10);

    /* The list offers the same menu. */
    ss_shell("xdotool mousemove " SS_FIRST_LAYER " sleep 0.2 click 1 sleep 0.7 key m sleep 0.3 key ctrl+s");
    ss_wait_until("grep '\"name\" : \"matte\"' clicked.scenespace");
    g_assert_cmpstr(ss_shell("grep -c '\"subject\"' clicked.scenespace"), ==, "1");
    ss_editor_quit(editor);
}

static void test_focus_lane_and_fields(void)
{
    ss_shell("cp demo/aperture.scenespace demo/lane.scenespace");
    const GPid editor = ss_screen_start("demo/lane.scenespace");
    ss_editor_wait_for_render(SS_EDITOR_PICTURE, "demo/lane.scenespace", 0);
    ss_editor_drag(x_of(24), SS_FIRST_LANE, x_of(18), SS_FIRST_LANE);
    ss_shell("xdotool key ctrl+s");
    ss_wait_until("grep -E '\"points\" : \"8:[0-9,]+;24:[0-9,]+@18\"' demo/lane.scenespace");

    /* A key that is no part of a number leaves the field, and does its usual job. */
    ss_shell("xdotool key Home mousemove " SS_STOP_FIELD " click 1 sleep 0.3 key ctrl+a 4 i ctrl+s");
    ss_wait_until("grep '\"f-stop\" : \"4\"' demo/lane.scenespace");
    ss_shell("xdotool key shift+Right mousemove " SS_STOP_FIELD " click 1 sleep 0.3 key o ctrl+s");
    ss_wait_until("grep '\"last\" : 10' demo/lane.scenespace");
    ss_editor_quit(editor);
}

/* A grey card hides the crate from frame 20 to 23. */
static void test_next_frame_in_doubt(void)
{
    ss_shell("ffmpeg -v error -i " CLIP
             " -vf \"drawbox=0:0:200:180:gray:fill:enable='between(n,20,23)'\" -crf 8 hidden.mp4");
    const GPid editor = ss_editor_start("hidden.mp4");
    ss_editor_drag_round("crate", 0, 0);
    ss_editor_save("doubt.scenespace");
    ss_wait_until("xdotool key Home n i ctrl+s sleep 0.3 && grep -E '\"first\" : [1-9]' doubt.scenespace");
    g_assert_cmpfloat(ss_shell_number("grep -oP '\"first\" : \\K[0-9]+' doubt.scenespace | head -1"), <=, 20);
    ss_editor_quit(editor);
}

static void test_export_depth(void)
{
    const GPid editor = ss_editor_start(CLIP);
    wait_for_layer();
    ss_shell("xdotool mousemove " SS_SCENE_MENU " sleep 0.2 click 1 sleep 0.7 key Up Up Return");
    ss_editor_choose_file("Export", "distances");
    ss_wait_until("test -e distances/00031.exr");
    ss_editor_quit(editor);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/gestures/click-a-mover", test_click_a_mover);
    g_test_add_func("/gestures/focus-lane-and-fields", test_focus_lane_and_fields);
    g_test_add_func("/gestures/next-frame-in-doubt", test_next_frame_in_doubt);
    g_test_add_func("/gestures/export-depth", test_export_depth);
    return ss_test_run();
}
