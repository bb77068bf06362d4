#include "engine/depth/grounded.h"

#include "engine/frames/crop.h"

/* Of 255, between a cell and its surroundings: with less contrast its depth is a guess, and with more it may
 * overhang, as a branch does. */
#define BLANK 3.0F
#define DETAILED 9.0F
/* In cells. */
#define CONTRAST_SIGMA 2.0F
#define SUPPORT 6
/* For each picture's height: how much nearer a blank wall may come by leaning. */
#define LEAN 0.3F

static SsGrid *contrast_of(SsImage *picture)
{
    g_autoptr(SsImage) brightness = ss_picture_brightness(picture);
    SsGrid *contrast = ss_grid_from_image(brightness, ss_bounds_of_size(ss_image_size(picture)));
    g_autoptr(SsGrid) broad = ss_grid_copy(contrast);
    ss_grid_blur(broad, CONTRAST_SIGMA);
    for (int i = 0; i < ss_grid_cells(contrast); i++) {
        contrast->values[i] = fabsf(contrast->values[i] - broad->values[i]);
    }
    ss_grid_blur(contrast, CONTRAST_SIGMA);
    return contrast;
}

/* A stretch of the row below, so that one wrong cell leaves no streak. */
static float support_of(const SsGrid *depth, int x, int y)
{
    float sum = 0;
    for (int across = -SUPPORT; across <= SUPPORT; across++) {
        sum += *ss_grid_at(depth, SS_DEPTH_INVERSE, CLAMP(x + 2 * across, 0, depth->size.width - 1), y + 1);
    }
    return sum / (2 * SUPPORT + 1);
}

static SsImage *make_depth(SsWork *work, SsRequest request)
{
    g_autoptr(SsImage) found = ss_source_depth(work, request.source->input, request.frame);
    if (!found || ss_scene_given(work->scene)->depth_files) {
        return g_steal_pointer(&found);
    }
    const SsSource small = ss_source_resized(ss_source_original(request.source), ss_image_size(found));
    g_autoptr(SsImage) picture = ss_source_picture(work, &small, request.frame);
    if (!picture) {
        return NULL;
    }
    g_autoptr(SsGrid) contrast = contrast_of(picture);
    g_autoptr(SsGrid) depth = ss_grid_from_image(found, contrast->area);
    for (int y = depth->size.height - 2; y >= 0; y--) {
        for (int x = 0; x < depth->size.width; x++) {
            float *inverse = ss_grid_at(depth, SS_DEPTH_INVERSE, x, y);
            const float sure = ss_ease(*ss_grid_at(contrast, 0, x, y), BLANK, DETAILED) *
                               ss_ease(*ss_grid_at(depth, SS_DEPTH_CONFIDENCE, x, y), 0.2F, 0.6F);
            *inverse =
                ss_mix(fminf(*inverse, support_of(depth, x, y) * (1 + LEAN / (float)depth->size.height)),
                       *inverse, sure * sure);
        }
    }
    return ss_grid_to_image(depth, work->device);
}

static SsImage *depth(SsWork *work, const SsSource *source, int frame)
{
    return ss_cached_image(work, make_depth, (SsRequest){source, frame});
}

SsSource ss_source_grounded(const SsSource *input)
{
    static const SsSourceType type = {.depth = depth};
    return ss_source_derived(input, &type, "grounded");
}
