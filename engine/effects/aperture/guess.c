#include "engine/effects/aperture/guess.h"

#include "engine/frames/crop.h"
#include "engine/subjects/known.h"
#include "engine/subjects/matte.h"

#define GROUND_CELLS 2000
/* Of a subject's height, from its top. */
#define EYE_LEVEL 0.1F
/* Of the picture's height: how far the horizon is taken to be above a point that is on no subject. */
#define RISE 0.3F

float ss_lens_layers_guess(SsWork *work, SsLensLayers *layers, const SsCast *cast, int frame, SsPull pull)
{
    const SsBounds picture = ss_work_picture_bounds(work);
    int arrivals[SS_FOCUS_POINTS];
    float values[SS_FOCUS_POINTS];
    float horizon = 0;
    float drop = 1;
    layers->bodies = ss_bodies_new();
    for (int i = 0; i < cast->picks.count; i++) {
        const SsSubject *subject = ss_mover_guessed(work, cast, i).subject;
        SsBody body = {subject ? ss_subject_outline_so_far(work, subject, frame) : NULL};
        body.matte = body.outline && !ss_outline_is_lost(&body.outline->info)
                         ? ss_outline_matte(work, body.outline, ss_image_size(layers->picture))
                         : NULL;
        const float foot = body.matte ? body.outline->info.bounds.bottom : cast->picks.picks[i].place[1];
        if (i == 0) {
            horizon = body.matte ? ss_mix(body.outline->info.bounds.top, foot, EYE_LEVEL)
                                 : foot - RISE * picture.bottom;
            drop = fmaxf(foot - horizon, 1);
        }
        arrivals[i] = ss_pick_arrival(cast->picks.picks[i]);
        values[i] = body.inverse_depth = fmaxf(foot - horizon, 0) / drop;
        if (body.matte) {
            g_array_append_val(layers->bodies, body);
        } else {
            g_clear_pointer(&body.outline, ss_outline_free);
        }
    }
    ss_bodies_sort(layers->bodies);
    g_autoptr(SsGrid) ground =
        ss_grid_new(ss_bounds_cells(picture, GROUND_CELLS, 1), SS_DEPTH_LAYERS, picture);
    SS_EACH_CELL (ground, x, y) {
        *ss_grid_at(ground, SS_DEPTH_INVERSE, x, y) =
            fmaxf(ss_grid_position(ground, x, y).y - horizon, 0) / drop;
    }
    layers->depth = ss_grid_to_image(ground, work->device);
    return ss_pull_value(pull, arrivals, values, cast->picks.count, frame);
}
