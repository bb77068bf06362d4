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

SsImage *ss_mask_with_bars(SsWork *work, const SsSource *source, SsSize size, int frame, const SsImage *mask)
{
    const SsSource *footage = ss_source_original(source);
    float widths[4] = {0};
    SS_RECORD_TAKE(ss_cached(work, make_widths, (SsRequest){footage, frame}), widths);
    if (widths[0] + widths[1] <= 0) {
        return mask ? ss_image_ref((SsImage *)mask) : NULL;
    }
    const float across = (float)size.width / (float)footage->size.width;
    const float down = (float)size.height / (float)footage->size.height;
    const SsMark corners[2] = {
        {widths[0] * across, widths[1] * down},
        {(float)size.width - widths[2] * across, (float)size.height - widths[3] * down}};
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
