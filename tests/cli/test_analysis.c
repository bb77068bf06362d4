/* Cameras and depth, against the demo's truth. */
#include "tests/support/support.h"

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
    g_autoptr(SsScene) scene = ss_test_solve("demo/demo.mp4", NULL);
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
    g_autoptr(SsScene) scene = ss_test_solve("turning/demo.mp4", NULL);
    assert_follows_truth(ss_scene_cameras(scene), &world, 1);
    ss_assert_contains(ss_shell("scenespace analyze turning/demo.mp4 --export-depth far%%d.pfm"),
                       "only turns, solved as a rotation");
    g_assert_cmpfloat(g_ascii_strtod(ss_shell("tail -c 4 far3.pfm | od -An -f"), NULL), >, 990);
    world.shake = 0;
    g_assert_true(ss_demo_write(&world, "still", false, &(SsJob){0}, NULL));
    ss_assert_contains(ss_shell("scenespace analyze still/demo.mp4"), "stands still");
}

static void test_depth(void)
{
    g_autoptr(SsScene) scene = (ss_test_demo(), ss_test_solve("demo/demo.mp4", NULL));
    const float scale = scale_of(ss_scene_cameras(scene), ss_test_demo());
    ss_shell("scenespace analyze demo/demo.mp4 --device cpu --export-depth best%%d.pfm --export-cloud "
             "cloud.ply --export-cameras path.tum");
    g_assert_cmpfloat(ss_test_depth_agreement("best15.pfm", 15, scale), >, 0.81);
    g_assert_cmpfloat(ss_test_depth_agreement("best0.pfm", 0, scale), >, 0.62);
    g_assert_cmpstr(ss_shell("awk 'NF == 8 && $1 == NR - 1' path.tum | wc -l"), ==, "32");
    g_assert_cmpfloat(g_ascii_strtod(ss_shell("grep -am1 'element vertex' cloud.ply | cut -d' ' -f3"), NULL),
                      >, 50000);
    ss_shell(
        "scenespace analyze demo/demo.mp4 --device cpu --depth-method paper --export-depth paper%%d.pfm");
    g_assert_cmpfloat(ss_test_depth_agreement("paper15.pfm", 15, scale), >, 0.55);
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

static void test_killed_analysis_resumes(void)
{
    ss_test_demo();
    ss_shell("ffmpeg -v error -i demo/demo.mp4 -filter_complex "
             "'split[a][b];[b]reverse[c];[a][c]concat,loop=2:64' long.mp4");
    ss_shell("scenespace analyze long.mp4 --cache killed & until ls killed/*/track*.zst; do sleep 0.02; "
             "done; kill -9 $!; wait; true");
    const char *resumed =
        ss_shell("scenespace render long.mp4 --cache killed --effect deblur --frames 0-0 -o again.y4m 2>&1");
    /* It goes on from the last saved frame, 59 or 119. */
    g_assert_true(strstr(resumed, "Tracking 133/133") || strstr(resumed, "Tracking 73/73"));
    ss_shell("scenespace render long.mp4 --cache whole --effect deblur --frames 0-0 -o first.y4m && cmp "
             "first.y4m again.y4m");
}

static void test_two_programs_share_a_cache(void)
{
    ss_test_demo();
    ss_shell("run() { scenespace analyze demo/demo.mp4 --cache both --export-depth $1%%d.pfm; }; run one & "
             "run two && wait $! && run three");
    ss_shell("cmp one9.pfm two9.pfm && cmp one9.pfm three9.pfm");
}

static void test_footage(void)
{
    const char *road = ss_test_footage("road/frames");
    g_autoptr(SsScene) scene = road ? ss_test_solve(road, NULL) : NULL;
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
    g_test_add_func("/analysis/killed-analysis-resumes", test_killed_analysis_resumes);
    g_test_add_func("/analysis/two-programs-share-a-cache", test_two_programs_share_a_cache);
    g_test_add_func("/footage/road", test_footage);
    return ss_test_run();
}
