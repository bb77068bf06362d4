#include "engine/effects/remove/seam.h"

#include "engine/effects/remove/hole.h"
#include "engine/gather/inpaint.h"
#include "engine/motion/fixtures.h"

#define SURVEY_POINTS 30000
#define FEWEST_POINTS 40
/* How far round a gap patches are taken from: in its own sides, and as a share of the width. More finds
 * better ones, and takes longer. */
#define CONTEXT_SIDES 2.0F
#define LEAST_CONTEXT 0.08F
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
    SS_LAUNCH_OVER(work->device, SsRingSurvey, size, .original = ss_picture_of(target->original),
                   .behind = behind->plane, .hole = target->hole->plane, .origin = origin->plane,
                   .left = (int)target->bounds.left, .top = (int)target->bounds.top, .step = step,
                   .survey = surveyed->plane);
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

static SsImage *patched_in(const SsTarget *target, const SsImage *original, const SsImage *behind,
                           const SsImage *seam, SsArea area)
{
    SsImage *patched = ss_floats_in(behind->device, ss_image_size(behind), area, 4);
    SS_LAUNCH_IN(behind->device, SsSeamMend, area, .original = ss_picture_of(original),
                 .hole = target->hole->plane, .behind = behind->plane, .seam = seam->plane,
                 .patched = patched->plane);
    return patched;
}

SsImage *ss_plate_finish(SsWork *work, const SsTarget *target, const SsImage *behind, const SsImage *origin)
{
    const SsSize size = target->stage->output.size;
    const SsArea area = behind->plane.area;
    g_autoptr(SsImage) seam = ss_floats_like(behind, 4);
    SS_LAUNCH_IN(work->device, SsSeamSurvey, area, .original = ss_picture_of(target->original),
                 .hole = target->hole->plane, .behind = behind->plane, .seam = seam->plane);
    ss_image_replace(&seam, ss_floats_without_holes(seam));
    g_autoptr(SsImage) patched = patched_in(target, target->original, behind, seam, area);
    const SsGap gap = ss_gap_in(patched);
    if (!ss_bounds_are_empty(gap.bounds)) {
        const SsArea context = ss_area_grown(
            area, fmaxf(CONTEXT_SIDES * ss_bounds_side(gap.bounds), LEAST_CONTEXT * (float)size.width), size);
        g_autoptr(SsImage) around = ss_source_picture_in(work, target->stage->input, target->frame, context);
        if (!around) {
            return NULL;
        }
        ss_image_replace(&patched, patched_in(target, around, behind, seam, context));
    }
    g_autoptr(SsImage) others = ss_hole(work, target->stage, target->frame, SS_HOLE_OTHERS);
    g_autoptr(SsImage) unusable = ss_mask_with_screen(work, target->stage->input, target->frame, others);
    g_autoptr(SsImage) filled =
        ss_inpaint(patched, gap, target->depth, unusable,
                   (guint32)ss_effect_value(target->stage->effect, SS_BACKGROUND_FILL, 0));
    ss_image_replace(&filled, ss_floats_resized_in(filled, size, area));
    const Match match = match_ring(work, target, behind, origin);
    g_autoptr(SsImage) soft = fabsf(match.softening[0]) + fabsf(match.softening[1]) > 0.02F
                                  ? ss_floats_blurred(filled, SOFT_SIGMA)
                                  : NULL;
    SsImage *plate = ss_picture_in(work->device, size, area, target->original->levels);
    SS_LAUNCH_IN(work->device, SsFinishPlate, area, .filled = filled->plane, .soft = ss_plane_of(soft),
                 .patched = patched->plane, .hole = target->hole->plane, .origin = origin->plane,
                 .softening = {match.softening[0], match.softening[1]}, .plate = ss_picture_of(plate));
    return plate;
}
