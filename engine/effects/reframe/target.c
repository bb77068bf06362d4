#include "engine/effects/reframe/target.h"

#include "engine/depth/depth.h"
#include "engine/effects/stabilize/mesh.h"
#include "engine/frames/crop.h"
#include "engine/layers/layer.h"
#include "engine/movers/find.h"
#include "engine/subjects/follow.h"

#define MASK_PIXELS 20000

/* In the clip's pixels. A limb moves the bounds more than the mass, and a trailing part the mass less. */
static SsFramedSubject target_in(const SsGrid *coverage)
{
    SsFramedSubject target = {coverage ? ss_grid_bounds_above(coverage, 0.5F) : (SsBounds){0}};
    if (!coverage || ss_bounds_are_empty(target.bounds)) {
        return target;
    }
    float mass = 0;
    SS_EACH_CELL (coverage, x, y) {
        const float weight = *ss_grid_at(coverage, 0, x, y);
        mass += weight;
        target.centre.x += weight * ss_grid_position(coverage, x, y).x;
        target.centre.y += weight * ss_grid_position(coverage, x, y).y;
    }
    target.centre.x = ss_mix(target.centre.x / mass, (target.bounds.left + target.bounds.right) / 2, 0.5F);
    target.centre.y = ss_mix(target.centre.y / mass, (target.bounds.top + target.bounds.bottom) / 2, 0.5F);
    return target;
}

static SsFramedSubject regions_on(SsWork *work, const SsSource *footage, const GPtrArray *regions, int frame)
{
    const SsSource small = ss_source_shrunk(footage, MASK_PIXELS);
    g_autoptr(SsImage) mask = ss_regions_mask(work, &small, regions, frame);
    g_autoptr(SsGrid) cells = mask ? ss_grid_from_image(mask, ss_work_picture_bounds(work)) : NULL;
    return target_in(cells);
}

static SsFramedSubject mover_on(SsWork *work, SsMover mover, int frame)
{
    g_autoptr(SsOutline) outline = ss_subject_outline_in(work, mover.subject, mover.span, frame);
    return target_in(outline && !ss_outline_is_lost(&outline->info) ? outline->coverage : NULL);
}

/* Nobody films a subject so. It is near ground or a far shore, whose parallax has passed for motion. */
static bool stays_in_a_corner(SsWork *work, SsMover mover)
{
    const SsBounds picture = ss_work_picture_bounds(work);
    const SsBounds inner = ss_bounds_grown(picture, -picture.right / 100);
    bool stays = true;
    for (int frame = mover.span.first; stays && frame <= mover.span.last; frame += 2 * SS_KEY_INTERVAL) {
        const SsBounds bounds = mover_on(work, mover, frame).bounds;
        stays = ss_bounds_are_empty(bounds) || ((bounds.left < inner.left) != (bounds.right > inner.right) &&
                                                (bounds.top < inner.top) != (bounds.bottom > inner.bottom));
    }
    return stays;
}

static SsMovers candidates_on(SsWork *work, const SsSource *footage, int frame)
{
    SsMovers found = ss_movers_on(work, footage, NULL, frame);
    const int count = found.count;
    found.count = 0;
    for (int i = 0; i < count; i++) {
        found.movers[found.count] = found.movers[i];
        found.count += !stays_in_a_corner(work, found.movers[i]);
    }
    return found;
}

/* It stays with one mover. When that one's stretch ends, the mover in the same place takes over. */
static SsFramedSubject main_mover_on(SsWork *work, const SsSource *footage, int frame, SsMover *followed,
                                     SsFramedSubject before)
{
    if (followed->subject && frame <= followed->span.last) {
        return mover_on(work, *followed, frame);
    }
    const SsMovers found = candidates_on(work, footage, frame);
    int chosen = 0;
    for (int i = 0; i < found.count && !ss_bounds_are_empty(before.bounds); i++) {
        if (ss_bounds_hold(mover_on(work, found.movers[i], frame).bounds, before.centre)) {
            chosen = i;
            break;
        }
    }
    *followed = found.count > 0 ? found.movers[chosen] : (SsMover){0};
    return followed->subject ? mover_on(work, *followed, frame) : (SsFramedSubject){0};
}

static float travel_since(SsWork *work, const SsSource *footage, int frame, SsPoint before, SsPoint now)
{
    const SsSolvedFrame solved = ss_source_solved(work, footage, frame);
    if (frame == solved.shot_first) {
        return 0;
    }
    const SsViewPair views = ss_source_views(work, footage, footage->size, frame - 1, frame);
    const SsSighting still =
        ss_view_pair_carry(&views, before.x, before.y, (solved.nearest + solved.farthest) / 2);
    return still.in_front ? now.x - still.x : 0;
}

static SsFramedSubject in_shares(SsWork *work, const SsSource *input, int frame, SsFramedSubject target)
{
    const SsBounds picture = ss_work_picture_bounds(work);
    g_autoptr(SsGrid) warp = ss_source_warp(work, input, frame);
    const SsPoint centre = warp ? ss_mesh_follow_back(warp, target.centre) : target.centre;
    const SsPoint shift = {centre.x - target.centre.x, centre.y - target.centre.y};
    const SsBounds bounds = target.bounds;
    return (SsFramedSubject){
        {(bounds.left + shift.x) / picture.right, (bounds.top + shift.y) / picture.bottom,
         (bounds.right + shift.x) / picture.right, (bounds.bottom + shift.y) / picture.bottom},
        {centre.x / picture.right, centre.y / picture.bottom},
        target.travel / picture.right};
}

SsFramedSubject *ss_targets_through(SsWork *work, const SsStage *stage, SsWindow frames)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const GPtrArray *regions = stage->effect->regions;
    SsFramedSubject *targets = g_new0(SsFramedSubject, frames.last - frames.first + 1);
    SsMover followed = {0};
    SsFramedSubject before = {0};
    for (int frame = frames.first; frame <= frames.last && ss_work_continues(work); frame++) {
        SsFramedSubject now = regions->len > 0 ? regions_on(work, &footage, regions, frame)
                                               : main_mover_on(work, &footage, frame, &followed, before);
        if (!ss_bounds_are_empty(now.bounds)) {
            now.travel = ss_bounds_are_empty(before.bounds)
                             ? 0
                             : travel_since(work, &footage, frame, before.centre, now.centre);
            targets[frame - frames.first] = in_shares(work, stage->input, frame, now);
        }
        before = now;
    }
    return targets;
}
