#include "engine/surfaces/overlay.h"

#include "engine/depth/depth.h"
#include "engine/gather/grain.h"
#include "engine/layers/layer.h"
#include "engine/movers/mover_depth.h"
#include "engine/subjects/matte.h"
#include "engine/surfaces/look.h"
#include "engine/surfaces/passers.h"
#include "engine/surfaces/placement.h"

/* A power of two. With fewer, a steep slant blurs and a fast pan shows copies. */
#define MOST_TAPS 16
/* A matte is a little thin where a layer has the colour of its ground, and artwork would show through. */
#define MATTE_GAIN 1.25F
/* Depth has no finer edges to give. */
#define DEPTH_PIXELS 420000

static const SsBounds whole = {0, 0, 1, 1};

static SsOverlayState state_of(const SsPlacement *placement)
{
    return placement->tracked.is_lost ? SS_OVERLAY_LOST : SS_OVERLAY_PLACED;
}

SsOverlayState ss_overlay_corners(SsWork *work, const SsOverlay *overlay, int frame, SsPoint corners[4])
{
    SsPlacement placement;
    if (!ss_overlay_place(work, overlay, frame, &placement)) {
        return SS_OVERLAY_ABSENT;
    }
    bool is_in_front = true;
    for (int i = 0; i < 4; i++) {
        const SsSighting seen =
            ss_pose_sighting(&placement.tracked.pose, &placement.lens, ss_square_corner(i));
        corners[i] = (SsPoint){seen.x, seen.y};
        is_in_front &= seen.in_front != 0;
    }
    return is_in_front ? state_of(&placement) : SS_OVERLAY_ABSENT;
}

static SsLens lens_at(const SsPlacement *placement, SsSize size)
{
    return ss_camera_resized((SsCamera){placement->lens}, size).lens;
}

/* From rays to the pixels of an image that covers a part of the surface. */
static void map_onto(SsHomography pose, SsBounds part, SsSize size, float from_ray[9])
{
    const SsHomography to_shares = ss_matrix_inverse(ss_matrix_times(pose, ss_homography_to_bounds(part)));
    ss_matrix_to_floats(ss_matrix_times(ss_homography_to_bounds(ss_bounds_of_size(size)), to_shares),
                        from_ray);
}

/* The first key of the take sets the shape, so that a correction does not change it. */
static SsSurface first_surface(const SsOverlay *overlay, const SsPlacement *placement)
{
    SsSurface first = overlay->surface;
    first.key = overlay->pin->keys[ss_pin_nearest(overlay->pin, placement->take.first, placement->take)];
    return first;
}

/* Of the surface, that the artwork covers. What stands upright keeps its feet on the ground. */
static SsBounds part_covered(SsWork *work, const SsOverlay *overlay, const SsPlacement *placement)
{
    const SsSurface first = first_surface(overlay, placement);
    SsFooting footing = placement->footing;
    if (!overlay->keeps_aspect ||
        (ss_scene_cameras(work->scene) && !ss_surface_footing(work, &first, &footing))) {
        return whole;
    }
    const float wider = overlay->surface.aspect / ss_pose_aspect(&footing.pose);
    const SsPoint spare = {1 - fminf(wider, 1), 1 - fminf(1 / wider, 1)};
    const float top = overlay->surface.placing == SS_PLACING_UPRIGHT ? spare.y : spare.y / 2;
    return (SsBounds){spare.x / 2, top, 1 - spare.x / 2, 1 - spare.y + top};
}

/* Adds the levels that it makes to `held`. */
static SsPinnedArtwork pin_artwork(const SsOverlay *overlay, const SsPlacement *placement, SsBounds part,
                                   SsSize size, GPtrArray *held)
{
    SsPinnedArtwork pinned = {{overlay->artwork->plane}, 1, lens_at(placement, size)};
    map_onto(placement->tracked.pose, part, ss_image_size(overlay->artwork), pinned.from_ray);
    for (const SsImage *level = overlay->artwork;
         pinned.count < SS_ARTWORK_LEVELS && MAX(level->plane.width, level->plane.height) > 4;) {
        SsImage *half = ss_floats_halved(level, 0);
        g_ptr_array_add(held, half);
        pinned.levels[pinned.count++] = (level = half)->plane;
    }
    return pinned;
}

/* As the shutter closes. Its speed is that between the frames on either side. */
static SsHomography pose_later(SsWork *work, const SsOverlay *overlay, const SsPlacement *placement,
                               int frame)
{
    const SsHomography pose = placement->tracked.pose;
    const float shutter = overlay->shutter < 0 ? ss_tracked_shutter(&placement->tracked) : overlay->shutter;
    const SsWindow round = {MAX(frame - 1, placement->take.first), MIN(frame + 1, placement->take.last)};
    SsPlacement ends[2];
    if (overlay->is_sketch || shutter <= 0 || round.first == round.last ||
        !ss_overlay_place(work, overlay, round.first, &ends[0]) ||
        !ss_overlay_place(work, overlay, round.last, &ends[1])) {
        return pose;
    }
    const SsHomography step = ss_matrix_times(ss_matrix_inverse(ends[0].tracked.pose), ends[1].tracked.pose);
    return ss_homography_between(pose, ss_matrix_times(pose, step),
                                 (double)shutter / 2 / (round.last - round.first));
}

/* Enough for the longest smear and the steepest slant among its corners. */
static int taps_for(const SsLayArtwork *job, SsBounds bounds)
{
    float most = 1;
    const SsPinnedArtwork *artwork = &job->artwork;
    for (int i = 0; i < 5; i++) {
        const SsPoint corner = i < 4 ? ss_square_corner(i) : (SsPoint){0.5F, 0.5F};
        const SsPoint at = {ss_mix(bounds.left, bounds.right, corner.x),
                            ss_mix(bounds.top, bounds.bottom, corner.y)};
        const SsVector here = ss_surface_under(artwork->from_ray, ss_lens_ray(&artwork->lens, at.x, at.y));
        const SsVector later = ss_surface_under(job->from_ray_later, ss_lens_ray(&artwork->lens, at.x, at.y));
        const SsVector right =
            ss_surface_under(artwork->from_ray, ss_lens_ray(&artwork->lens, at.x + 1, at.y));
        const SsVector below =
            ss_surface_under(artwork->from_ray, ss_lens_ray(&artwork->lens, at.x, at.y + 1));
        const float length =
            fmaxf(hypotf(right.x - here.x, right.y - here.y), hypotf(below.x - here.x, below.y - here.y)) +
            1e-6F;
        const float width = fmaxf(
            fabsf((right.x - here.x) * (below.y - here.y) - (right.y - here.y) * (below.x - here.x)) / length,
            1);
        most = fmaxf(most, fmaxf(length / width, 2 * hypotf(later.x - here.x, later.y - here.y) / length));
    }
    int taps = 1;
    while (1.3F * (float)taps < most && taps < MOST_TAPS) {
        taps *= 2;
    }
    return taps;
}

/* Light is measured against the nearest key, and that key's against the first. */
static void relate_to_first_key(SsWork *work, const SsOverlay *overlay, const SsPlacement *placement,
                                const SsSource *input, SsGrid *look)
{
    const SsSurface first = first_surface(overlay, placement);
    g_autoptr(SsGrid) reference =
        first.key.frame != placement->surface.key.frame ? ss_surface_reference(work, &first, input) : NULL;
    if (!reference) {
        return;
    }
    g_autoptr(SsGrid) view = ss_view_of(work, input, placement->surface.key.frame, &placement->footing.pose,
                                        (SsViewPlan){reference->size, reference->area});
    float gains[3];
    ss_views_gains(reference, view, gains);
    SS_EACH_CHANNEL (c) {
        for (int i = 0; i < ss_grid_cells(look); i++) {
            ss_grid_layer(look, SS_LOOK_GAIN + c)[i] *= gains[c];
        }
    }
}

static SsImage *look_on(SsWork *work, const SsOverlay *overlay, const SsPlacement *placement,
                        const SsSource *input, int frame, const GArray *passers)
{
    const SsSurface *surface = &placement->surface;
    const SsHomography *pose = &placement->tracked.pose;
    g_autoptr(SsGrid) reference = ss_surface_reference(work, surface, input);
    if (!reference) {
        return NULL;
    }
    const bool suspects = overlay->hiding == SS_HIDING_ALL && !placement->tracked.is_lost;
    const SsPoint own = ss_homography_apply(&placement->tracked.own_step, (SsPoint){0, 0});
    g_autoptr(SsGrid) view = ss_view_of(work, input, frame, pose, placement->footing.view);
    g_autoptr(SsGrid) passing = ss_passers_in_view(work, surface, frame, pose, view, passers, false);
    /* A surface that moves by itself is not where its plane was. */
    g_autoptr(SsGrid) nearer =
        suspects && placement->tracked.is_disturbed && own.x == 0 && own.y == 0
            ? ss_scenery_before(work, frame, ss_footing_plane_in(work, surface, &placement->footing, frame),
                                pose, view)
            : NULL;
    ss_view_hold_out(view, passing);
    g_autoptr(SsGrid) look = ss_look_of((SsLookInput){reference, view, passing, nearer, suspects});
    relate_to_first_key(work, overlay, placement, input, look);
    return ss_grid_to_image(look, work->device);
}

/* NULL if none is in front. */
static SsImage *mattes_in_front(SsWork *work, const SsPlacement *placement, const GArray *passers, int frame,
                                const SsPinnedArtwork *artwork)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    SsImage *all = NULL;
    for (guint i = 0; passers && i < passers->len; i++) {
        const SsPasser *passer = &g_array_index(passers, SsPasser, i);
        const SsBounds body = passer->outline->info.bounds;
        const SsVector ray =
            ss_lens_ray(&placement->lens, (body.left + body.right) / 2, (body.top + body.bottom) / 2);
        g_autoptr(SsImage) matte =
            placement->surface.placing != SS_PLACING_UPRIGHT ||
                    ss_mover_inverse_depth(work, &footage, placement->surface.cast, passer->mover, frame) >
                        ss_artwork_inverse_depth(artwork, ray)
                ? ss_outline_matte(work, passer->outline, (SsSize){artwork->lens.width, artwork->lens.height})
                : NULL;
        if (matte) {
            ss_image_replace(&all, ss_masks_united(all, matte, MATTE_GAIN));
        }
    }
    return all;
}

static SsImage *scenery_depth(SsWork *work, const SsPlacement *placement, const SsSource *input, int frame)
{
    g_autoptr(SsImage) guide = ss_source_thumbnail(work, input, frame, DEPTH_PIXELS);
    g_autoptr(GArray) bodies =
        guide ? ss_bodies_on(work, placement->surface.cast, frame, ss_image_size(guide)) : NULL;
    return bodies ? ss_scenery_behind_movers(work, input, placement->surface.cast, bodies, guide, frame)
                  : NULL;
}

static SsPlane hold(GPtrArray *held, SsImage *image)
{
    g_ptr_array_add(held, image);
    return ss_plane_of(image);
}

static void set_depth(SsWork *work, const SsPlacement *placement, int frame, SsPinnedArtwork *artwork)
{
    const SsScenePlane plane = ss_footing_plane_in(work, &placement->surface, &placement->footing, frame);
    memcpy(artwork->inverse_depth, plane.of_ray, sizeof plane.of_ray);
}

/* All that a sketch does without. */
static void fit_to_scene(SsWork *work, const SsOverlay *overlay, const SsPlacement *placement,
                         const SsSource *input, SsLayArtwork *job, GPtrArray *held)
{
    const SsSurface *surface = &placement->surface;
    const int frame = job->frame;
    const bool hides = overlay->hiding != SS_HIDING_NONE;
    g_autoptr(GArray) passers = hides && placement->tracked.is_disturbed
                                    ? ss_passers_on(work, surface, frame, &placement->tracked.pose, false)
                                    : NULL;
    set_depth(work, placement, frame, &job->artwork);
    job->layers = hold(held, mattes_in_front(work, placement, passers, frame, &job->artwork));
    job->limit =
        hold(held, surface->regions->len > 0 ? ss_regions_mask(work, input, surface->regions, frame) : NULL);
    job->grain = overlay->grain > 0 ? overlay->grain * ss_grain_sigma(work, input, frame) : 0;
    if (surface->placing == SS_PLACING_SURFACE) {
        job->look = hold(held, look_on(work, overlay, placement, input, frame, passers));
        map_onto(placement->tracked.pose, placement->footing.view.area, placement->footing.view.size,
                 job->look_from_ray);
    } else if (surface->placing == SS_PLACING_UPRIGHT && overlay->hiding == SS_HIDING_ALL) {
        job->scenery_depth = hold(held, scenery_depth(work, placement, input, frame));
    }
}

SsOverlayState ss_overlay_draw(SsWork *work, const SsOverlay *overlay, const SsSource *input, int frame,
                               SsFrame **picture)
{
    SsPlacement placement;
    if (!*picture || !ss_overlay_place(work, overlay, frame, &placement)) {
        return SS_OVERLAY_ABSENT;
    }
    const SsLens lens = lens_at(&placement, input->size);
    const SsBounds part = part_covered(work, overlay, &placement);
    const SsHomography later = pose_later(work, overlay, &placement, frame);
    const SsHomography earlier = ss_homography_between(placement.tracked.pose, later, -1);
    const SsBounds bounds =
        ss_bounds_united(ss_pose_bounds(&earlier, &lens, part), ss_pose_bounds(&later, &lens, part));
    if (ss_bounds_are_empty(bounds)) {
        return SS_OVERLAY_PLACED;
    }
    const float width = hypotf(1, overlay->softness * (float)lens.width / (float)placement.lens.width);
    g_autoptr(GPtrArray) held = ss_image_list_new();
    const SsArea area = ss_area_round(ss_bounds_grown(bounds, width), input->size);
    g_autoptr(SsImage) under = ss_frame_picture(*picture, area);
    g_autoptr(SsImage) patch = ss_picture_in(work->device, input->size, area, under->levels);
    SsLayArtwork job = {ss_picture_of(under),
                        ss_picture_of(patch),
                        work->light_table->plane.data,
                        pin_artwork(overlay, &placement, part, input->size, held),
                        .width = width,
                        .opacity = overlay->opacity,
                        .light = overlay->light,
                        .texture = overlay->texture,
                        .frame = frame};
    map_onto(later, part, ss_image_size(overlay->artwork), job.from_ray_later);
    job.taps = taps_for(&job, bounds);
    if (!overlay->is_sketch) {
        fit_to_scene(work, overlay, &placement, input, &job, held);
    }
    ss_device_launch(work->device, SS_KERNEL_ID_SsLayArtwork, &job, area);
    g_autoptr(SsFrame) before = *picture;
    *picture = ss_frame_patched(before, patch);
    return state_of(&placement);
}

SsImage *ss_overlay_depth(SsWork *work, const SsOverlay *overlay, const SsSource *input, int frame)
{
    g_autoptr(SsImage) filmed = ss_source_depth(work, input, frame);
    SsPlacement placement;
    if (!filmed || overlay->surface.placing != SS_PLACING_UPRIGHT ||
        !ss_overlay_place(work, overlay, frame, &placement)) {
        return g_steal_pointer(&filmed);
    }
    const SsSize size =
        filmed->plane.width > 1 ? ss_image_size(filmed) : ss_size_within(input->size, DEPTH_PIXELS);
    const SsBounds part = part_covered(work, overlay, &placement);
    g_autoptr(GPtrArray) held = ss_image_list_new();
    SsImage *depth = ss_floats_new(work->device, size, filmed->plane.layers);
    SsLayArtworkDepth job = {depth->plane, pin_artwork(overlay, &placement, part, size, held)};
    job.width = (float)overlay->artwork->plane.width / ss_bounds_width(part) /
                ss_pose_extent(&placement.tracked.pose, &job.artwork.lens).x;
    set_depth(work, &placement, frame, &job.artwork);
    SS_LAUNCH_OVER(work->device, SsStretch, size, .from = filmed->plane, .to = depth->plane);
    ss_device_launch(work->device, SS_KERNEL_ID_SsLayArtworkDepth, &job, ss_area_of(size));
    return depth;
}
