/* The CUDA device: on a real card where there is one, else on the stand-in driver. */
#include "tests/window/layout.h"

#define STAND_IN "LD_LIBRARY_PATH='" SS_STAND_IN_FOLDER "' SS_STAND_IN_LOG=calls "
#define DENOISE "scenespace render demo/demo.mp4 --effect denoise --frames 15-17 --overwrite -q "
#define CONVERT "scenespace render tiny.y4m --overwrite -q -o converted.y4m "

static bool has_card;

static const char *driver(void)
{
    return has_card ? "" : STAND_IN;
}
static int calls(const char *name)
{
    return (int)g_ascii_strtoll(ss_shell("awk '$1 == \"%s\" { print $2 }' calls", name), NULL, 10);
}

static void test_why_not(void)
{
    ss_assert_refused(1, "driver is too old", STAND_IN "SS_STAND_IN_VERSION=10020 " CONVERT "--device cuda");
    ss_assert_refused(1, "finds no card", STAND_IN "SS_STAND_IN_CARDS=0 " CONVERT "--device cuda");
    ss_assert_refused(1, "compute capability 6.1",
                      STAND_IN "SS_STAND_IN_ARCHITECTURE=61 " CONVERT "--device cuda");
    ss_assert_refused(1, "no NVIDIA driver",
                      "mkdir broken; echo > broken/libcuda.so.1; LD_LIBRARY_PATH=broken " CONVERT
                      "--device cuda");
    g_assert_cmpstr(ss_shell(STAND_IN "SS_STAND_IN_CARDS=0 " CONVERT "2>&1"), ==, "");
    g_assert_true(g_regex_match_simple(
        "^Working on the CPU.*for CUDA 10.2.*needs driver [45][0-9][0-9] or later[^\\n]*$",
        ss_shell(STAND_IN "SS_STAND_IN_VERSION=10020 " CONVERT "2>&1"), 0, 0));
    g_assert_cmpstr(ss_shell("readelf -d \"$(command -v scenespace)\" | grep -c cuda || true"), ==, "0");
}

static void test_every_kernel(void)
{
    const char *report = ss_shell("%s scenespace devices --check", driver());
    g_autofree char *all = g_strdup_printf("%d of %d kernels agree", SS_KERNEL_COUNT, SS_KERNEL_COUNT);
    ss_assert_contains(report, all);
    ss_assert_contains(report, has_card ? "Interop" : "straight from the card");
    ss_assert_contains(report, "Driver:      CUDA");
}

static void test_whole_render(void)
{
    ss_shell("%s " DENOISE "--device cuda --cache card -o card.y4m", driver());
    g_assert_cmpfloat(ss_files_psnr("card.y4m", 1, "cpu.y4m", 1), >, 48);
}

/* The difference between a short and a longer run is what a frame costs once all is warm. */
static void test_warm_frames_are_cheap(void)
{
    int launches[2];
    int frees[2];
    for (int i = 0; i < 2; i++) {
        ss_shell(STAND_IN "scenespace render demo/demo.mp4 --effect denoise --device cuda --threads 1 "
                          "--frames 17-%d -o warm.y4m --overwrite -q",
                 i ? 23 : 19);
        launches[i] = calls("cuLaunchKernel") + calls("cuGraphLaunch");
        frees[i] = calls("freed-while-working");
    }
    g_assert_cmpint(launches[1], >, launches[0]);
    g_assert_cmpint((launches[1] - launches[0]) / 4, <, 100);
    g_assert_cmpint(frees[1], ==, frees[0]);
    ss_shell(STAND_IN "SS_STAND_IN_FAIL=cuGraphInstantiateWithFlags:1 " DENOISE "--device cuda -o plain.y4m");
    g_assert_cmpint(calls("cuGraphLaunch"), ==, 0);
    g_assert_cmpfloat(ss_files_psnr("plain.y4m", 1, "cpu.y4m", 1), >, 48);
}

static void test_small_card(void)
{
    ss_shell(STAND_IN "SS_STAND_IN_MEMORY=18500000 " DENOISE
                      "--device cuda --threads 1 --frames 16 -o small.y4m");
    g_assert_cmpint(calls("cuMemAllocManaged"), >, 0);
    g_assert_cmpint(calls("later-tiles"), >, 0);
    g_assert_cmpint(calls("freed-while-working"), >, 0);
    g_assert_cmpint(calls("tiles-without-need"), ==, 0);
    g_assert_cmpfloat(ss_files_psnr("small.y4m", 0, "cpu.y4m", 1), >, 48);
}

static void test_failure_in_a_job(void)
{
    ss_assert_contains(ss_shell(STAND_IN "SS_STAND_IN_FAIL=cuLaunchKernel:120 " DENOISE
                                         "--cache rescued -o rescued.y4m 2>&1"),
                       "finishing on the CPU");
    g_assert_cmpfloat(ss_files_psnr("rescued.y4m", 1, "cpu.y4m", 1), >, 48);
    ss_assert_refused(1, "CUDA_ERROR_UNKNOWN",
                      STAND_IN "SS_STAND_IN_FAIL=cuLaunchKernel:61 " DENOISE "--device cuda -o failed.mkv");
    ss_shell("test ! -e failed.mkv");
}

/* The first, a middle and the last call of each function that a conversion uses. */
static void test_failure_at_any_call(void)
{
    ss_shell(STAND_IN CONVERT "--device cuda --threads 1 && cp converted.y4m wanted.y4m");
    g_auto(GStrv) failures = g_strsplit(ss_shell("awk '/^cu/ { print $1 \":1\"; print $1 \":\" int($2 / 2 + "
                                                 "1); print $1 \":\" $2 }' calls | sort -u"),
                                        "\n", -1);
    g_assert_cmpuint(g_strv_length(failures), >, 50);
    for (char **failure = failures; *failure; failure++) {
        ss_shell("rm converted.y4m; " STAND_IN "SS_STAND_IN_FAIL=%s " CONVERT
                 "--threads 1 && cmp converted.y4m wanted.y4m && grep -q injected calls",
                 *failure);
    }
}

static void test_interop_falls_back(void)
{
    const char *const causes[] = {
        "SS_STAND_IN_GL_ELSEWHERE=1", "SS_STAND_IN_FAIL=cuGraphicsGLRegisterBuffer:1",
        "SS_STAND_IN_FAIL=cuGraphicsMapResources:2", "SS_STAND_IN_FAIL=cuGraphicsUnmapResources:1"};
    for (size_t i = 0; i < G_N_ELEMENTS(causes); i++) {
        g_auto(GStrv) setting = g_strsplit(causes[i], "=", 2);
        g_setenv(setting[0], setting[1], TRUE);
        const GPid player = ss_screen_start("play demo/demo.mp4 --device cuda");
        ss_shell("xdotool sleep 1 key End");
        ss_screen_wait_for(SS_PLAYER_PICTURE, "demo/demo.mp4", 31, SS_SHOWS - 3, 100);
        ss_shell("xdotool key Escape");
        g_assert_cmpint(ss_screen_wait_for_exit(player), ==, 0);
        g_assert_cmpstr(ss_shell("grep -c 'through host memory' window.log"), ==, "1");
        g_unsetenv(setting[0]);
    }
}

static void test_editor_shows_through_interop(void)
{
    const GPid editor = ss_screen_start("demo/demo.mp4 --device cuda");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "demo/demo.mp4", 0, SS_SHOWS, 100);
    ss_shell("xdotool key End");
    ss_screen_wait_for(SS_EDITOR_PICTURE, "demo/demo.mp4", 31, SS_SHOWS, 100);
    ss_shell("xdotool key ctrl+q");
    g_assert_cmpint(ss_screen_wait_for_exit(editor), ==, 0);
    g_assert_cmpint(calls("cuGraphicsMapResources"), >=, 2);
    g_assert_cmpint(calls("cuGraphicsGLRegisterBuffer"), ==, 1);
}

static void with_stand_in(const void *test)
{
    g_setenv("LD_LIBRARY_PATH", SS_STAND_IN_FOLDER, TRUE);
    g_setenv("SS_STAND_IN_LOG", "calls", TRUE);
    ((GTestFunc)test)();
    g_unsetenv("LD_LIBRARY_PATH");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    has_card = strstr(ss_shell("scenespace devices"), "MiB free") != NULL;
    printf("# Running on %s\n", has_card ? "a real card" : "the stand-in driver, not on a GPU");
    ss_test_demo();
    ss_shell(DENOISE
             "--device cpu -o cpu.y4m && ffmpeg -v error -i demo/demo.mp4 -frames:v 2 -s 48x32 tiny.y4m");
    g_test_add_func("/card/why-not", test_why_not);
    g_test_add_func("/card/every-kernel", test_every_kernel);
    g_test_add_func("/card/whole-render", test_whole_render);
    g_test_add_func("/card/warm-frames-are-cheap", test_warm_frames_are_cheap);
    g_test_add_func("/card/small-card", test_small_card);
    g_test_add_func("/card/failure-in-a-job", test_failure_in_a_job);
    g_test_add_func("/card/failure-at-any-call", test_failure_at_any_call);
    g_test_add_data_func("/card/interop-falls-back", test_interop_falls_back, with_stand_in);
    g_test_add_data_func("/card/editor-shows-through-interop", test_editor_shows_through_interop,
                         with_stand_in);
    return ss_test_run();
}
