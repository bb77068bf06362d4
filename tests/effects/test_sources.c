/* What follows from sources, areas and decoded planes, whichever effect is in the stack. */
#include "engine/project/readiness.h"
#include "tests/effects/scoring.h"

#define FILM "demo/demo.mp4"

static void *render_frame(SsWork *work, int frame, void *stage)
{
    g_autoptr(SsImage) picture = ss_source_picture(work, &((SsStage *)stage)->output, frame);
    return picture ? ss_picture_read_for_screen(picture, NULL) : NULL;
}

static guint8 *render_draft(SsScene *scene, const GPtrArray *effects, SsDraft draft)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SsStage) stage = ss_stage_new(scene, effects, draft);
    guint8 *pixels = ss_scene_run(scene, &(SsJob){0}, render_frame, g_free, FRAME, stage, &error);
    g_assert_no_error(error);
    return pixels;
}

static double difference_in(const guint8 *a, const guint8 *b, SsArea area)
{
    double sum = 0;
    for (int y = area.top; y < area.bottom; y++) {
        for (int i = 4 * (y * 320 + area.left); i < 4 * (y * 320 + area.right); i++) {
            sum += abs(a[i] - b[i]);
        }
    }
    return sum;
}

static void test_a_view_is_rendered_alone(const void *name)
{
    g_autofree char *path = g_strconcat("demo/", name, SS_PROJECT_EXTENSION, NULL);
    g_autoptr(SsProject) project = ss_project_open(path, NULL);
    g_autoptr(SsScene) scene =
        ss_project_open_scene(project, &(SsResources){SS_DEVICE_CPU, .does_without_models = true}, NULL);
    g_assert_true(ss_project_prepare(project, scene, &(SsJob){0}, NULL));
    g_autofree guint8 *bare = render_draft(scene, NULL, (SsDraft){0});
    g_autofree guint8 *whole = render_draft(scene, project->effects, (SsDraft){0});
    g_autofree guint8 *part =
        render_draft(scene, project->effects, (SsDraft){.view = {0.5F, 0.1F, 0.9F, 0.6F}});
    const SsArea seen = {160, 18, 288, 108};
    const SsArea unseen = {0, 120, 120, 180};
    g_assert_cmpfloat(difference_in(part, whole, seen), <, 0.6 * difference_in(bare, whole, seen));
    g_assert_cmpfloat(difference_in(part, bare, unseen), ==, 0);
    g_assert_cmpfloat(difference_in(whole, bare, unseen), >, 0);
}

static void test_the_rest_reaches_the_encoder_as_decoded(void)
{
    ss_shell("scenespace render " FILM
             " --effect remove --shape ellipse:0:200,120,30,30 --frames 0 -o removed.y4m");
    const char *const crops[] = {"128:180:0:0", "64:64:192:110"};
    for (int i = 0; i < 2; i++) {
        g_assert_cmpstr(
            ss_shell("for f in removed.y4m " FILM
                     "; do ffmpeg -v error -i $f -frames:v 1 -vf crop=%s -f md5 -; done | uniq | wc -l",
                     crops[i]),
            ==, i ? "2" : "1");
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();

    g_test_add_data_func("/sources/a-view-of-denoise", "denoise", test_a_view_is_rendered_alone);
    g_test_add_data_func("/sources/a-view-of-shutter", "shutter", test_a_view_is_rendered_alone);
    g_test_add_data_func("/sources/a-view-of-aperture", "aperture", test_a_view_is_rendered_alone);
    g_test_add_func("/sources/the-rest-reaches-the-encoder-as-decoded",
                    test_the_rest_reaches_the_encoder_as_decoded);
    return ss_test_run();
}
