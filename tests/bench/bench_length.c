/* Time a frame and peak memory of a cold denoise, on 2,000 frames beside 200; then peaks beside --memory. */
#include "engine/base/output.h"
#include "tests/bench/cost.h"

#include <glib/gstdio.h>

/* The clip goes forwards and backwards for as long as it takes, with new noise on every frame. */
static void make_clip(const char *source, const char *size, int frames)
{
    g_autofree char *filters = g_strdup_printf("scale=%s,split[a][b];[b]reverse[c];[a][c]concat,loop=-1:1000,"
                                               "setpts=N/24/TB,noise=alls=8:allf=t,trim=end_frame=%d",
                                               size, frames);
    ss_cost_of((const char *[]){"ffmpeg", "-v", "error", "-y", "-i", source, "-an", "-filter_complex",
                                filters, "-r", "24", "-preset", "ultrafast", "-crf", "16", "-g", "24",
                                "clip.mp4", NULL});
}

static SsCost render(const char *program, const char *effect, const char *memory)
{
    ss_remove_tree("cache");
    return ss_cost_of((const char *[]){program, "render", "clip.mp4", "--effect", effect, "--memory", memory,
                                       "--cache", "cache", "-o", "out.mp4", "--overwrite", "--quiet", NULL});
}

static void compare_lengths(const char *program, const char *source)
{
    const int lengths[] = {200, 2000};
    SsCost costs[2];
    for (int i = 0; i < 2; i++) {
        make_clip(source, "640:360", lengths[i]);
        costs[i] = render(program, "denoise", "600M");
        costs[i].seconds /= lengths[i];
        printf("%4d frames: %.3f s a frame (%.2fx), peak %ld MiB (%.2fx)\n", lengths[i], costs[i].seconds,
               costs[i].seconds / costs[0].seconds, costs[i].kilobytes >> 10,
               (double)costs[i].kilobytes / (double)costs[0].kilobytes);
    }
}

static void compare_with_limits(const char *program, const char *source)
{
    const char *const cases[][3] = {
        {"1280:720", "denoise", "700M"}, {"1280:720", "upscale", "2000M"}, {"3840:2160", "denoise", "5000M"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        make_clip(source, cases[i][0], 24);
        printf("%s %s, --memory %s: peak %ld MiB\n", cases[i][0], cases[i][1], cases[i][2],
               render(program, cases[i][1], cases[i][2]).kilobytes >> 10);
    }
}

int main(int count, char **words)
{
    if (count < 2) {
        fputs("Usage: bench_length PROGRAM [CLIP]\n", stderr);
        return 2;
    }
    setlinebuf(stdout);
    g_autofree char *program = g_canonicalize_filename(words[1], NULL);
    g_autofree char *source = count > 2 ? g_canonicalize_filename(words[2], NULL) : g_strdup("demo.mp4");
    g_autofree char *folder = g_dir_make_tmp("scenespace-bench-XXXXXX", NULL);
    if (!folder || g_chdir(folder) != 0) {
        g_error("There is no temporary folder");
    }
    if (count == 2) {
        ss_cost_of((const char *[]){program, "demo", ".", "--quiet", NULL});
    }
    compare_lengths(program, source);
    compare_with_limits(program, source);
    ss_remove_tree(folder);
    return 0;
}
