#include "engine/surfaces/placement.h"

SsLens ss_overlay_lens(SsWork *work, int frame)
{
    const SsSize size = ss_scene_info(work->scene)->size;
    return ss_scene_cameras(work->scene)
               ? ss_source_camera(work, ss_scene_decoded(work->scene), frame).lens
               : (SsLens){
                     (float)size.width, (float)size.width, (float)size.width / 2, (float)size.height / 2, 0,
                     size.width,        size.height};
}

/* Before the cameras are known, it stays at its key's corners. */
static void place_unsolved(SsWork *work, SsPlacement *placement)
{
    const SsSize size = ss_scene_info(work->scene)->size;
    const SsSurface *surface = &placement->surface;
    const SsPoint click = surface->key.corners[0];
    const SsPoint half = {0.1F * (float)size.width, 0.1F * (float)size.width / surface->aspect};
    const SsPinKey key = surface->key.points == 4
                             ? surface->key
                             : ss_pin_key_of(0, (SsBounds){click.x - half.x, click.y - half.y,
                                                           click.x + half.x, click.y + half.y});
    placement->tracked.pose = placement->footing.pose = ss_pose_of_corners(&placement->lens, key.corners);
}

static bool follow(SsWork *work, const SsOverlay *overlay, const SsSurface *surface, int frame,
                   SsFooting *footing, SsTrackedSurface *tracked)
{
    if (!ss_surface_footing(work, surface, footing)) {
        return false;
    }
    if (surface->placing == SS_PLACING_SURFACE &&
        (!overlay->is_sketch || ss_surface_is_tracked(work, surface, frame))) {
        return ss_surface_track(work, surface, frame, tracked);
    }
    const SsSource *decoded = ss_scene_decoded(work->scene);
    *tracked = (SsTrackedSurface){footing->pose, .is_disturbed = true};
    /* Shot by shot, where tracking has begun anew on the way. */
    for (int from = surface->key.frame; from != frame;) {
        const SsWindow shot = ss_source_shot(work, decoded, from);
        const int within = CLAMP(frame, shot.first, shot.last);
        const int to = within != from ? within : from + (frame > from ? 1 : -1);
        tracked->is_lost |= within == from;
        tracked->pose = ss_footing_carry(work, surface, footing, tracked->pose, from, to);
        from = to;
    }
    return true;
}

bool ss_overlay_place(SsWork *work, const SsOverlay *overlay, int frame, SsPlacement *placement)
{
    const SsSource *decoded = ss_scene_decoded(work->scene);
    const bool is_solved = ss_scene_cameras(work->scene) != NULL;
    const SsWindow take =
        is_solved ? ss_source_take(work, decoded, frame) : (SsWindow){0, decoded->frames - 1};
    const int nearest = ss_pin_nearest(overlay->pin, frame, take);
    if (nearest < 0) {
        return false;
    }
    *placement = (SsPlacement){overlay->surface, .lens = ss_overlay_lens(work, frame), .take = take};
    const SsPinKey key = placement->surface.key = overlay->pin->keys[nearest];
    if (!is_solved) {
        place_unsolved(work, placement);
        return true;
    }
    if (!follow(work, overlay, &placement->surface, frame, &placement->footing, &placement->tracked)) {
        return false;
    }
    const int beyond = key.frame == frame ? -1
                                          : ss_pin_nearest(overlay->pin, frame,
                                                           key.frame < frame ? (SsWindow){frame, take.last}
                                                                             : (SsWindow){take.first, frame});
    if (beyond < 0) {
        return true;
    }
    SsSurface other = overlay->surface;
    SsTrackedSurface tracked;
    other.key = overlay->pin->keys[beyond];
    if (!follow(work, overlay, &other, frame, &(SsFooting){0}, &tracked)) {
        return false;
    }
    /* One that has lost its way has no say. */
    const float share = placement->tracked.is_lost == tracked.is_lost
                            ? ss_ease((float)(frame - key.frame) / (float)(other.key.frame - key.frame), 0, 1)
                            : (float)placement->tracked.is_lost;
    placement->tracked.pose = ss_homography_between(placement->tracked.pose, tracked.pose, (double)share);
    placement->tracked.is_lost &= tracked.is_lost;
    return true;
}
