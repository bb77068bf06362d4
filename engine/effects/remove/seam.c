#include "engine/effects/remove/seam.h"

#include "engine/frames/letterbox.h"
#include "engine/gather/inpaint.h"

#define SURVEY_POINTS 30000
#define FEWEST_POINTS 40
#define SOFT_SIGMA 1.0F
/* The share of the finest detail that such a blur takes away. */
#define SOFT_LOSS 0.75F

typedef struct {
    float softening[2]; /* as in SsFinishPlate */
} Match;

static Match match_ring(SsWork *work, const SsTarget *target, const SsImage *behind, const SsImage *origin)
{
    const int step = (int)ceilf(ss_bounds_side(target->bounds) / sqrtf(SURVEY_POINTS));
    const SsSize size = {(int)ss_bounds_width(target->bounds) / step + 1,
                         (int)ss_bounds_height(target->bounds) / step + 1};
    g_autoptr(SsImage) surveyed = ss_floats_new(work->device, size, SS_RING_LAYERS);
    SS_LAUNCH_OVER(work->device, SsRingSurvey, size, ss_picture_of(target->original), behind->plane,
                   target->hole->plane, origin->plane, (int)target->bounds.left, (int)target->bounds.top,
                   step, surveyed->plane);
    g_autoptr(SsGrid) survey = ss_grid_from_image(surveyed, target->bounds);
    /* For views and for plates: the frame's detail and theirs. A little of both holds few points to no
     * change. */
    float details[2][2] = {{FEWEST_POINTS, FEWEST_POINTS}, {FEWEST_POINTS, FEWEST_POINTS}};
    for (int i = 0; i < ss_grid_cells(survey); i++) {
        if (survey->values[i] > 0) {
            float *sums = details[ss_grid_layer(survey, SS_RING_PLATE)[i] > 0.5F];
            sums[0] += ss_grid_layer(survey, SS_RING_OWN_DETAIL)[i];
            sums[1] += ss_grid_layer(survey, SS_RING_DETAIL)[i];
        }
    }
    Match match;
    for (int kind = 0; kind < 2; kind++) {
        /* Views are averaged, which takes their grain out; sharpening would not bring that back. */
        match.softening[kind] =
            ss_clamp((1 - details[kind][0] / details[kind][1]) / SOFT_LOSS, kind ? -0.2F : 0, 1);
    }
    return match;
}

SsImage *ss_plate_finish(SsWork *work, const SsTarget *target, const SsImage *behind, const SsImage *origin)
{
    const SsSize size = target->stage->output.size;
    const SsPicture original = ss_picture_of(target->original);
    g_autoptr(SsImage) seam = ss_floats_new(work->device, size, 4);
    g_autoptr(SsImage) patched = ss_floats_new(work->device, size, 4);
    SS_LAUNCH_OVER(work->device, SsSeamSurvey, size, original, target->hole->plane, behind->plane,
                   seam->plane);
    ss_image_replace(&seam, ss_floats_without_holes(seam));
    SS_LAUNCH_OVER(work->device, SsSeamMend, size, original, target->hole->plane, behind->plane, seam->plane,
                   patched->plane);
    g_autoptr(SsImage) bars = ss_mask_with_bars(work, target->stage->input, size, target->frame, NULL);
    g_autoptr(SsImage) filled = ss_inpaint(
        patched, target->depth, bars, (guint32)ss_effect_value(target->stage->effect, SS_BACKGROUND_FILL, 0));
    const Match match = match_ring(work, target, behind, origin);
    g_autoptr(SsImage) soft = fabsf(match.softening[0]) + fabsf(match.softening[1]) > 0.02F
                                  ? ss_floats_blurred(filled, SOFT_SIGMA)
                                  : NULL;
    SsImage *plate = ss_picture_like(target->original);
    SS_LAUNCH_OVER(work->device, SsFinishPlate, size, filled->plane, ss_plane_of(soft), patched->plane,
                   target->hole->plane, origin->plane, {match.softening[0], match.softening[1]},
                   ss_picture_of(plate));
    return plate;
}
