/* Cameras and depth, against the demo's truth. */
#include "tests/support/support.h"

static SsScene *analysed(const char *path, SsDepthMethod method)
{
    g_autoptr(GError) error = NULL;
    SsScene *scene = ss_scene_open(path, &(SsAnalysisSettings){SS_DEFAULT_RATE, 0, method},
                                   &(SsResources){.device = SS_DEVICE_CPU, .cache_folder = "store"}, &error);
    g_assert_no_error(error);
    ss_analysis_find_cameras(scene, &(SsJob){0}, &error);
    g_assert_no_error(error);
    return scene;
}

static SsViewPair true_step(const SsDemoWorld *world, int frame)
{
    const SsCamera cameras[2] = {ss_demo_camera(world, frame), ss_demo_camera(world, 0)};
    return ss_view_pair_between(&cameras[0], &cameras[1]);
}

static float length_of(const float v[3])
{
    return sqrtf(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

/* Metres for each of the solve's units. */
static float scale_of(const SsSolve *solve, const SsDemoWorld *world)
{
    return length_of(true_step(world, world->frames - 1).translation) /
           length_of(solve->frames[world->frames - 1].camera.position);
}

static void assert_follows_truth(const SsSolve *solve, const SsDemoWorld *world, float scale)
{
    g_assert_cmpfloat_with_epsilon(solve->frames[0].camera.lens.focal_x / world->focal, 1, 0.04F);
    for (int frame = 0; frame < world->frames; frame++) {
        const SsCamera *camera = &solve->frames[frame].camera;
        const SsViewPair truth = true_step(world, frame);
        for (int i = 0; i < 9; i++) {
            g_assert_cmpfloat_with_epsilon(camera->rotation[i], truth.rotation[i], 0.02F);
            g_assert_cmpfloat_with_epsilon(camera->position[i / 3] * scale, truth.translation[i / 3], 0.04F);
        }
    }
}

static void test_moving_camera(void)
{
    const SsDemoWorld *world = ss_test_demo();
    g_autoptr(SsScene) scene = analysed("demo/demo.mp4", SS_DEPTH_METHOD_BEST);
    const SsSolve *solve = ss_scene_cameras(scene);
    g_assert_cmpint(solve->frames[0].motion, ==, SS_MOTION_MOVES);
    assert_follows_truth(solve, world, scale_of(solve, world));
    /* The wall, which holds most points, is seen over about 13 metres; that makes ten units. */
    g_assert_cmpfloat_with_epsilon(scale_of(solve, world), 1.1F, 0.4F);
}

static void test_turning_and_still_cameras(void)
{
    SsDemoWorld world = ss_demo_world_resized(*ss_test_demo(), (SsSize){320, 180}, 16);
    memcpy(world.to, world.from, sizeof world.to);
    world.shake = 0.05F;
    g_assert_true(ss_demo_write(&world, "turning", false, &(SsJob){0}, NULL));
    g_autoptr(SsScene) scene = analysed("turning/demo.mp4", SS_DEPTH_METHOD_BEST);
    assert_follows_truth(ss_scene_cameras(scene), &world, 1);
    ss_assert_contains(ss_shell("scenespace analyze turning/demo.mp4 --export-depth far%%d.pfm"),
                       "only turns, solved as a rotation");
    g_assert_cmpfloat(g_ascii_strtod(ss_shell("tail -c 4 far3.pfm | od -An -f"), NULL), >, 990);
    world.shake = 0;
    g_assert_true(ss_demo_write(&world, "still", false, &(SsJob){0}, NULL));
    ss_assert_contains(ss_shell("scenespace analyze still/demo.mp4"), "stands still");
}

/* The share of the pixels below the sky that are within 5 % of the truth. */
static double depth_agreement(const char *path, int frame, float scale)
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

static void test_depth(void)
{
    g_autoptr(SsScene) scene = (ss_test_demo(), analysed("demo/demo.mp4", SS_DEPTH_METHOD_BEST));
    const float scale = scale_of(ss_scene_cameras(scene), ss_test_demo());
    ss_shell("scenespace analyze demo/demo.mp4 --device cpu --export-depth best%%d.pfm --export-cloud "
             "cloud.ply --export-cameras path.tum");
    g_assert_cmpfloat(depth_agreement("best15.pfm", 15, scale), >, 0.81);
    g_assert_cmpfloat(depth_agreement("best0.pfm", 0, scale), >, 0.62);
    g_assert_cmpstr(ss_shell("awk 'NF == 8 && $1 == NR - 1' path.tum | wc -l"), ==, "32");
    g_assert_cmpfloat(g_ascii_strtod(ss_shell("grep -am1 'element vertex' cloud.ply | cut -d' ' -f3"), NULL),
                      >, 50000);
    ss_shell(
        "scenespace analyze demo/demo.mp4 --device cpu --depth-method paper --export-depth paper%%d.pfm");
    g_assert_cmpfloat(depth_agreement("paper15.pfm", 15, scale), >, 0.55);
}

static void test_cache(void)
{
    ss_test_demo();
    const char *analyse = "scenespace analyze %s --cache kept --export-depth %s%%d.exr --threads %d 2>&1";
    ss_assert_contains(ss_shell(analyse, "demo/demo.mp4", "cold", 2), "Tracking");
    ss_shell("cp demo/demo.mp4 renamed.mp4 && truncate -s 100 kept/*/depth-best-000007*");
    g_assert_null(strstr(ss_shell(analyse, "renamed.mp4", "warm", 1), "Tracking"));
    ss_shell("cmp cold7.exr warm7.exr && cmp cold20.exr warm20.exr");
}

static void test_cut(void)
{
    ss_test_demo();
    ss_shell(
        "ffmpeg -v error -i demo/demo.mp4 -filter_complex "
        "'[0]trim=end_frame=14[a];[0]trim=start_frame=14,setpts=PTS-STARTPTS,vflip[b];[a][b]concat' cut.mp4");
    ss_assert_contains(ss_shell("scenespace analyze cut.mp4"), "Frames 14-31: the camera moves");
}

static void test_footage(void)
{
    const char *road = ss_test_footage("road/frames");
    g_autoptr(SsScene) scene = road ? analysed(road, SS_DEPTH_METHOD_BEST) : NULL;
    for (int frame = 0; scene && frame < 60; frame++) {
        const SsSolvedFrame *solved = &ss_scene_cameras(scene)->frames[frame];
        g_assert_cmpint(solved->motion, ==, SS_MOTION_MOVES);
        g_assert_cmpfloat(solved->error, <, 0.5F);
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/analysis/moving-camera", test_moving_camera);
    g_test_add_func("/analysis/turning-and-still-cameras", test_turning_and_still_cameras);
    g_test_add_func("/analysis/depth", test_depth);
    g_test_add_func("/analysis/cache", test_cache);
    g_test_add_func("/analysis/cut", test_cut);
    g_test_add_func("/footage/road", test_footage);
    return ss_test_run();
}
