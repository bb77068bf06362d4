#include "engine/effects/upscale/footprint.h"

#include "engine/base/grid.h"
#include "engine/frames/decoded.h"

#define SURVEYED_FRAMES 5
#define LEAST_EDGES 100
/* Of 255. */
#define LEAST_CONTRAST 30
#define SHARPEST_SHARE 0.02
/* Variances, in square pixels. The sharpest edges of a clip without blur are about this wide. */
#define CRISP_VARIANCE 0.28F
#define MOST_VARIANCE 0.15F
/* The scene may be soft itself, and undoing too much rings. */
#define BELIEVED_SHARE 0.6F

/* Notes the variance of the slope across the edge that is steepest just after `pixel`, if a clean one is. */
static void survey_edge(const float *pixel, ptrdiff_t step, GArray *variances)
{
    const float sign = pixel[step] > pixel[0] ? 1 : -1;
    const float contrast = sign * (pixel[3 * step] - pixel[-2 * step]);
    if (contrast < LEAST_CONTRAST) {
        return;
    }
    float slopes[7];
    float unrest = 0;
    for (int i = 0; i < 7; i++) {
        slopes[i] = sign * (pixel[(i - 2) * step] - pixel[(i - 3) * step]);
        unrest += fabsf(slopes[i]);
    }
    if (slopes[3] < slopes[2] || slopes[3] <= slopes[4] || contrast < 0.8F * unrest) {
        return;
    }
    float moments[3] = {0};
    for (int i = -2; i <= 2; i++) {
        const float slope = fmaxf(slopes[i + 3], 0);
        moments[0] += slope;
        moments[1] += slope * (float)i;
        moments[2] += slope * (float)(i * i);
    }
    const float variance = moments[2] / moments[0] - ss_square(moments[1] / moments[0]);
    g_array_append_val(variances, variance);
}

/* The outer eighth is left out, since a letterbox's edge and most captions lie there and are sharper than the
 * scene. */
static void survey_picture(const SsImage *picture, GArray *variances)
{
    g_autoptr(SsImage) brightness = ss_picture_brightness(picture);
    g_autofree float *pixels = ss_image_read(brightness);
    const SsSize size = ss_image_size(picture);
    const int margins[] = {size.width / 8 + 4, size.height / 8 + 4};
    const int stride = 1 + size.height / 720;
    for (int y = margins[1]; y < size.height - margins[1]; y += stride) {
        for (int x = margins[0]; x < size.width - margins[0]; x++) {
            const float *pixel = pixels + (ptrdiff_t)y * size.width + x;
            survey_edge(pixel, 1, variances);
            survey_edge(pixel, size.width, variances);
        }
    }
}

/* One value for the shot, so that sharpness does not pump. */
static SsRecord *make_edge_variance(SsWork *work, SsRequest request)
{
    const int first = request.frame;
    const int count = ss_source_solved(work, request.source, first).shot_last - first + 1;
    g_autoptr(GArray) variances = g_array_new(FALSE, FALSE, sizeof(float));
    for (int i = 0; i < SURVEYED_FRAMES; i++) {
        g_autoptr(SsImage) picture =
            ss_source_picture_in(work, request.source, first + count * (2 * i + 1) / (2 * SURVEYED_FRAMES),
                                 ss_area_of(request.source->size));
        if (!picture) {
            return NULL;
        }
        survey_picture(picture, variances);
    }
    const float variance = variances->len < LEAST_EDGES
                               ? 0
                               : ss_percentile((float *)variances->data, variances->len, SHARPEST_SHARE);
    return SS_RECORD_OF(variance);
}

float ss_footprint_measure_blur(SsWork *work, const SsSource *input, int frame, int scale)
{
    /* Larger scales converge more slowly, which a little more blur makes up for. */
    float variance = 0.0005F * (float)(scale * scale * scale);
    const SsSource *footage = ss_source_original(input);
    /* A draft, or an earlier upscale, has nothing left of the footage's blur. */
    g_autoptr(SsRecord) found =
        input->size.width == footage->size.width
            ? ss_cached(work, make_edge_variance,
                        (SsRequest){footage, ss_source_solved(work, input, frame).shot_first,
                                    .keeping = SS_KEEP_ON_DISK})
            : NULL;
    if (found) {
        const float *edges = (const float *)found->data;
        variance += BELIEVED_SHARE * fmaxf(*edges - CRISP_VARIANCE, 0);
    }
    return sqrtf(fminf(variance, MOST_VARIANCE));
}

SsFootprint ss_footprint_new(int scale, float blur)
{
    float taps[SS_FOOTPRINT_REACH + 2] = {0};
    /* At even scales a small pixel's centre falls between large ones, where bilinear sampling supplies part
     * of its width. */
    for (int tap = 0; tap <= scale / 2; tap++) {
        taps[tap] = tap < scale / 2 || scale % 2 ? 1 : 0.05F * (float)scale;
    }
    /* A Gaussian, as a few passes of three taps. */
    const float variance = ss_square(blur * (float)scale);
    const int passes = MAX((int)ceilf(3 * variance), 1);
    const float share = variance / (float)(2 * passes);
    for (int pass = 0; pass < passes; pass++) {
        float inner = taps[1];
        for (int tap = 0; tap <= SS_FOOTPRINT_REACH; tap++) {
            const float own = taps[tap];
            taps[tap] += share * (inner + taps[tap + 1] - 2 * own);
            inner = own;
        }
    }
    SsFootprint footprint = {0};
    float total = taps[0];
    while (footprint.radius < SS_FOOTPRINT_REACH && fabsf(taps[footprint.radius + 1]) > 0.005F * taps[0]) {
        total += 2 * taps[++footprint.radius];
    }
    for (int tap = 0; tap <= footprint.radius; tap++) {
        footprint.taps[tap] = taps[tap] / total;
    }
    return footprint;
}

SsImage *ss_footprint_apply(SsFootprint footprint, const SsImage *sharp)
{
    g_autoptr(SsImage) across = ss_floats_new(sharp->device, ss_image_size(sharp), 3);
    SsImage *blurred = ss_floats_new(sharp->device, ss_image_size(sharp), 3);
    SS_LAUNCH_OVER(sharp->device, SsFootprintBlur, sharp->plane, .sharp = sharp->plane,
                   .blurred = across->plane, .footprint = footprint, .step_x = 1, .step_y = 0);
    SS_LAUNCH_OVER(sharp->device, SsFootprintBlur, sharp->plane, .sharp = across->plane,
                   .blurred = blurred->plane, .footprint = footprint, .step_x = 0, .step_y = 1);
    return blurred;
}
