#include "engine/effects/remove/stand_in.h"

#include "engine/effects/remove/hole.h"
#include "engine/frames/crop.h"
#include "engine/layers/layer.h"
#include "engine/subjects/follow.h"

/* In frames. From farther off, its pose is too different. */
#define REACH 10
/* Of its area: a layer that shows more than this is in front, and one with less in the hole is clear of it.
 */
#define WHOLE 0.93F
#define CLEAR 0.01F
/* Of its size: how far it may be from where its pace would put it. */
#define SLACK 0.25F
#define TRIALS 5
/* Of its area: more than this, lying where neither it nor the hole is, shows that it is elsewhere. */
#define MOST_ASTRAY 0.3F
#define CELLS 500
#define MARGIN_CELLS 4.0F

typedef struct {
    SsOutline *outline;
    SsGrid *hole;
    float area;
    float in_hole, covered; /* shares of that: in the hole, and deeper in it than its margin */
    SsPoint centre;
} Sight;

static void clear_sight(Sight *sight)
{
    g_clear_pointer(&sight->outline, ss_outline_free);
    g_clear_pointer(&sight->hole, g_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sight, clear_sight)

/* Its area is 0 if it is not seen, and on failure. */
static Sight sight_on(SsWork *work, const SsStage *stage, SsMover mover, int frame)
{
    g_autoptr(SsImage) hole =
        frame >= mover.span.first && frame <= mover.span.last ? ss_hole_small(work, stage, frame) : NULL;
    Sight sight = {hole ? ss_subject_outline_in(work, mover.subject, mover.span, frame) : NULL};
    if (!sight.outline) {
        return sight;
    }
    sight.hole = ss_grid_from_image(hole, ss_work_picture_bounds(work));
    const SsGrid *coverage = sight.outline->coverage;
    g_autoptr(SsGrid) depth =
        !ss_bounds_are_empty(ss_bounds_within(sight.outline->info.bounds, sight.hole->area))
            ? ss_grid_signed_distance(sight.hole, 0.5F)
            : NULL;
    float cells = 1e-6F;
    SS_EACH_CELL (coverage, x, y) {
        if (*ss_grid_at(coverage, 0, x, y) > 0.5F) {
            const SsPoint here = ss_grid_position(coverage, x, y);
            sight.centre = (SsPoint){sight.centre.x + here.x, sight.centre.y + here.y};
            sight.in_hole += (float)(ss_grid_sample_or(sight.hole, here, 0) > 0.5F);
            sight.covered += (float)(depth && ss_grid_sample_or(depth, here, 0) > MARGIN_CELLS);
            cells++;
        }
    }
    sight.area = ss_grid_area_above(coverage, 0.5F);
    sight.in_hole /= cells;
    sight.covered /= cells;
    sight.centre = (SsPoint){sight.centre.x / cells, sight.centre.y / cells};
    return sight;
}

/* Of the moved outline: what lies on the layer as it shows now, and what lies neither there nor in the hole.
 */
static float fit_of(const Sight *clear, const Sight *now, SsPoint shift, float *astray)
{
    g_autoptr(SsGrid) cells =
        ss_grid_new(ss_bounds_cells(clear->outline->info.bounds, CELLS, 1), 1, clear->outline->info.bounds);
    float sums[3] = {1e-6F};
    SS_EACH_CELL (cells, x, y) {
        const SsPoint from = ss_grid_position(cells, x, y);
        const SsPoint to = {from.x + shift.x, from.y + shift.y};
        const float weight = ss_grid_sample_or(clear->outline->coverage, from, 0);
        const float hidden = ss_grid_sample_or(now->hole, to, 0);
        const float seen = ss_grid_sample_or(now->outline->coverage, to, 0);
        sums[0] += weight;
        sums[1] += weight * (1 - hidden) * seen;
        sums[2] += weight * (1 - hidden) * (1 - seen);
    }
    *astray = sums[2] / sums[0];
    return (sums[1] - sums[2]) / sums[0];
}

/* False if it fits nowhere near. */
static bool settle(const Sight *clear, const Sight *now, SsPoint *shift)
{
    const float size = sqrtf(clear->area);
    const SsPoint guess = *shift;
    float best = -G_MAXFLOAT;
    float least_astray = 1;
    for (int pass = 0; pass < 2; pass++) {
        const SsPoint from = *shift;
        const float step = SLACK * size / (pass ? TRIALS * TRIALS / 2.0F : TRIALS / 2.0F);
        for (int trial = 0; trial < TRIALS * TRIALS; trial++) {
            const div_t place = div(trial, TRIALS);
            const SsPoint tried = {from.x + step * ((float)place.rem - (TRIALS - 1) / 2.0F),
                                   from.y + step * ((float)place.quot - (TRIALS - 1) / 2.0F)};
            float astray = 0;
            const float fit =
                fit_of(clear, now, tried, &astray) - 0.3F * ss_point_distance(tried, guess) / size;
            if (fit > best) {
                best = fit;
                least_astray = astray;
                *shift = tried;
            }
        }
    }
    return least_astray < MOST_ASTRAY;
}

/* The frame that stands in, or -1. `shift` gets how far the layer has moved since, in the clip's pixels. */
static int find_stand_in(SsWork *work, const SsStage *stage, SsMover mover, int frame, SsPoint *shift)
{
    g_auto(Sight) now = sight_on(work, stage, mover, frame);
    for (int i = 2; now.outline && (now.area == 0 || now.in_hole > CLEAR) && i < 2 * REACH + 2; i++) {
        const int way = i % 2 ? i / 2 : -i / 2;
        g_auto(Sight) clear = sight_on(work, stage, mover, frame + way);
        g_auto(Sight) beyond = clear.area > 0 && clear.in_hole <= CLEAR
                                   ? sight_on(work, stage, mover, frame + way + (way > 0 ? 2 : -2))
                                   : (Sight){0};
        if (clear.outline && beyond.area > 0) {
            const float times = (float)abs(way) / 2;
            *shift = (SsPoint){times * (clear.centre.x - beyond.centre.x),
                               times * (clear.centre.y - beyond.centre.y)};
            return now.area * (1 - now.covered) < WHOLE * clear.area && settle(&clear, &now, shift)
                       ? frame + way
                       : -1;
        }
    }
    return -1;
}

void ss_stand_ins_paint(SsWork *work, const SsStage *stage, int frame, SsImage *background)
{
    g_autoptr(GArray) layers = ss_layers_of(work, stage->effect->regions, frame);
    g_autoptr(GArray) others = ss_layers_beside(work, layers, stage->other_layers, frame);
    g_array_append_vals(layers, others->data, others->len);
    const float scale = (float)stage->input->size.width / ss_work_picture_bounds(work).right;
    for (const SsLayer *layer = (SsLayer *)layers->data; layer < (SsLayer *)layers->data + layers->len;
         layer++) {
        SsPoint shift = {0, 0};
        const int source = layer->mover.subject && !ss_layer_is_selected(layer)
                               ? find_stand_in(work, stage, layer->mover, frame, &shift)
                               : -1;
        g_autoptr(SsImage) matte = source >= 0 ? ss_layer_matte(work, stage->input, layer, source) : NULL;
        g_autoptr(SsImage) picture =
            matte ? ss_source_picture_in(work, stage->input, source, matte->plane.area) : NULL;
        if (picture) {
            ss_tally_doubt(ss_scene_tallies(work->scene), ss_effect_hash(stage->effect, 0, 0), frame);
            SS_LAUNCH_IN(work->device, SsLayStandIn, background->plane.area,
                         .picture = ss_picture_of(picture), .matte = matte->plane,
                         .result = ss_picture_of(background), .across = roundf(shift.x * scale),
                         .down = roundf(shift.y * scale));
        }
    }
}
