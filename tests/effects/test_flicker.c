/* Flicker is how much a result's error against the demo's truth changes from one frame to the next, at
 * the same scene point: root mean square, of 255. */
#include "engine/demo/projects.h"
#include "tests/support/support.h"

#define CLEAN "demo/truth/clean"
#define FIRST 13
#define LAST 18

typedef struct {
    const char *effect, *source, *arguments;
    SsDemoOptions truth;
    float original_share; /* of the truth */
    const char *object;   /* where it is measured, or NULL for everywhere; never where the ball goes */
    double most;          /* a little above what was measured, to catch a change for the worse */
} Case;

static const Case cases[] = {
    {"denoise", "demo/demo.mp4", "", .most = 3.7},
    {"deblur", "shaken", "", .most = 5.5},
    {"upscale", "small", "", .most = 7.4},
    {"remove", CLEAN, "--rect $rectangle", {"crate"}, .object = "crate", .most = 8.8},
    {"see-through", CLEAN, "--rect $rectangle", {"crate"}, 0.5F, "crate", 6.2},
    {"long-exposure", CLEAN, "", .most = 4.6},
    {"action-shot", CLEAN, "--set interval=5", .most = 1.6},
    {"trails", CLEAN, "", .most = 0.9},
    {"shutter", CLEAN, "", .most = 4.6},
    {"aperture",
     CLEAN,
     "--set points=$point --set blur=2",
     {.lens_radius = 0.05F, .focus = 3.3F},
     .most = 2.5}};

static SsRgb error_of(const Case *tried, int frame)
{
    const SsDemoWorld *world = ss_test_demo();
    g_auto(SsDemoFrame) truth = ss_demo_trace(world, frame, tried->truth);
    g_auto(SsRgb) clean = ss_rgb_load(CLEAN, frame);
    const SsRgb error = ss_rgb_load("out%d.png", frame - FIRST);
    for (int i = 0; i < 3 * world->size.width * world->size.height; i++) {
        error.rgb[i] -= ss_mix(truth.rgb[i], clean.rgb[i], tried->original_share);
    }
    return error;
}

static float sample(const SsRgb *image, int channel, SsPoint place)
{
    const int x = (int)(place.x - 0.5F);
    const int y = (int)(place.y - 0.5F);
    const float *above = image->rgb + (ptrdiff_t)3 * (y * image->size.width + x) + channel;
    const float *below = above + (ptrdiff_t)3 * image->size.width;
    const float right = place.x - 0.5F - (float)x;
    return ss_mix(ss_mix(above[0], above[3], right), ss_mix(below[0], below[3], right),
                  place.y - 0.5F - (float)y);
}

static bool is_near_the_balls_path(const SsCamera *camera, SsPoint place)
{
    const SsDemoWorld *world = ss_test_demo();
    for (int frame = 0; frame < world->frames; frame++) {
        const SsDemoObject ball = ss_demo_object_at(world->objects[ss_demo_find(world, "ball")], frame);
        const SsSighting seen = ss_camera_project(camera, ss_vector_of(ball.centre));
        if (hypotf(seen.x - place.x, seen.y - place.y) < ball.size[0] * world->focal * seen.inverse_depth) {
            return true;
        }
    }
    return false;
}

/* The mean square, between a frame and the one before it. */
static double change_of_error(const Case *tried, int frame, const SsRgb *error, const SsRgb *before)
{
    const SsDemoWorld *world = ss_test_demo();
    const SsSize size = world->size;
    g_auto(SsDemoFrame) truth = ss_demo_trace(world, frame, (SsDemoOptions){tried->truth.hidden});
    g_autofree guint8 *where = tried->object ? ss_demo_pixels_of(world, frame, tried->object, -4) : NULL;
    const SsCamera cameras[2] = {ss_demo_camera(world, frame), ss_demo_camera(world, frame - 1)};
    const SsViewPair views = ss_view_pair_between(&cameras[0], &cameras[1]);
    double sum = 0;
    int count = 0;
    for (int i = 0; i < size.width * size.height; i++) {
        const div_t pixel = div(i, size.width);
        const SsPoint place = {(float)pixel.rem + 0.5F, (float)pixel.quot + 0.5F};
        const SsSighting seen = ss_view_pair_carry(&views, place.x, place.y, 1 / truth.depth[i]);
        if ((!where || where[i]) && !is_near_the_balls_path(cameras, place) &&
            ss_is_inside(seen.x - 1, seen.y - 1, size.width - 2, size.height - 2)) {
            SS_EACH_CHANNEL (c) {
                sum +=
                    (double)ss_square(error->rgb[3 * i + c] - sample(before, c, (SsPoint){seen.x, seen.y}));
                count++;
            }
        }
    }
    g_assert_cmpint(count, >, 300);
    return sum / count;
}

static void test_flicker(const void *data)
{
    const Case *tried = data;
    g_autofree char *rectangle = ss_demo_rectangle_round(ss_test_demo(), "crate", FIRST);
    g_autofree char *point = ss_demo_point_on(ss_test_demo(), "crate", FIRST);
    ss_shell(
        "rectangle=%s point=%s; scenespace render %s --effect %s %s --frames %d-%d -o out%%d.png --overwrite",
        rectangle, point, tried->source, tried->effect, tried->arguments, FIRST, LAST);
    g_auto(SsRgb) before = error_of(tried, FIRST);
    double sum = 0;
    for (int frame = FIRST + 1; frame <= LAST; frame++) {
        const SsRgb error = error_of(tried, frame);
        sum += change_of_error(tried, frame, &error, &before);
        ss_rgb_clear(&before);
        before = error;
    }
    const double flicker = sqrt(sum / (LAST - FIRST));
    g_test_message("flicker of %s: %.2f", tried->effect, flicker);
    g_assert_cmpfloat(flicker, <, tried->most);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    ss_test_share_analysis();
    ss_shell("mkdir shaken small && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf 'avgblur=3:sizeY=1:enable=mod(n\\,3)' shaken/%%d.png "
             "-vf scale=160:90:flags=area small/%%d.png");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *name = g_strconcat("/flicker/", cases[i].effect, NULL);
        g_test_add_data_func(name, &cases[i], test_flicker);
    }
    return ss_test_run();
}
