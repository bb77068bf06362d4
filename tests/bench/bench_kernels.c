/* Where a denoise spends its time: by stage, thread count, instruction set and kernel. */
#include "engine/analysis/analysis.h"
#include "engine/base/output.h"
#include "engine/export/export.h"
#include "kernels/cpu/cpu.h"

#define TIMED_FRAMES 6

/* Counted from the source, roughly, for each element of a launch. */
static const struct {
    SsKernelId kernel;
    const char *name;
    double bytes, operations;
} hot[] = {{SS_KERNEL_ID_SsCarryBlocks, "carry blocks", 700, 2700},
           {SS_KERNEL_ID_SsShrinkBlocks, "shrink blocks", 1000, 3000},
           {SS_KERNEL_ID_SsFlowSearch, "flow search", 164, 2100}};

static const SsRowLoop *timed_loops;
static struct {
    double seconds, elements;
} tallies[SS_KERNEL_COUNT];

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* For one thread. */
static void tally(SsKernelId kernel, const void *arguments, SsArea area)
{
    const double start = now();
    timed_loops[kernel](arguments, area);
    tallies[kernel].seconds += now() - start;
    tallies[kernel].elements += (double)ss_area_width(area) * ss_area_height(area);
}

#define TALLIED(Arguments, function, shape) \
    static void function##_tallied(const void *arguments, SsArea area) \
    { \
        tally(SS_KERNEL_ID_##Arguments, arguments, area); \
    }
SS_KERNELS(TALLIED)
#define TABLE_ENTRY(Arguments, function, shape) function##_tallied,
static const SsRowLoop tallied_loops[] = {SS_KERNELS(TABLE_ENTRY)};

typedef struct {
    const char *clip, *folder;
} Bench;

static void check(const GError *error)
{
    if (error) {
        g_error("%s", error->message);
    }
}

static SsScene *open_scene(Bench bench, SsInstructionSet set, int threads)
{
    g_autoptr(SsDevice) device = ss_cpu_device_new(set);
    g_autoptr(GError) error = NULL;
    SsScene *scene = ss_scene_open(
        bench.clip, &(SsAnalysisSettings){SS_DEFAULT_RATE},
        &(SsResources){.given_device = device, .threads = threads, .cache_folder = bench.folder}, &error);
    check(error);
    return scene;
}

static double time_analysis(SsScene *scene, bool (*analyse)(SsScene *, const SsJob *, GError **))
{
    g_autoptr(GError) error = NULL;
    const double start = now();
    analyse(scene, &(SsJob){0}, &error);
    check(error);
    return now() - start;
}

static double time_render(Bench bench, SsInstructionSet set, int threads, int last)
{
    g_autoptr(SsScene) scene = open_scene(bench, set, threads);
    g_autoptr(SsProject) project = ss_project_new(bench.clip);
    g_autofree char *output = g_build_filename(bench.folder, "out.y4m", NULL);
    g_autoptr(GError) error = NULL;
    project->last = last;
    g_ptr_array_add(project->effects, ss_effect_new(ss_effect_type_find("denoise", NULL)));
    const double start = now();
    ss_export(scene, project, &(SsExportSettings){output, .quality = -1, .overwrite = true}, &(SsJob){0},
              &error);
    check(error);
    return now() - start;
}

/* Bytes a second, read and written, far beyond the caches. */
static double memory_limit(void)
{
    const size_t half = (size_t)256 << 20;
    g_autofree char *memory = memset(g_malloc(2 * half), 1, 2 * half);
    const double start = now();
    for (size_t round = 0; round < 4; round++) {
        memcpy(memory + round % 2 * half, memory + (round + 1) % 2 * half, half);
        __asm__ volatile("" : : "r"(memory) : "memory");
    }
    return 8 * (double)half / (now() - start);
}

typedef float Eight __attribute__((vector_size(32)));

/* Operations a second in independent multiply-adds of eight floats. */
#ifdef __x86_64__
__attribute__((target_clones("arch=x86-64-v3", "default")))
#endif
static double
arithmetic_limit(void)
{
    enum { CHAINS = 12, ROUNDS = 40000000 };
    Eight sums[CHAINS];
    const double start = now();
    for (int chain = 0; chain < CHAINS; chain++) {
        sums[chain] = (Eight){(float)start} + (float)chain;
    }
    for (int round = 0; round < ROUNDS; round++) {
        SS_UNROLL
        for (int chain = 0; chain < CHAINS; chain++) {
            sums[chain] = sums[chain] * 0.5F + 1.0F;
        }
    }
    __asm__ volatile("" : : "m"(sums) : "memory");
    return 16.0 * CHAINS * ROUNDS / (now() - start);
}

static void print_hot_kernels(double seconds)
{
    const double bytes = memory_limit();
    const double operations = arithmetic_limit();
    printf("One core copies %.0f GB/s and does %.0f GFLOP/s.\n%-14s %8s %10s %12s\n", bytes / 1e9,
           operations / 1e9, "kernel", "of time", "of memory", "of arithmetic");
    for (size_t i = 0; i < G_N_ELEMENTS(hot); i++) {
        const double rate = tallies[hot[i].kernel].elements / tallies[hot[i].kernel].seconds;
        printf("%-14s %7.0f%% %9.0f%% %11.0f%%\n", hot[i].name,
               100 * tallies[hot[i].kernel].seconds / seconds, 100 * rate * hot[i].bytes / bytes,
               100 * rate * hot[i].operations / operations);
    }
}

static void profile(Bench bench, SsScene *scene, double cameras)
{
    const SsInstructionSet best = ss_cpu_best_instruction_set();
    const double depth = time_analysis(scene, ss_analysis_run);
    const double two = time_render(bench, best, 2, -1);
    const double percent = 100 / (cameras + depth + two);
    printf("Stages: cameras %.0f%%, depth %.0f%%, denoise and write %.0f%%\n", cameras * percent,
           depth * percent, two * percent);
    timed_loops = best.loops;
    const double one = time_render(bench, (SsInstructionSet){"tallied", tallied_loops, true}, 1, -1);
    printf("Two threads render %.2f times as fast as one.\n", one / two);
    SsInstructionSet sets[SS_MOST_INSTRUCTION_SETS];
    double plain = 0;
    for (int i = 0, count = ss_cpu_list_instruction_sets(sets); i < count; i++) {
        const double seconds = sets[i].available ? time_render(bench, sets[i], 2, TIMED_FRAMES - 1) : 0;
        plain = i ? plain : seconds;
        printf(seconds > 0 ? "%s: %.1f times as fast as plain C\n" : "%s: not on this processor\n",
               sets[i].name, plain / seconds);
    }
    print_hot_kernels(one);
}

int main(int count, char **words)
{
    const bool solves_only = count == 3 && g_str_equal(words[1], "--solve");
    if (count != 2 && !solves_only) {
        fputs("Usage: bench_kernels [--solve] CLIP\nWith --solve it prints only the seconds that the cameras "
              "take.\n",
              stderr);
        return 2;
    }
    g_autofree char *folder = g_dir_make_tmp("scenespace-bench-XXXXXX", NULL);
    const Bench bench = {words[count - 1], folder};
    g_autoptr(SsScene) scene = open_scene(bench, ss_cpu_best_instruction_set(), 2);
    const double cameras = time_analysis(scene, ss_analysis_find_cameras);
    if (solves_only) {
        printf("%f\n", cameras);
    } else {
        profile(bench, scene, cameras);
    }
    ss_remove_tree(folder);
    return 0;
}
