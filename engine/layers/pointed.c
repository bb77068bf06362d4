#include "engine/layers/pointed.h"

#include "engine/frames/raster.h"
#include "engine/regions/mask.h"
#include "engine/subjects/follow.h"

/* Of a rectangle's area: an outline whose bounds fill less has missed some of what was meant. */
#define LEAST_FILLED 0.55F
/* In the layer's widths: how far a thing may stray from its stroke for each frame, and in all. */
#define STRAY 0.03F
#define MOST_STRAY 0.35F

static void add_marks(SsWork *work, SsImage **mask, const SsShape *shape, SsMark *taken, SsSize size)
{
    g_autoptr(SsImage) part = ss_raster_marks(work, shape, taken, size);
    ss_image_replace(mask, ss_masks_united(*mask, part, 1));
}

SsImage *ss_layer_strokes(SsWork *work, const SsSource *input, const SsLayer *layer, int frame, bool erases)
{
    const SsSubject *subject = layer->mover.subject;
    SsImage *mask = NULL;
    for (int i = 1; subject && i < subject->count; i++) {
        const SsHint *hint = &subject->hints[i];
        for (int pass = 0; hint->frame == frame && pass < 2; pass++) {
            /* The second pass has what a later correction takes back. */
            SsMark *marks = ss_shape_marks_at(hint->shape, frame);
            for (int k = 0; erases != (pass == 0) && k < hint->shape->count; k++) {
                marks[k].radius = -marks[k].radius;
            }
            g_autoptr(SsImage) part = ss_raster_marks(work, hint->shape, marks, input->size);
            if (pass == 1 || mask) {
                ss_image_replace(&mask,
                                 pass == 0 ? ss_mask_without(mask, part) : ss_masks_united(mask, part, 1));
            }
        }
    }
    return mask;
}

/* Unlike the middle of its bounds, it hardly moves when a thin part comes or goes. */
static SsPoint centre_of(const SsOutline *outline)
{
    float sums[3] = {0, 0, 1e-6F};
    SS_EACH_CELL (outline->coverage, x, y) {
        const SsPoint here = ss_grid_position(outline->coverage, x, y);
        sums[0] += *ss_grid_at(outline->coverage, 0, x, y) * here.x;
        sums[1] += *ss_grid_at(outline->coverage, 0, x, y) * here.y;
        sums[2] += *ss_grid_at(outline->coverage, 0, x, y);
    }
    return (SsPoint){sums[0] / sums[2], sums[1] / sums[2]};
}

static void add_moved(SsWork *work, SsImage **mask, const SsHint *hint, const SsOutline *then,
                      const SsOutline *now, SsSize size)
{
    const SsPoint from = centre_of(then);
    const SsPoint to = centre_of(now);
    const float stray = fminf(STRAY * (float)abs(now->info.frame - hint->frame), MOST_STRAY) *
                        ss_bounds_side(now->info.bounds);
    SsMark *marks = ss_shape_marks_at(hint->shape, hint->frame);
    for (SsMark *mark = marks; mark < marks + hint->shape->count; mark++) {
        *mark = (SsMark){mark->x + to.x - from.x, mark->y + to.y - from.y,
                         mark->radius > 0 ? mark->radius + stray : mark->radius};
    }
    add_marks(work, mask, hint->shape, marks, size);
}

SsImage *ss_layer_pointed_at(SsWork *work, const SsSource *input, const SsLayer *layer, int frame)
{
    const SsMover mover = layer->mover;
    g_autoptr(SsOutline) now = mover.subject && layer->region->subject
                                   ? ss_subject_outline_in(work, mover.subject, mover.span, frame)
                                   : NULL;
    SsImage *mask = NULL;
    for (int i = 0; now && !ss_outline_is_lost(&now->info) && i < mover.subject->count; i++) {
        const SsHint *hint = &mover.subject->hints[i];
        g_autoptr(SsOutline) then = ss_subject_outline_in(work, mover.subject, mover.span, hint->frame);
        if (then && !ss_outline_is_lost(&then->info) &&
            (i > 0 || ss_square(ss_bounds_side(then->info.bounds)) <
                          LEAST_FILLED * ss_square(ss_bounds_side(ss_hint_bounds(hint))))) {
            add_moved(work, &mask, hint, then, now, input->size);
        }
    }
    return mask;
}

SsImage *ss_hint_in_scene(SsWork *work, const SsSource *input, const SsHint *hint, int frame)
{
    return ss_region_draw_trimmed(
        work, input,
        &(SsRegion){SS_REGION_SHAPE, .carry = SS_CARRY_SCENE, .frame = hint->frame, .shape = hint->shape},
        frame);
}
