#include "tests/support/support.h"

#include "engine/base/output.h"

#include <glib/gstdio.h>
#include <sys/wait.h>

static char *scratch;

void ss_test_init(int *count, char ***words)
{
    g_test_init(count, words, NULL);
    scratch = g_dir_make_tmp("scenespace-test-XXXXXX", NULL);
    g_autofree char *path = g_strconcat(SS_BUILD_FOLDER ":", g_getenv("PATH"), NULL);
    g_autofree char *cache = g_build_filename(scratch, "cache", NULL);
    g_setenv("PATH", path, TRUE);
    /* The tests of one run share their analyses. One that needs a cache of its own names it with --cache. */
    g_setenv("XDG_CACHE_HOME", g_getenv("SS_TEST_SHARE") ? g_getenv("SS_TEST_SHARE") : cache, TRUE);
    g_setenv("XDG_DATA_HOME", cache, TRUE);
    g_setenv("XDG_STATE_HOME", cache, TRUE);
    g_setenv("XDG_CONFIG_HOME", cache, TRUE);
    g_setenv("HF_HUB_OFFLINE", "1", TRUE);
    g_unsetenv("HF_HOME");
    g_unsetenv("HF_HUB_CACHE");
    g_unsetenv("SCENESPACE_MODELS");
    g_setenv("LC_ALL", "C.UTF-8", TRUE);
    g_assert_cmpint(g_chdir(scratch), ==, 0);
}

int ss_test_run(void)
{
    const int status = g_test_run();
    ss_remove_tree(scratch);
    return status;
}

void ss_run_clear(SsRun *run)
{
    g_free(run->out);
    g_free(run->err);
}

G_GNUC_PRINTF(1, 0)
static SsRun run_formatted(const char *format, va_list arguments)
{
    g_autofree char *command = g_strdup_vprintf(format, arguments);
    g_test_message("$ %s", command);
    SsRun run = {0};
    g_assert_true(g_spawn_sync(NULL, (char *[]){"/bin/bash", "-o", "pipefail", "-c", command, NULL}, NULL,
                               G_SPAWN_DEFAULT, NULL, NULL, &run.out, &run.err, &run.status, NULL));
    run.status = WIFEXITED(run.status) ? WEXITSTATUS(run.status) : 128 + WTERMSIG(run.status);
    return run;
}

SsRun ss_run(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const SsRun run = run_formatted(format, arguments);
    va_end(arguments);
    return run;
}

const char *ss_shell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_auto(SsRun) run = run_formatted(format, arguments);
    va_end(arguments);
    if (run.status != 0) {
        g_error("exit status %d: %s%s", run.status, run.out, run.err);
    }
    return g_intern_string(g_strchomp(run.out));
}

void ss_assert_refused(int status, const char *words, const char *command)
{
    g_auto(SsRun) run = ss_run("%s", command);
    ss_assert_contains(run.err, words);
    g_assert_cmpint(run.status, ==, status);
    g_assert_cmpstr(strchr(run.err, '\n'), ==, "\n");
}

const char *ss_test_footage(const char *name)
{
    if (!g_file_test(SS_FOOTAGE_FOLDER, G_FILE_TEST_EXISTS)) {
        g_test_skip_printf("there is no footage at %s", SS_FOOTAGE_FOLDER);
        return NULL;
    }
    g_autofree char *path = g_build_filename(SS_FOOTAGE_FOLDER, name, NULL);
    ss_shell("ls -d '%s'", path);
    return g_intern_string(path);
}

bool ss_hub_is_unreachable(const char *complaint)
{
    return strstr(complaint, "the server cannot be reached") != NULL;
}

bool ss_test_use_models(void)
{
    g_setenv("SCENESPACE_MODELS", SS_BUILD_FOLDER "/models", TRUE);
    g_auto(SsRun) run = ss_run("HF_HUB_OFFLINE=0 scenespace models --fetch -q");
    if (ss_hub_is_unreachable(run.err)) {
        g_test_skip_printf("there are no models: %s", g_strdelimit(run.err, "\n", ' '));
    } else if (run.status != 0) {
        g_error("%s", run.err);
    }
    return run.status == 0;
}

double ss_shell_number(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *command = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    const char *text = ss_shell("%s", command);
    char *end = NULL;
    const double number = g_ascii_strtod(text, &end);
    g_assert_true(end > text);
    return number;
}

/* Tracing it takes seconds, so the tests of one run share a copy in the folder that SS_TEST_SHARE names. */
static void copy_or_write_demo(const SsDemoWorld *world)
{
    g_auto(SsRun) copy = ss_run("cp -r \"${SS_TEST_SHARE:?}/demo\" .");
    if (copy.status != 0) {
        g_autoptr(GError) error = NULL;
        ss_demo_write(world, "demo", false, &(SsJob){0}, &error);
        g_assert_no_error(error);
        ss_shell("[ -z \"$SS_TEST_SHARE\" ] || { cp -r demo \"$SS_TEST_SHARE/$$\" && mv -T "
                 "\"$SS_TEST_SHARE\"/{$$,demo}; true; }");
    }
}

const SsDemoWorld *ss_test_demo(void)
{
    static SsDemoWorld world;
    if (world.frames == 0) {
        world = ss_demo_world_resized(ss_demo_world(), (SsSize){320, 180}, 32);
        copy_or_write_demo(&world);
    }
    return &world;
}

void ss_rgb_clear(SsRgb *image)
{
    g_clear_pointer(&image->rgb, g_free);
}

SsRgb ss_rgb_from_picture(const SsImage *picture)
{
    g_autofree SsPixel *pixels = ss_image_read(picture);
    const size_t count = (size_t)picture->plane.width * (size_t)picture->plane.height;
    const SsRgb image = {ss_image_size(picture), g_new(float, 3 * count)};
    for (size_t i = 0; i < count; i++) {
        const SsColour colour = ss_colour_from_stored(
            picture->levels, (SsColour){{pixels[i].red, pixels[i].green, pixels[i].blue}});
        SS_EACH_CHANNEL (c) {
            image.rgb[3 * i + (size_t)c] = ss_clamp(colour.channel[c], 0, 255);
        }
    }
    return image;
}

SsRgb ss_rgb_load(const char *path, int frame)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SsClip) clip = ss_clip_open(path, SS_DEFAULT_RATE, 1, &error);
    g_assert_no_error(error);
    g_assert_cmpint(frame, <, ss_clip_info(clip)->frames);
    g_autoptr(SsDevice) device = ss_device_open(SS_DEVICE_CPU, NULL);
    g_autoptr(SsImage) light_table = ss_light_table_new(device, &ss_clip_info(clip)->colour);
    g_autoptr(SsImage) picture = ss_clip_get_picture(clip, frame, light_table, NULL, &error);
    g_assert_no_error(error);
    return ss_rgb_from_picture(picture);
}

SsRgb ss_rgb_from_demo(const SsDemoFrame *frame, SsSize size)
{
    const int count = 3 * size.width * size.height;
    const SsRgb image = {size, g_new(float, count)};
    for (int i = 0; i < count; i++) {
        image.rgb[i] = frame->rgb[i];
    }
    return image;
}

double ss_rgb_psnr(const SsRgb *a, const SsRgb *b, const guint8 *where)
{
    g_assert_cmpint(a->size.width, ==, b->size.width);
    g_assert_cmpint(a->size.height, ==, b->size.height);
    double sum = 0;
    int count = 0;
    for (int i = 0; i < 3 * a->size.width * a->size.height; i++) {
        if (!where || where[i / 3]) {
            sum += (double)ss_square(a->rgb[i] - b->rgb[i]);
            count++;
        }
    }
    g_assert_cmpint(count, >, 0);
    const double psnr = fmin(99, 10 * log10(255.0 * 255 * count / fmax(sum, 1e-9)));
    g_test_message("%.2f dB", psnr);
    return psnr;
}

double ss_files_psnr(const char *a, int a_frame, const char *b, int b_frame)
{
    g_auto(SsRgb) first = ss_rgb_load(a, a_frame);
    g_auto(SsRgb) second = ss_rgb_load(b, b_frame);
    return ss_rgb_psnr(&first, &second, NULL);
}

guint8 *ss_demo_pixels_of(const SsDemoWorld *world, int frame, const char *object, int grown)
{
    g_auto(SsDemoFrame) truth = ss_demo_trace(world, frame, (SsDemoOptions){0});
    const SsSize size = world->size;
    const int wanted = ss_demo_find(world, object);
    const int side = 2 * abs(grown) + 1;
    guint8 *pixels = g_new0(guint8, (size_t)size.width * (size_t)size.height);
    for (int i = 0; i < size.width * size.height; i++) {
        int inside = 0;
        for (int tap = 0; tap < side * side; tap++) {
            inside += truth.object[ss_int_clamp(i / size.width + tap / side - side / 2, 0, size.height - 1) *
                                       size.width +
                                   ss_int_clamp(i % size.width + tap % side - side / 2, 0, size.width - 1)] ==
                      wanted;
        }
        pixels[i] = grown < 0 ? inside == side * side : inside > 0;
    }
    return pixels;
}

void ss_test_write_masks(const char *object)
{
    const SsDemoWorld *world = ss_test_demo();
    for (int frame = g_mkdir(object, 0777) == 0 ? 0 : world->frames; frame < world->frames; frame++) {
        g_autofree guint8 *pixels = ss_demo_pixels_of(world, frame, object, 1);
        g_autofree char *path = g_strdup_printf("%s/%d.pgm", object, frame);
        g_autoptr(GString) file = g_string_new(NULL);
        g_string_printf(file, "P5 %d %d 255\n", world->size.width, world->size.height);
        g_string_append_len(file, (const char *)pixels, (gssize)world->size.width * world->size.height);
        g_assert_true(g_file_set_contents(path, file->str, (gssize)file->len, NULL));
    }
}

double ss_test_depth_agreement(const char *path, int frame, float scale)
{
    const SsDemoWorld *world = ss_test_demo();
    const SsSize size = world->size;
    g_auto(SsDemoFrame) truth = ss_demo_trace(world, frame, (SsDemoOptions){0});
    g_autofree char *file = NULL;
    gsize bytes = 0;
    g_assert_true(g_file_get_contents(path, &file, &bytes, NULL));
    g_autofree float *depth = g_memdup2(file + bytes - sizeof(float) * (gsize)(size.width * size.height),
                                        sizeof(float) * (gsize)(size.width * size.height));
    int counts[2] = {0, 0};
    for (int i = 0; i < size.width * size.height; i++) {
        if (truth.object[i] >= 0) {
            counts[fabsf(depth[(size.height - 1 - i / size.width) * size.width + i % size.width] * scale /
                             truth.depth[i] -
                         1) < 0.05F]++;
        }
    }
    g_test_message("%d of %d agree", counts[1], counts[0] + counts[1]);
    return (double)counts[1] / (counts[0] + counts[1]);
}

SsScene *ss_test_solve(const char *path, const SsAnalysisSettings *settings)
{
    g_autoptr(GError) error = NULL;
    SsScene *scene = ss_scene_open(path, settings ? settings : &(SsAnalysisSettings){SS_DEFAULT_RATE},
                                   &(SsResources){.device = SS_DEVICE_CPU, .cache_folder = "store"}, &error);
    g_assert_no_error(error);
    ss_analysis_find_cameras(scene, &(SsJob){0}, &error);
    g_assert_no_error(error);
    return scene;
}
