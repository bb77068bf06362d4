/* The timeline's markers, zoom and sound. */
#include "tests/window/editing.h"

static int x_of(int frame, int first, int shown)
{
    return SS_EDITOR_FILM.x + (2 * (frame - first) + 1) * SS_EDITOR_FILM.width / (2 * shown);
}

static void expect_keys(const char *keys)
{
    g_autofree char *check = g_strdup_printf("grep -F '\"strength\" : \"%s\"' keys.scenespace", keys);
    ss_shell("xdotool key ctrl+s");
    ss_wait_until(check);
}

static void test_markers(void)
{
    ss_shell("scenespace render " CLIP
             " --effect denoise --set strength=4:0.5,12:2 --save-project keys.scenespace");
    const GPid editor = ss_editor_start("keys.scenespace");
    ss_shell("xdotool mousemove " SS_FIRST_CARD " click 1 sleep 0.5");
    /* Past the other key, which stays. */
    ss_editor_drag(x_of(4, 0, 32), SS_MARKER_ROW_OVER_CURVE, x_of(20, 0, 32), SS_MARKER_ROW_OVER_CURVE);
    expect_keys("12:2,20:0.5");
    ss_shell("xdotool key ctrl+z");
    expect_keys("4:0.5,12:2");
    ss_shell("xdotool key comma ctrl+c g type 1:02; xdotool key Return ctrl+v");
    expect_keys("4:0.5,12:2,26:2");
    ss_shell("xdotool mousemove %d %d click 1 key Delete", x_of(4, 0, 32), SS_MARKER_ROW_OVER_CURVE);
    expect_keys("12:2,26:2");
    /* Zoomed in on the start, frames 0 to 15 fill the strip. */
    ss_shell("xdotool key Home ctrl+plus sleep 0.5 key Right Home sleep 0.5");
    ss_editor_drag(x_of(12, 0, 16), SS_MARKER_ROW_OVER_CURVE - 8, x_of(9, 0, 16),
                   SS_MARKER_ROW_OVER_CURVE - 8);
    expect_keys("9:2,26:2");
    ss_editor_quit(editor);
}

static void test_renders_ahead(void)
{
    const GPid editor = ss_editor_start("demo/denoise.scenespace");
    ss_wait_until("ffmpeg -v error -f x11grab -video_size 1x1 -i \"$DISPLAY+900,643\" -frames:v 1 -f "
                  "rawvideo -pix_fmt rgb24 - | "
                  "od -An -tu1 | awk '$2 < $1 + 80 { exit 1 }'");
    ss_editor_quit(editor);
}

/* The tone is 300 Hz for the first second and 1,500 Hz after it. SDL writes what it would play to a file. */
static double share_of_high_tone(void)
{
    g_autofree char *bytes = NULL;
    gsize size = 0;
    g_assert_true(g_file_get_contents("played.raw", &bytes, &size, NULL));
    const gint16 *samples = (const gint16 *)bytes;
    double sounding = 0;
    double crossings = 0;
    for (gsize i = 2; i < size / 2; i += 2) {
        sounding += samples[i] != 0 || samples[i - 2] != 0;
        crossings += samples[i] > 0 && samples[i - 2] <= 0;
    }
    g_assert_cmpfloat(sounding, >, 4800);
    return (crossings / sounding * 48000 - 300) / 1200;
}

#define HAS_SOUNDED "test \"$(tr -d '\\0' < played.raw | wc -c)\" -gt 40000"

static void test_sound(void)
{
    ss_shell("ffmpeg -v error -stream_loop 1 -i " CLIP
             " -f lavfi -i \"aevalsrc='sin(2*PI*t*if(lt(t,1),300,1500))/2':d=2.6\" -c:v "
             "copy -c:a pcm_s16le tones.mov");
    GPid program = ss_editor_start("tones.mov");
    ss_shell("xdotool key space sleep 0.5 key space");
    ss_editor_quit(program);
    g_assert_cmpstr(ss_shell("grep -iE 'alsa|pulse|audio|sound' window.log || true"), ==, "");

    g_setenv("SDL_AUDIODRIVER", "disk", TRUE);
    g_setenv("SDL_DISKAUDIOFILE", "played.raw", TRUE);
    program = ss_editor_start("tones.mov");
    ss_shell("xdotool key ctrl+m space sleep 0.7 key space ctrl+m g type 30; xdotool key Return; test ! -e "
             "played.raw && "
             "xdotool key i space");
    ss_wait_until(HAS_SOUNDED);
    ss_shell("xdotool key space ctrl+z");
    ss_editor_quit(program);
    g_assert_cmpfloat_with_epsilon(share_of_high_tone(), 1, 0.05);

    ss_shell("rm played.raw && scenespace render tones.mov --frames 0-12 --save-project low.scenespace");
    program = ss_screen_start("play low.scenespace");
    ss_wait_until(HAS_SOUNDED);
    ss_shell("xdotool key Escape");
    g_assert_cmpint(ss_screen_wait_for_exit(program), ==, 0);
    g_assert_cmpfloat_with_epsilon(share_of_high_tone(), 0, 0.05);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/timeline/markers", test_markers);
    g_test_add_func("/timeline/renders-ahead", test_renders_ahead);
    g_test_add_func("/timeline/sound", test_sound);
    return ss_test_run();
}
