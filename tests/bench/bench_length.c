/* Whether time and memory stay flat as a clip grows longer and larger. Nothing is cached beforehand. */
#include "engine/base/output.h"
#include "engine/effects/effect.h"
#include "tests/bench/cost.h"

#include <glib/gstdio.h>

#define SMALL "320:180"
#define MIDDLE_OF_SMALL "24:100,80,80,80"

static char *program;
static char *source;

/* The clip goes forwards and backwards for as long as it takes, with new noise on every frame. */
static void make_clip(const char *size, int frames, const char *path)
{
    g_autofree char *filters = g_strdup_printf("scale=%s,split[a][b];[b]reverse[c];[a][c]concat,loop=-1:1000,"
                                               "setpts=N/24/TB,noise=alls=8:allf=t,trim=end_frame=%d",
                                               size, frames);
    ss_cost_of((const char *[]){"ffmpeg", "-v", "error", "-y", "-i", source, "-an", "-filter_complex",
                                filters, "-r", "24", "-preset", "ultrafast", "-crf", "16", "-g", "24", path,
                                NULL});
}

/* `region` is an option that takes a rectangle, or NULL. */
static SsCost render(const char *clip, const char *effect, const char *region, const char *memory)
{
    ss_remove_tree("cache");
    return ss_cost_of((const char *[]){program, "render", clip, "--memory", memory, "--cache", "cache", "-o",
                                       "out.mp4", "--overwrite", "--quiet", "--effect", effect, region,
                                       MIDDLE_OF_SMALL, NULL});
}

static void compare_lengths(const char *effect, const char *region, const char *memory, int frames)
{
    const SsCost few = render("short.mp4", effect, region, memory);
    const SsCost many = render("long.mp4", effect, region, memory);
    printf("%-14s %-10s %d frames: %.3f s each, peak %4ld MiB; ten times as many: %.2fx the time each, %.2fx "
           "the peak\n",
           effect, region ? region : "", frames, few.seconds / frames, few.kilobytes >> 10,
           many.seconds / 10 / few.seconds, (double)many.kilobytes / (double)few.kilobytes);
}

static void every_effect(void)
{
    make_clip(SMALL, 40, "short.mp4");
    make_clip(SMALL, 400, "long.mp4");
    for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
        compare_lengths((*type)->name, ss_effect_needs_regions((*type)) ? "--rect" : NULL, "400M", 40);
    }
}

static void a_subject(void)
{
    make_clip(SMALL, 200, "short.mp4");
    make_clip(SMALL, 2000, "long.mp4");
    compare_lengths("remove", "--subject", "900M", 200);
}

static void large_pictures(void)
{
    const char *const sizes[] = {"1920:1080", "3840:2160"};
    double seconds[2];
    for (int i = 0; i < 2; i++) {
        make_clip(sizes[i], 24, "large.mp4");
        const SsCost cost = render("large.mp4", "denoise", NULL, "2G");
        seconds[i] = cost.seconds;
        printf("denoise %s, --memory 2G: %.2f s a frame (%.1fx), peak %ld MiB\n", sizes[i], cost.seconds / 24,
               seconds[i] / seconds[0], cost.kilobytes >> 10);
    }
}

int main(int count, char **words)
{
    if (count < 2) {
        fputs("Usage: [PART=effects|subject|sizes] bench_length PROGRAM [CLIP]\n", stderr);
        return 2;
    }
    setlinebuf(stdout);
    program = g_canonicalize_filename(words[1], NULL);
    source = count > 2 ? g_canonicalize_filename(words[2], NULL) : g_strdup("demo.mp4");
    g_autofree char *folder = g_dir_make_tmp("scenespace-bench-XXXXXX", NULL);
    if (!folder || g_chdir(folder) != 0) {
        g_error("There is no temporary folder");
    }
    if (count == 2) {
        ss_cost_of((const char *[]){program, "demo", ".", "--quiet", NULL});
    }
    const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"effects", every_effect}, {"sizes", large_pictures}, {"subject", a_subject}};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (!g_getenv("PART") || g_strcmp0(g_getenv("PART"), parts[i].name) == 0) {
            parts[i].run();
        }
    }
    ss_remove_tree(folder);
    return 0;
}
