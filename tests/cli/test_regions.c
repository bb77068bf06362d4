/* Masks, against the demo scene's truth. */
#include "engine/demo/projects.h"
#include "engine/project/project.h"
#include "engine/regions/mask.h"
#include "tests/support/support.h"

static const SsDemoWorld *world;

static void *read_mask(SsWork *work, int frame, void *stage)
{
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, frame);
    return mask ? ss_image_read(mask) : NULL;
}

/* A region's mask, after a trip through a project file. */
static float *mask_of(SsRegionKind kind, const char *text, const char *setting, const char *value, int frame)
{
    g_autoptr(SsProject) saved = ss_project_new("demo/demo.mp4");
    SsEffect *effect = ss_effect_new(ss_effect_types[0]);
    g_ptr_array_add(saved->effects, effect);
    g_ptr_array_add(effect->regions, ss_region_new(kind, text, NULL));
    g_assert_true(!setting || ss_region_set(g_ptr_array_index(effect->regions, 0), setting, value, NULL));
    g_assert_true(ss_project_save(saved, "regions.scenespace", NULL));
    g_autoptr(SsProject) project = ss_project_open("regions.scenespace", NULL);
    g_autoptr(SsScene) scene = ss_project_open_scene(
        project, &(SsResources){.device = SS_DEVICE_CPU, .cache_folder = "store"}, NULL);
    g_assert_true(ss_analysis_find_cameras(scene, &(SsJob){0}, NULL));
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    return ss_scene_run(scene, &(SsJob){0}, read_mask, NULL, frame, stage, NULL);
}

/* These two free the mask. */
static float area_of(float *mask)
{
    float area = 0;
    for (int i = 0; i < world->size.width * world->size.height; i++) {
        area += mask[i];
    }
    g_free(mask);
    return area;
}

static float overlap_with(float *mask, const char *object, int frame)
{
    g_autofree guint8 *pixels = ss_demo_pixels_of(world, frame, object, 0);
    float both = 0;
    for (int i = 0; i < world->size.width * world->size.height; i++) {
        both += pixels[i] ? mask[i] : 0;
        mask[i] = fmaxf(mask[i], pixels[i]);
    }
    return both / area_of(mask);
}

static void test_shapes(void)
{
    const char *square = "rectangle:0:50,50,40,40;10:50,50,80,40";
    g_assert_cmpfloat_with_epsilon(area_of(mask_of(SS_REGION_SHAPE, square, NULL, NULL, 5)), 2400, 1);
    g_assert_cmpfloat_with_epsilon(area_of(mask_of(SS_REGION_SHAPE, square, "grow", "-5", 0)), 900, 1);
    g_assert_cmpfloat_with_epsilon(area_of(mask_of(SS_REGION_SHAPE, square, "invert", "", 20)),
                                   320 * 180 - 3200, 1);
    g_assert_cmpfloat_with_epsilon(area_of(mask_of(SS_REGION_SHAPE, "ellipse:0:50,50,40,40", NULL, NULL, 3)),
                                   400 * SS_PI, 12);
    g_assert_cmpfloat_with_epsilon(
        area_of(mask_of(SS_REGION_SHAPE, "polygon:0:0,0,60,0,0,40", NULL, NULL, 3)), 1200, 5);
    g_autofree float *soft = mask_of(SS_REGION_SHAPE, square, "feather", "8", 0);
    g_assert_cmpfloat_with_epsilon(soft[70 * 320 + 47], 0.22F, 0.1F);
    g_assert_cmpfloat(soft[70 * 320 + 70], ==, 1);
}

static void test_strokes(void)
{
    g_assert_cmpfloat_with_epsilon(
        area_of(mask_of(SS_REGION_SHAPE, "paint:0:/10,50,50,150,50", NULL, NULL, 3)), 2000 + 100 * SS_PI, 10);
    g_assert_cmpfloat_with_epsilon(
        area_of(mask_of(SS_REGION_SHAPE, "rectangle:0:50,50,40,40/-5,70,0,70,170", NULL, NULL, 3)), 1200, 1);
    g_assert_cmpfloat_with_epsilon(
        area_of(mask_of(SS_REGION_SHAPE, "paint:0:/0,50,50;10:/20,90,50", NULL, NULL, 5)), 100 * SS_PI, 5);
}

static void test_files(void)
{
    ss_test_write_masks("ball");
    ss_shell("ffmpeg -v error -i ball/%%d.pgm -vf 'lut=c0=val*255,format=yuv420p' ball.mp4");
    g_assert_cmpfloat(overlap_with(mask_of(SS_REGION_MASK, "ball", NULL, NULL, 9), "ball", 9), >, 0.75F);
    g_assert_cmpfloat(overlap_with(mask_of(SS_REGION_MASK, "ball.mp4", NULL, NULL, 9), "ball", 9), >, 0.7F);
}

static void test_boxes(void)
{
    g_autofree char *rectangle = ss_demo_rectangle_round(world, "crate", 16);
    g_assert_cmpfloat(overlap_with(mask_of(SS_REGION_RECT, rectangle, NULL, NULL, 28), "crate", 28), >, 0.7F);
    g_assert_cmpfloat(area_of(mask_of(SS_REGION_BOX, "0,0,0,4000,4000,4000", NULL, NULL, 3)), ==, 320 * 180);
    g_assert_cmpfloat(area_of(mask_of(SS_REGION_BOX, "0,0,-9,5,5,5,0,30,0", NULL, NULL, 3)), ==, 0);
}

static void test_carrying(void)
{
    g_autofree char *on_globe = ss_demo_rectangle_round(world, "globe", 8);
    g_autofree char *on_ball = ss_demo_rectangle_round(world, "ball", 15);
    g_autofree char *globe = g_strconcat("ellipse:", on_globe, NULL);
    g_autofree char *ball = g_strconcat("ellipse:", on_ball, NULL);
    g_assert_cmpfloat(overlap_with(mask_of(SS_REGION_SHAPE, globe, "carry", "scene", 28), "globe", 28), >,
                      0.55F);
    g_assert_cmpfloat(overlap_with(mask_of(SS_REGION_SHAPE, ball, "carry", "track", 22), "ball", 22), >,
                      0.5F);
    g_assert_cmpfloat(overlap_with(mask_of(SS_REGION_SHAPE, ball, NULL, NULL, 22), "ball", 22), <, 0.1F);
}

static void test_limits_an_effect(void)
{
    ss_test_write_masks("ball");
    ss_shell("scenespace render demo/demo.mp4 --frames 9 -o plain.png && scenespace render demo/demo.mp4 "
             "--effect denoise --mask ball --frames 9 -o limited.png");
    g_auto(SsRgb) plain = ss_rgb_load("plain.png", 0);
    g_auto(SsRgb) limited = ss_rgb_load("limited.png", 0);
    g_autofree guint8 *inside = ss_demo_pixels_of(world, 9, "ball", 0);
    g_autofree guint8 *outside = ss_demo_pixels_of(world, 9, "globe", 10);
    g_assert_cmpfloat(ss_rgb_psnr(&plain, &limited, inside), <, 50);
    g_assert_cmpfloat(ss_rgb_psnr(&plain, &limited, outside), ==, 99);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    g_test_add_func("/regions/shapes", test_shapes);
    g_test_add_func("/regions/strokes", test_strokes);
    g_test_add_func("/regions/files", test_files);
    g_test_add_func("/regions/boxes", test_boxes);
    g_test_add_func("/regions/carrying", test_carrying);
    g_test_add_func("/regions/limits-an-effect", test_limits_an_effect);
    return ss_test_run();
}
