/* Seconds a frame and peak memory for each effect, once analysed, beside denoise in the same run. */
#include "engine/base/output.h"
#include "engine/demo/demo.h"
#include "engine/demo/projects.h"
#include "engine/project/project.h"
#include "tests/bench/cost.h"

static SsClip *open_clip(const char *path)
{
    g_autoptr(GError) error = NULL;
    SsClip *clip = ss_clip_open(path, SS_DEFAULT_RATE, 1, &error);
    if (!clip) {
        g_error("%s", error->message);
    }
    return clip;
}

/* On someone's own clip, effects that need a region get the middle of the middle frame. */
static void write_projects(const char *clip, const GPtrArray *paths)
{
    g_autoptr(SsClip) opened = open_clip(clip);
    const SsClipInfo *info = ss_clip_info(opened);
    g_autofree char *middle =
        g_strdup_printf("%d:%d,%d,%d,%d", info->frames / 2, info->size.width / 3, info->size.height / 4,
                        info->size.width / 3, info->size.height / 2);
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(SsProject) project = ss_project_new(clip);
        SsEffect *effect = ss_effect_new(ss_effect_types[i]);
        g_ptr_array_add(project->effects, effect);
        if (ss_effect_needs_regions(effect->type)) {
            g_ptr_array_add(effect->regions, ss_region_new(SS_REGION_RECT, middle, NULL));
        }
        ss_project_save(project, g_ptr_array_index(paths, i), NULL);
    }
}

int main(int count, char **words)
{
    if (count < 2) {
        fputs("Usage: bench_effects PROGRAM [CLIP]\n", stderr);
        return 2;
    }
    g_autofree char *folder = g_dir_make_tmp("scenespace-bench-XXXXXX", NULL);
    g_autofree char *output = g_build_filename(folder, "out.y4m", NULL);
    g_autoptr(GPtrArray) projects = ss_demo_project_paths(folder);
    if (count > 2) {
        write_projects(words[2], projects);
    } else {
        ss_cost_of((const char *[]){words[1], "demo", folder, "--quiet", NULL});
    }
    ss_cost_of((const char *[]){words[1], "analyze", g_ptr_array_index(projects, 0), "--cache", folder,
                                "--quiet", NULL});
    printf("%-14s %9s %10s %26s\n", "effect", "s/frame", "peak MiB", "x denoise per output pixel");
    double reference = 0;
    for (guint i = 0; i < projects->len; i++) {
        const SsCost cost =
            ss_cost_of((const char *[]){words[1], "render", g_ptr_array_index(projects, i), "-o", output,
                                        "--overwrite", "--cache", folder, "--quiet", NULL});
        g_autoptr(SsClip) result = open_clip(output);
        const SsClipInfo *info = ss_clip_info(result);
        const double each = cost.seconds / info->frames / info->size.width / info->size.height;
        reference = i ? reference : each;
        printf("%-14s %9.3f %10ld %26.1f\n", ss_effect_types[i]->name, cost.seconds / info->frames,
               cost.kilobytes >> 10, each / reference);
        fflush(stdout);
    }
    ss_remove_tree(folder);
    return 0;
}
