#include "engine/frames/letterbox.h"

#include "engine/frames/decoded.h"
#include "engine/shapes/shape.h"

/* Of 255, with room for a codec's ripples. */
#define BLACK 7.0F
#define GLANCE_PIXELS 2500

/* The mean brightness and the brightest pixel of a row or a column must both be low. */
static bool is_black(const float *brightness, SsSize size, bool is_row, int line)
{
    const int count = is_row ? size.width : size.height;
    float sum = 0;
    for (int i = 0; i < count; i++) {
        const float value = brightness[is_row ? line * size.width + i : i * size.width + line];
        sum += value > 5 * BLACK ? G_MAXFLOAT / (float)count : fabsf(value);
    }
    return sum < BLACK * (float)count;
}

static float black_share(const float *brightness, SsSize size, bool is_row, int line)
{
    const int count = is_row ? size.width : size.height;
    int black = 0;
    for (int i = 0; i < count; i++) {
        black += brightness[is_row ? line * size.width + i : i * size.width + line] < BLACK;
    }
    return (float)black / (float)count;
}

/* The width of a bar with words in it, given that of the empty one across from it; or 0. */
static int written_bar(const float *brightness, SsSize size, bool is_row, int side, int empty)
{
    const int lines = is_row ? size.height : size.width;
    const int slack = 1 + lines / 100;
    float sum = 0;
    int width = 0;
    for (; width < empty + slack; width++) {
        const float share = black_share(brightness, size, is_row, side ? lines - 1 - width : width);
        if (share < (width < empty - slack ? 0.15F : 0.5F)) {
            break;
        }
        sum += share;
    }
    const bool ends_sharply =
        black_share(brightness, size, is_row, side ? empty + 1 : lines - 2 - empty) < 0.5F;
    return ends_sharply && width >= empty - slack && sum > 0.6F * (float)width ? width : 0;
}

/* Bars come in pairs of about one width, and end at the picture; a dark sky or a fade does not. */
static void measure_bars(const SsImage *picture, float widths[4])
{
    const SsSize size = ss_image_size(picture);
    g_autoptr(SsImage) plane = ss_picture_brightness(picture);
    g_autofree float *brightness = ss_image_read(plane);
    for (ptrdiff_t axis = 0; axis < 2; axis++) {
        const int lines = axis ? size.height : size.width;
        int sides[2] = {0, 0};
        for (int side = 0; side < 2; side++) {
            while (sides[side] < lines * 2 / 5 &&
                   is_black(brightness, size, axis, side ? lines - 1 - sides[side] : sides[side])) {
                sides[side]++;
            }
        }
        const int empty = MAX(sides[0], sides[1]);
        const int other = sides[1] < sides[0];
        if (empty > lines / 25 && empty < lines * 2 / 5 && empty - sides[other] > 1 + lines / 100) {
            sides[other] = written_bar(brightness, size, axis, other, empty);
        }
        const bool are_bars = MIN(sides[0], sides[1]) > 0 && MAX(sides[0], sides[1]) < lines * 2 / 5 &&
                              abs(sides[0] - sides[1]) <= 1 + lines / 100;
        widths[axis] = are_bars ? (float)sides[0] : 0;
        widths[2 + axis] = are_bars ? (float)sides[1] : 0;
    }
}

/* Left, top, right and bottom. */
static SsRecord *make_widths(SsWork *work, SsRequest request)
{
    float widths[4] = {0};
    g_autoptr(SsImage) glance = ss_source_thumbnail(work, request.source, request.frame, GLANCE_PIXELS);
    if (glance) {
        measure_bars(glance, widths);
    }
    g_autoptr(SsImage) picture =
        widths[0] + widths[1] > 0
            ? ss_source_picture_in(work, request.source, request.frame, ss_area_of(request.source->size))
            : NULL;
    if (picture) {
        measure_bars(picture, widths);
    }
    return SS_RECORD_OF(widths);
}

void ss_bars_measure(SsWork *work, const SsSource *source, int frame)
{
    ss_record_unref(ss_cached(work, make_widths, (SsRequest){ss_source_original(source), frame}));
}

SsBounds ss_content_shares(SsWork *work, const SsSource *source, int frame)
{
    const SsSource *footage = ss_source_original(source);
    const SsPoint size = {(float)footage->size.width, (float)footage->size.height};
    float widths[4] = {0};
    SS_RECORD_TAKE(ss_cached(work, make_widths, (SsRequest){footage, frame}), widths);
    return (SsBounds){widths[0] / size.x, widths[1] / size.y, 1 - widths[2] / size.x, 1 - widths[3] / size.y};
}

SsImage *ss_mask_with_bars(SsWork *work, const SsSource *source, SsSize size, int frame, const SsImage *mask)
{
    const SsBounds shares = ss_content_shares(work, source, frame);
    if (shares.left + shares.top <= 0) {
        return mask ? ss_image_ref((SsImage *)mask) : NULL;
    }
    const SsMark corners[2] = {{shares.left * (float)size.width, shares.top * (float)size.height},
                               {shares.right * (float)size.width, shares.bottom * (float)size.height}};
    g_autoptr(SsImage) inside = ss_floats_new(work->device, size, 1);
    SS_LAUNCH_OVER(work->device, SsMaskFromPolygon, size, .mask = inside->plane,
                   .polygon = ss_shape_outline(&(SsShape){SS_FIGURE_RECTANGLE}, corners));
    SsImage *united = ss_floats_filled(work->device, size, 1, 0);
    SS_LAUNCH_OVER(work->device, SsMaskUnite, size, .mask = united->plane, .part = inside->plane, .gain = 1,
                   .inverted = true);
    if (mask) {
        SS_LAUNCH_OVER(work->device, SsMaskUnite, size, .mask = united->plane, .part = mask->plane, .gain = 1,
                       .inverted = false);
    }
    return united;
}
