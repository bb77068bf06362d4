/* A sketch shows a gesture before the shot is analysed, and comes near the final render once it is. */
#include "engine/project/project.h"
#include "tests/effects/scoring.h"

static const SsDemoWorld *world;

static void *render_frame(SsWork *work, int frame, void *output)
{
    return ss_source_picture(work, output, frame);
}

static SsRgb picture_of(SsScene *scene, const SsProject *project, SsDraft draft)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, draft);
    g_autoptr(SsImage) picture = ss_scene_run(scene, &(SsJob){0}, render_frame,
                                              (GDestroyNotify)ss_image_unref, FRAME, &stage->output, &error);
    g_assert_no_error(error);
    return ss_rgb_from_picture(picture);
}

static void *prepare(SsWork *work, int frame, void *stage)
{
    ((SsStage *)stage)->effect->type->lens->prepare(work, stage, frame);
    return stage;
}

static SsProject *project_with(const char *effect, const char *place)
{
    ss_shell("scenespace render " CLEAN " --effect %s%s --save-project one.scenespace --overwrite", effect,
             place);
    return ss_project_open("one.scenespace", NULL);
}

static SsRgb sketch_without_cameras(const SsProject *project)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SsScene) scene =
        ss_scene_open(CLEAN, &(SsAnalysisSettings){SS_DEFAULT_RATE},
                      &(SsResources){.device = SS_DEVICE_CPU, .cache_folder = "empty"}, &error);
    g_assert_no_error(error);
    g_assert_true(ss_scene_open_archive(scene, &(SsJob){0}, NULL));
    const SsRgb sketch = picture_of(scene, project, (SsDraft){.is_sketch = true});
    g_assert_null(ss_scene_cameras(scene));
    return sketch;
}

static void test_removal(void)
{
    g_autofree char *round_ball = ss_demo_rectangle_round(world, "ball", FRAME);
    g_autoptr(SsProject) project = project_with("remove --subject ", round_ball);
    g_auto(SsRgb) wanted = ss_true_frame(world, FRAME, (SsDemoOptions){.hidden = "ball"});
    g_autofree guint8 *ball = ss_demo_pixels_of(world, FRAME, "ball", 0);
    g_assert_cmpfloat(ss_gain(sketch_without_cameras(project), &wanted, FRAME, ball), >, 3);
}

static void test_lens(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    g_autofree char *on_crate = ss_demo_point_on(world, "crate", FRAME);
    g_autoptr(SsProject) project = project_with("aperture --set points=", on_crate);
    g_autofree guint8 *crate = ss_demo_pixels_of(world, FRAME, "crate", -2);
    g_autofree guint8 *door = ss_demo_pixels_of(world, FRAME, "door", -2);
    g_auto(SsRgb) filmed = ss_rgb_load(CLEAN, FRAME);
    g_auto(SsRgb) guessed = sketch_without_cameras(project);
    g_assert_cmpfloat(ss_rgb_psnr(&guessed, &filmed, crate), >, 32);
    g_assert_cmpfloat(ss_rgb_psnr(&guessed, &filmed, door), <, 30);

    g_autoptr(SsScene) scene = ss_test_solve(CLEAN, NULL);
    g_auto(SsRgb) final = picture_of(scene, project, (SsDraft){0});
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    ss_scene_run(scene, &(SsJob){0}, prepare, NULL, FRAME, stage, NULL);
    g_auto(SsRgb) sketch = picture_of(scene, project, (SsDraft){.is_sketch = true});
    g_assert_cmpfloat(ss_rgb_psnr(&sketch, &final, NULL), >, 45);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    g_test_add_func("/sketches/removal", test_removal);
    g_test_add_func("/models/lens", test_lens);
    return ss_test_run();
}
