/* Other desktops than the usual test screen: Wayland, no OpenGL, a small screen, and files dragged in. */
#include "tests/window/editing.h"

static void test_drop(void)
{
    const GPid editor = ss_screen_start("");
    ss_shell("GSK_RENDERER=cairo '" SS_BUILD_FOLDER "/tests/drag_source' " CLIP
             " >/dev/null 2>&1 & echo $! > source");
    ss_editor_wait_for_dialog("Files");
    ss_shell("xdotool mousemove 100 100 sleep 0.3 mousedown 1 sleep 0.3; for x in 130 180 260 400 500 510; "
             "do xdotool mousemove $x "
             "150 sleep 0.3; done; xdotool mouseup 1");
    ss_wait_until("xdotool search --name '^demo.mp4$'");
    ss_shell("kill $(cat source)");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 0, SS_SHOWS, 100);
    ss_editor_quit(editor);
}

static void test_without_opengl(void)
{
    g_setenv("MESA_GL_VERSION_OVERRIDE", "2.1", TRUE);
    const GPid editor = ss_editor_start(CLIP);
    g_unsetenv("MESA_GL_VERSION_OVERRIDE");
    ss_shell("xdotool key End 2");
    ss_screen_wait_for(SS_EDITOR_PICTURE, CLIP, 31, SS_SHOWS, 100);
    ss_editor_quit(editor);
}

/* A 1080p screen at twice the scale has 960 x 540 points. The curve editor needs the most room. */
static void test_fits_a_small_screen(void)
{
    const GPid editor = ss_editor_start("demo/shutter.scenespace");
    ss_shell("xdotool mousemove " SS_FIRST_CARD
             " click 1 sleep 1 getactivewindow windowsize 960 540 sleep 1");
    ss_assert_contains(ss_shell("xdotool getactivewindow getwindowgeometry"), "960x540");
    ss_editor_quit(editor);
}

#define WESTON \
    "XDG_RUNTIME_DIR=$PWD/run weston --use-pixman --no-config --width=1280 --height=720 --socket=screen "
#define ON_WAYLAND "env -u DISPLAY GDK_BACKEND=wayland XDG_RUNTIME_DIR=$PWD/run WAYLAND_DISPLAY=screen "

/* Returns the display of its XWayland. */
static const char *start_weston(const char *options)
{
    ss_shell("rm -rf run; mkdir -m 700 run; " WESTON "--xwayland %s >weston.log 2>&1 & echo $! > compositor",
             options);
    ss_wait_until("test -S run/screen && grep 'listening on display' weston.log");
    return ss_shell("grep -oP 'listening on display \\K:[0-9]+' weston.log");
}

/* Weston shows its clients in a window of the test's screen, where their pixels can be looked at. */
static void test_wayland(void)
{
    g_autofree char *player =
        g_strdup_printf("DISPLAY=%s scenespace play",
                        start_weston("--backend=x11-backend.so --shell=kiosk-shell.so --fullscreen"));
    const char *const programs[] = {player, "scenespace"};
    const SsScreenArea pictures[] = {SS_PLAYER_PICTURE, SS_EDITOR_PICTURE_FULL_SCREEN};
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        ss_shell("rm -f status; { " ON_WAYLAND "%s " CLIP "; echo $? > status; } >window.log 2>&1 &",
                 programs[i]);
        for (int tries = 0; ss_screen_psnr(pictures[i], CLIP, 31) < SS_SHOWS - 3; tries++) {
            g_assert_cmpint(tries, <, 100);
            ss_shell("xdotool mousemove 400 300 key End sleep 0.3");
        }
        ss_shell("xdotool key ctrl+q");
        ss_wait_until("test -s status");
        g_assert_cmpstr(ss_shell("cat status"), ==, "0");
    }
    ss_shell("kill $(cat compositor)");
}

/* Without XWayland the player still runs if this GLFW speaks Wayland, and else names the package that does.
 */
static void test_wayland_without_a_keyboard(void)
{
    const char *display = start_weston("--backend=headless-backend.so");
    g_auto(SsRun) served = ss_run(ON_WAYLAND "DISPLAY=%s timeout 2 scenespace play " CLIP, display);
    g_auto(SsRun) alone = ss_run(ON_WAYLAND "timeout 2 scenespace play " CLIP);
    ss_shell("kill $(cat compositor)");
    const int timed_out = 124;
    g_assert_cmpint(served.status, ==, timed_out);
    g_assert_true(alone.status == timed_out || (alone.status == 1 && strstr(alone.err, "libglfw3-wayland")));
    ss_shell("readelf -d \"$(command -v scenespace)\" | grep libglfw");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/desktops/drop", test_drop);
    g_test_add_func("/desktops/without-opengl", test_without_opengl);
    g_test_add_func("/desktops/fits-a-small-screen", test_fits_a_small_screen);
    g_test_add_func("/desktops/wayland", test_wayland);
    g_test_add_func("/desktops/wayland-without-a-keyboard", test_wayland_without_a_keyboard);
    return ss_test_run();
}
