/* Camera work and editing that nobody prepared for a tracker, against the demo's truth. */
#include "tests/support/support.h"

#define FFMPEG "ffmpeg -v error -y "
#define LOSSLESS " -pix_fmt yuv444p -c:v ffv1 "

/* Sets the camera's place in `from`; `time` runs from 0 to 1. */
typedef void (*Direction)(SsDemoWorld *world, float time);

static SsDemoWorld directed(Direction direct, int frame, int frames)
{
    SsDemoWorld world = ss_demo_world_resized(ss_demo_world(), (SsSize){384, 216}, frames);
    const float time = (float)frame / (float)(frames - 1);
    SS_EACH_CHANNEL (axis) {
        world.from[axis] = ss_mix(world.from[axis], world.to[axis], time);
    }
    direct(&world, time);
    memcpy(world.to, world.from, sizeof world.to);
    return world;
}

static void film(const char *path, Direction direct, int frames)
{
    g_autoptr(GByteArray) pixels = g_byte_array_new();
    for (int frame = 0; frame < frames; frame++) {
        const SsDemoWorld world = directed(direct, frame, frames);
        g_auto(SsDemoFrame) traced = ss_demo_trace(&world, frame, (SsDemoOptions){0});
        g_byte_array_append(pixels, traced.rgb, (guint)(3 * world.size.width * world.size.height));
    }
    g_assert_true(g_file_set_contents("film.rgb", (char *)pixels->data, pixels->len, NULL));
    ss_shell(FFMPEG "-f rawvideo -pix_fmt rgb24 -s 384x216 -i film.rgb" LOSSLESS "%s", path);
}

/* The worst distance from the true path, as a share of its extent, with the scale fitted. */
static float path_error(const SsSolve *solve, Direction direct)
{
    const SsDemoWorld start = directed(direct, 0, solve->count);
    const SsCamera first = ss_demo_camera(&start, 0);
    g_autofree SsViewPair *truths = g_new(SsViewPair, solve->count);
    float sums[2] = {0, 0};
    for (int frame = 0; frame < solve->count; frame++) {
        const SsDemoWorld world = directed(direct, frame, solve->count);
        const SsCamera camera = ss_demo_camera(&world, frame);
        truths[frame] = ss_view_pair_between(&camera, &first);
        SS_EACH_CHANNEL (axis) {
            const float found = solve->frames[frame].camera.position[axis];
            sums[0] += found * truths[frame].translation[axis];
            sums[1] += found * found;
        }
    }
    float worst = 0;
    float extent = 0;
    for (int frame = 0; frame < solve->count; frame++) {
        SS_EACH_CHANNEL (axis) {
            const float truth = truths[frame].translation[axis];
            worst =
                fmaxf(worst, fabsf(solve->frames[frame].camera.position[axis] * sums[0] / sums[1] - truth));
            extent = fmaxf(extent, fabsf(truth));
        }
    }
    g_test_message("path error %g", (double)(worst / extent));
    return worst / extent;
}

static SsScene *assert_tracked(Direction direct, int frames)
{
    film("shot.mkv", direct, frames);
    SsScene *scene = ss_test_solve("shot.mkv", NULL);
    const SsSolve *solve = ss_scene_cameras(scene);
    g_autofree char *summary = ss_solve_summarise(solve);
    g_test_message("%s", summary);
    g_assert_cmpint(solve->frames[0].shot_last, ==, frames - 1);
    g_assert_cmpint(solve->frames[0].motion, ==, SS_MOTION_MOVES);
    g_assert_cmpfloat(path_error(solve, direct), <, 0.05F);
    return scene;
}

static void zoom_in(SsDemoWorld *world, float time)
{
    world->focal *= 1 + 0.6F * time;
}

static void pan_then_walk(SsDemoWorld *world, float time)
{
    memcpy(world->from, (float[]){-1 + 4 * fmaxf(time - 0.5F, 0), -1.3F, 0}, sizeof world->from);
    world->looking_at[0] = -6 * fmaxf(0.5F - time, 0);
}

static void walk_forward(SsDemoWorld *world, float time)
{
    memcpy(world->from, (float[]){0.3F, -1.3F, 3 * time - 1.5F}, sizeof world->from);
    world->looking_at[2] = 9;
    world->focal *= 0.6F;
}

static void pass_a_lorry(SsDemoWorld *world, float time)
{
    SsDemoObject *lorry = &world->objects[ss_demo_find(world, "globe")];
    lorry->is_ball = false;
    lorry->scale = 0.6F;
    memcpy(lorry->size, (float[]){1.2F, 3, 0.2F}, sizeof lorry->size);
    memcpy(lorry->centre, (float[]){-1.9F + 4 * time, -1 + 0.4F * sinf(7 * time), 2.2F},
           sizeof lorry->centre);
}

static void test_zoom(void)
{
    g_autoptr(SsScene) scene = assert_tracked(zoom_in, 32);
    const SsSolvedFrame *frames = ss_scene_cameras(scene)->frames;
    g_assert_cmpfloat_with_epsilon(frames[31].camera.lens.focal_x / frames[0].camera.lens.focal_x, 1.6F,
                                   0.08F);
}

static void test_path(const void *direct)
{
    ss_scene_unref(assert_tracked(*(const Direction *)direct, 40));
}

/* Filters the demo's truth, adds noise, denoises frames 13 to 17, and returns what a solve says. */
static const char *edit_demo(const char *filters)
{
    ss_test_demo();
    ss_shell(FFMPEG "-i demo/truth/clean/%%05d.png -filter_complex \"%s\" -vsync 0" LOSSLESS
                    "clean.mkv && " FFMPEG "-i clean.mkv -vf noise=alls=12:allf=t" LOSSLESS "noisy.mkv",
             filters);
    return ss_shell("scenespace render noisy.mkv --effect denoise --frames 13-17 -o denoised.y4m --overwrite "
                    "-q && scenespace render noisy.mkv --effect matte --shape rectangle:0:0,0,9,9 --frames "
                    "13 -o matte.y4m --overwrite 2>&1");
}

static void assert_denoised(int first, int last)
{
    for (int frame = first; frame <= last; frame++) {
        g_assert_cmpfloat(ss_files_psnr("denoised.y4m", frame - 13, "clean.mkv", frame), >,
                          ss_files_psnr("noisy.mkv", frame, "clean.mkv", frame) + 3);
    }
}

static void test_cut(void)
{
    ss_assert_contains(
        edit_demo("[0]trim=end_frame=14[a];[0]trim=start_frame=14,setpts=PTS-STARTPTS,vflip[b];[a][b]concat"),
        "Frames 14-31: the camera moves");
    assert_denoised(13, 14);
    /* Red goes only into the second shot, so any of it in the first has crossed the cut. */
    ss_shell(FFMPEG "-i clean.mkv -vf \"lutyuv=v=255:enable='gte(n,14)'\"" LOSSLESS "red.mkv");
    ss_shell("for name in clean red; do scenespace render $name.mkv --effect long-exposure --frames 13-13 -o "
             "$name.y4m; done");
    g_assert_cmpfloat(ss_files_psnr("red.y4m", 0, "clean.y4m", 0), >, 40);
}

static void test_black_frames(void)
{
    const char *summary = edit_demo("drawbox=t=fill:c=black:enable='between(n,14,16)'");
    ss_assert_contains(summary, "Frames 0-31: the camera moves");
    ss_assert_contains(summary, "weak in frames 14-16");
    assert_denoised(13, 17);
}

static void test_edit(const void *filters)
{
    const char *summary = edit_demo(filters);
    ss_assert_contains(summary, "Frames 0-31: the camera moves");
    g_assert_null(strstr(summary, "weak"));
    assert_denoised(14, 17);
}

static void test_every_clip(void)
{
    const char *folder = ss_test_footage("clips");
    g_autoptr(GDir) listing = folder ? g_dir_open(folder, 0, NULL) : NULL;
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        ss_shell(FFMPEG "-i '%s/%s' -map 0:v:0 -frames:v 12 -vf scale=320:-2" LOSSLESS "small.mkv && "
                        "scenespace render small.mkv --effect denoise -o small.y4m --overwrite",
                 folder, name);
        g_assert_cmpfloat(ss_files_psnr("small.y4m", 11, "small.mkv", 11), >, 33);
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/shots/zoom", test_zoom);
    g_test_add_data_func("/shots/pan-then-walk", &(Direction){pan_then_walk}, test_path);
    g_test_add_data_func("/shots/forward-with-a-wide-lens", &(Direction){walk_forward}, test_path);
    g_test_add_data_func("/shots/large-mover", &(Direction){pass_a_lorry}, test_path);
    g_test_add_func("/shots/cut", test_cut);
    g_test_add_func("/shots/black-frames", test_black_frames);
    g_test_add_data_func("/shots/repeated-frames", "shuffleframes=0 0 2 3", test_edit);
    g_test_add_data_func("/shots/letterbox", "pad=iw:ih+60:0:30", test_edit);
    g_test_add_data_func("/shots/exposure-swings", "eq=brightness='0.12*sin(n/2)':eval=frame", test_edit);
    g_test_add_data_func("/shots/barrel-distortion", "lenscorrection=k1=0.12:i=bilinear,crop=iw*0.86:ih*0.86",
                         test_edit);
    g_test_add_data_func("/shots/rolling-shutter", "format=yuv444p,geq='p(X+(Y/H-0.5)*3*sin(N),Y)'",
                         test_edit);
    g_test_add_data_func("/shots/stabilised", "crop=iw-24:ih-16:'12+10*sin(n/3)':'8+6*cos(n/4)':exact=1",
                         test_edit);
    g_test_add_func("/footage/every-clip", test_every_clip);
    return ss_test_run();
}
