/* Under a budget of a few frames, every effect in a stack still makes each of its frames once. */
#include "engine/frames/sequence.h"
#include "engine/project/project.h"
#include "tests/effects/scoring.h"

#define FRAMES 32
#define MOST_LEVELS 3
/* The least that is accepted for the test demo. It leaves the cache room for about six pictures. */
#define MEMORY ((size_t)289 << 20)

/* An effect type that counts its renders. */
typedef struct {
    SsEffectType type;
    const SsEffectType *real;
    int renders[FRAMES];
} Counter;

static SsImage *count_and_render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    Counter *counter = (Counter *)stage->effect->type;
    g_atomic_int_inc(&counter->renders[frame]);
    return counter->real->render(work, stage, frame, original);
}

static SsFrame *count_and_make(SsWork *work, const SsSource *output, int frame, SsKeeping keeping)
{
    Counter *counter = (Counter *)ss_stage_of(output)->effect->type;
    g_atomic_int_inc(&counter->renders[frame]);
    return counter->real->source.frame(work, output, frame, keeping);
}

static SsEffect *counted_effect(const char *name, Counter *counter)
{
    g_autofree char *path = g_strconcat("demo/", name, SS_PROJECT_EXTENSION, NULL);
    g_autoptr(SsProject) demo = ss_project_open(path, NULL);
    SsEffect *effect = ss_effect_copy(g_ptr_array_index(demo->effects, 0));
    *counter = (Counter){*effect->type, effect->type};
    counter->type.render = effect->type->render ? count_and_render : NULL;
    counter->type.source.frame = effect->type->render ? NULL : count_and_make;
    effect->type = &counter->type;
    /* At another speed, other frames would be counted. */
    if (effect->type->part == SS_PART_TIME) {
        ss_effect_reset(effect, ss_effect_find_role(effect->type, SS_ROLE_SPEED));
    }
    return effect;
}

static void *render_frame(SsWork *work, int frame, void *output)
{
    return ss_source_picture(work, output, frame);
}

static void render_range(SsScene *scene, const SsProject *project, int first, int last)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    const SsSequence frames = {
        "", first, last, render_frame, NULL, (GDestroyNotify)ss_image_unref, &stage->output};
    ss_sequence_run(scene, &frames, &(SsJob){0}, &error);
    g_assert_no_error(error);
}

static SsScene *open_with_little_memory(const SsProject *project)
{
    g_autoptr(GError) error = NULL;
    SsScene *scene = ss_scene_open(project->source, &project->analysis,
                                   &(SsResources){SS_DEVICE_CPU, .memory = MEMORY}, &error);
    g_assert_no_error(error);
    g_assert_true(ss_analysis_find_cameras(scene, &(SsJob){0}, NULL));
    return scene;
}

static void test_stack(const void *text)
{
    g_auto(GStrv) names = g_strsplit(text, "+", -1);
    g_autoptr(SsProject) project = ss_project_new(CLEAN);
    Counter counters[MOST_LEVELS];
    for (int level = 0; names[level]; level++) {
        g_ptr_array_add(project->effects, counted_effect(names[level], &counters[level]));
    }
    g_autoptr(SsScene) scene = open_with_little_memory(project);
    render_range(scene, project, FRAME - 3, FRAME + 3);
    for (int level = 0; names[level]; level++) {
        for (int frame = 0; frame < FRAMES; frame++) {
            g_assert_cmpint(counters[level].renders[frame], <=, 1);
            g_assert_true(counters[level].renders[frame] == 1 || abs(frame - FRAME) > 3);
        }
    }
}

static void test_scrubbing(void)
{
    g_autoptr(SsProject) project = ss_project_new(CLEAN);
    Counter below;
    Counter above;
    g_ptr_array_add(project->effects, counted_effect("denoise", &below));
    g_ptr_array_add(project->effects, counted_effect("remove", &above));
    g_autoptr(SsScene) scene = open_with_little_memory(project);
    const char *const margins[] = {"0.2", "0.5", "0.9"};
    for (size_t i = 0; i < G_N_ELEMENTS(margins); i++) {
        g_assert_true(ss_effect_set(g_ptr_array_index(project->effects, 1), "margin", margins[i], NULL));
        render_range(scene, project, FRAME, FRAME);
    }
    g_assert_cmpint(above.renders[FRAME], ==, G_N_ELEMENTS(margins));
    for (int frame = 0; frame < FRAMES; frame++) {
        g_assert_cmpint(below.renders[frame], <=, 1);
    }
}

static void add_stack(const char *names)
{
    g_autofree char *path = g_strconcat("/reuse/", names, NULL);
    g_test_add_data_func(path, g_intern_string(names), test_stack);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_assert_cmpint(ss_test_demo()->frames, ==, FRAMES);
    /* Deblur is the cheapest effect on sharp frames, and samples a window of the one below it. */
    for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
        g_autofree char *names = g_strconcat("deblur+", (*type)->name, "+deblur", NULL);
        add_stack(names);
    }
    add_stack("denoise+remove+aperture");
    add_stack("remove+denoise");
    add_stack("see-through+trails+upscale");
    g_test_add_func("/reuse/scrubbing", test_scrubbing);
    return ss_test_run();
}
