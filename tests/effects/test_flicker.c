/* Flicker is change that the truth does not have: by how much more a scene point's colour changes from one
 * frame to the next in a result than in the truth. The figure is its root mean square in the worst tile, of
 * 255. */
#include "engine/base/grid.h"
#include "engine/demo/projects.h"
#include "engine/demo/trace.h"
#include "tests/support/support.h"

#define FIRST 13
#define LAST 18
#define SCORED (LAST - FIRST + 1)
#define TILE 20

typedef struct {
    const char *effect, *source, *arguments;
    double most; /* a little above what was measured, to catch a change for the worse */
    const char *removed;
} Case;

static const Case cases[] = {{"denoise", "noisy", "", 4},
                             {"deblur", "shaken", "", 11},
                             {"upscale", "small", "", 7.5},
                             {"remove", "smooth", "--rect $rectangle", 9.5, "crate"},
                             {"see-through", "smooth", "--rect $rectangle", 11},
                             {"long-exposure", "smooth", "", 6.5},
                             {"action-shot", "smooth", "--set interval=5", 33},
                             {"trails", "smooth", "", 7.5},
                             {"shutter", "smooth", "", 8},
                             {"aperture", "smooth", "--set points=$point --set blur=2", 7.2}};

/* The demo's fine lines alias, so they are traced twice as large and filtered down. */
static SsRgb trace_smoothly(int frame, const char *hidden)
{
    const SsDemoWorld *world = ss_test_demo();
    const SsSize size = world->size;
    const SsDemoWorld large =
        ss_demo_world_resized(*world, (SsSize){2 * size.width, 2 * size.height}, world->frames);
    g_auto(SsDemoFrame) traced = ss_demo_trace(&large, frame, (SsDemoOptions){hidden});
    g_autoptr(SsGrid) colours = ss_grid_new(large.size, 3, ss_bounds_of_size(size));
    for (int i = 0; i < 3 * ss_grid_cells(colours); i++) {
        ss_grid_layer(colours, i % 3)[i / 3] = traced.rgb[i];
    }
    ss_grid_blur(colours, 1.3F);
    const SsRgb image = {size, g_new(float, (size_t)(3 * size.width * size.height))};
    for (int i = 0; i < 3 * size.width * size.height; i++) {
        const div_t pixel = div(i / 3, size.width);
        image.rgb[i] = roundf(
            ss_grid_sample(colours, i % 3, (SsPoint){(float)pixel.rem + 0.5F, (float)pixel.quot + 0.5F}));
    }
    return image;
}

typedef struct {
    SsRgb frames[SCORED];
    float *depths[SCORED];
} Take;

static void clear_take(Take *take)
{
    for (int i = 0; i < SCORED; i++) {
        ss_rgb_clear(&take->frames[i]);
        g_free(take->depths[i]);
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Take, clear_take)

static Take true_take(const char *hidden)
{
    Take take;
    for (int i = 0; i < SCORED; i++) {
        g_auto(SsDemoFrame) traced = ss_demo_trace(ss_test_demo(), FIRST + i, (SsDemoOptions){hidden});
        take.frames[i] = hidden ? trace_smoothly(FIRST + i, hidden) : ss_rgb_load("smooth", FIRST + i);
        take.depths[i] = g_steal_pointer(&traced.depth);
    }
    return take;
}

/* Of one of a frame's values, since the frame before, in which its point was at `before`. */
static float change_of(const SsRgb *frame, int value, SsSighting before)
{
    const int x = (int)(before.x - 0.5F);
    const int y = (int)(before.y - 0.5F);
    const float *above = frame[-1].rgb + (ptrdiff_t)3 * (y * frame->size.width + x) + value % 3;
    const float *below = above + (ptrdiff_t)3 * frame->size.width;
    return fabsf(frame->rgb[value] - ss_bilinear(above[0], above[3], below[0], below[3],
                                                 before.x - 0.5F - (float)x, before.y - 0.5F - (float)y));
}

static double flicker_of(const Take *result, const Take *truth)
{
    const SsSize size = ss_test_demo()->size;
    g_autoptr(SsGrid) tiles =
        ss_grid_new((SsSize){size.width / TILE, size.height / TILE}, 1, ss_bounds_of_size(size));
    for (int k = 1; k < SCORED; k++) {
        const SsCamera cameras[2] = {ss_demo_camera(ss_test_demo(), FIRST + k),
                                     ss_demo_camera(ss_test_demo(), FIRST + k - 1)};
        const SsViewPair views = ss_view_pair_between(&cameras[0], &cameras[1]);
        for (int i = 0; i < 3 * size.width * size.height; i++) {
            const div_t pixel = div(i / 3, size.width);
            const SsSighting before = ss_view_pair_carry(
                &views, (float)pixel.rem + 0.5F, (float)pixel.quot + 0.5F, 1 / truth->depths[k][i / 3]);
            if (ss_is_inside(before.x - 1, before.y - 1, size.width - 2, size.height - 2)) {
                *ss_grid_at(tiles, 0, pixel.rem / TILE, pixel.quot / TILE) += ss_square(fmaxf(
                    change_of(&result->frames[k], i, before) - change_of(&truth->frames[k], i, before), 0));
            }
        }
    }
    return sqrt((double)ss_percentile(tiles->values, (size_t)ss_grid_cells(tiles), 1) /
                (3 * TILE * TILE * (SCORED - 1)));
}

/* Paints white where an object is in frame `where`, or in each frame if that is negative; on every `step`th
 * frame. */
static void whiten(Take *take, const char *object, int where, int step)
{
    for (int k = 0; k < SCORED; k += step) {
        g_autofree guint8 *pixels =
            ss_demo_pixels_of(ss_test_demo(), where < 0 ? FIRST + k : where, object, 1);
        for (int i = 0; i < 3 * take->frames[k].size.width * take->frames[k].size.height; i++) {
            take->frames[k].rgb[i] = pixels[i / 3] ? 255 : take->frames[k].rgb[i];
        }
    }
}

static void test_flicker(const void *data)
{
    const Case *tried = data;
    g_autofree char *rectangle = ss_demo_rectangle_round(ss_test_demo(), "crate", FIRST);
    g_autofree char *point = ss_demo_point_on(ss_test_demo(), "crate", FIRST);
    ss_shell(
        "rectangle=%s point=%s; scenespace render %s --effect %s %s --frames %d-%d -o out%%d.png --overwrite",
        rectangle, point, tried->source, tried->effect, tried->arguments, FIRST, LAST);
    g_auto(Take) truth = true_take(tried->removed);
    g_auto(Take) result = {0};
    for (int i = 0; i < SCORED; i++) {
        result.frames[i] = ss_rgb_load("out%d.png", i);
    }
    const double flicker = flicker_of(&result, &truth);

    /* The control is a plain white hole; or else a copy of the ball that blinks on its path. */
    whiten(&result, tried->removed ? tried->removed : "ball", tried->removed ? -1 : FIRST - 4,
           tried->removed ? 1 : 2);
    const double control = flicker_of(&result, &truth);
    g_test_message("flicker of %s: %.2f, and of its control %.2f", tried->effect, flicker, control);
    g_assert_cmpfloat(flicker, <, tried->most);
    g_assert_cmpfloat(control, >, tried->most);
}

static void write_clips(void)
{
    g_autoptr(GByteArray) film = g_byte_array_new();
    for (int frame = 0; frame < ss_test_demo()->frames; frame++) {
        g_auto(SsRgb) image = trace_smoothly(frame, NULL);
        for (int i = 0; i < 3 * image.size.width * image.size.height; i++) {
            g_byte_array_append(film, &(guint8){(guint8)image.rgb[i]}, 1);
        }
    }
    g_assert_true(g_file_set_contents("film.rgb", (char *)film->data, film->len, NULL));
    ss_shell("mkdir smooth noisy shaken small && ffmpeg -v error -f rawvideo -pix_fmt rgb24 -s 320x180 -i "
             "film.rgb smooth/%%d.png "
             "-vf format=gbrp,noise=alls=12:allf=t noisy/%%d.png -vf 'avgblur=3:sizeY=1:enable=mod(n\\,3)' "
             "shaken/%%d.png "
             "-vf scale=160:90:flags=area small/%%d.png");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    write_clips();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *name = g_strconcat("/flicker/", cases[i].effect, NULL);
        g_test_add_data_func(name, &cases[i], test_flicker);
    }
    return ss_test_run();
}
