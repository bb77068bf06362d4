#include "engine/surfaces/tracking.h"

#include "engine/depth/depth.h"
#include "engine/frames/relay.h"
#include "engine/movers/blobs.h"
#include "engine/surfaces/key.h"
#include "engine/surfaces/matching.h"
#include "engine/surfaces/passers.h"

/* In a view's cells: how far a step may be from its prediction, and the frame before from the truth. The last
 * grows for each frame that cannot be matched to the pinned one. */
#define STEP_SLACK 10.0F
#define LEAST_SLACK 2.0F
#define SLACK_A_FRAME 0.7F
#define MOST_SLACK 24.0F
/* Of a view's detail: with less in agreement, two views have not matched. */
#define LEAST_AGREEING 0.2F
#define FEWEST_CLASHES 2
/* Of a view: more that moves or is nearer, on the pinned frame, hides something. */
#define MOST_DISTURBED 0.01F
/* In cells a frame. Less of its own is noise, and is not carried on. */
#define LEAST_OWN_SPEED 0.7F
#define OWN_STEP_KEPT 0.9
#define CLEARLY_LIKER 0.15F
/* A guess at the shutter, and its weight in squared cells a frame. */
#define USUAL_SHUTTER 0.25F
#define USUAL_WEIGHT 40.0F

static const SsPoint middle = {0.5F, 0.5F};

static float mean_of(const SsGrid *grid)
{
    return grid ? ss_grid_area_above(grid, 0.5F) / ss_square(ss_bounds_side(grid->area)) : 0;
}

static SsRecord *make_reference(SsWork *work, SsRequest request)
{
    const SsSurface *surface = request.user;
    const int frame = surface->key.frame;
    const bool as_filmed = request.source == ss_scene_decoded(work->scene);
    SsFooting footing;
    SsTrackedSurface tracked;
    if (!ss_surface_footing(work, surface, &footing) || !ss_surface_track(work, surface, frame, &tracked)) {
        return NULL;
    }
    SsGrid *view = ss_view_of(work, request.source, frame, &footing.pose, footing.view);
    g_autoptr(GArray) passers =
        tracked.is_disturbed ? ss_passers_on(work, surface, frame, &footing.pose, as_filmed) : NULL;
    g_autoptr(SsGrid) passing =
        ss_passers_in_view(work, surface, frame, &footing.pose, view, passers, as_filmed);
    g_autoptr(SsGrid) nearer = ss_scenery_before(work, frame, footing.plane, &footing.pose, view);
    ss_view_hold_out(view, passing);
    ss_view_hold_out(view, nearer);
    return ss_record_of_grid(view);
}

SsGrid *ss_surface_reference(SsWork *work, const SsSurface *surface, const SsSource *source)
{
    return ss_grid_from_record(ss_cached(
        work, make_reference, (SsRequest){source, .key = ss_surface_hash(surface), .user = surface}));
}

static SsTrackedSurface start(SsWork *work, const SsSurface *surface, const SsFooting *footing)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const int frame = surface->key.frame;
    const SsLens lens = ss_source_camera(work, &footage, frame).lens;
    const SsBounds bounds = ss_pose_bounds(&footing->pose, &lens, (SsBounds){0, 0, 1, 1});
    g_autoptr(SsGrid) cells = ss_grid_new(footing->view.size, 1, (SsBounds){0, 0, 1, 1});
    g_autoptr(SsGrid) nearer = ss_scenery_before(work, frame, footing->plane, &footing->pose, cells);
    return (SsTrackedSurface){footing->pose, SS_IDENTITY, LEAST_SLACK, -1,
                              .is_disturbed =
                                  mean_of(nearer) > MOST_DISTURBED ||
                                  (!ss_bounds_are_empty(bounds) &&
                                   ss_share_moving(work, &footage, frame, bounds) > MOST_DISTURBED)};
}

typedef struct {
    const SsSurface *surface;
    SsFooting footing;
    const SsTrackedSurface *before;
    int from, to;
    SsGrid *reference;
    SsColourKey key;
    SsTexture earlier;
    SsGrid *passing; /* on the view's cells; may be NULL */
} Step;

static void clear_step(Step *step)
{
    g_free(step->reference);
    g_free(step->passing);
    ss_texture_clear(&step->earlier);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Step, clear_step)

static SsTexture texture_at(SsWork *work, const Step *step, int frame, const SsHomography *pose)
{
    g_autoptr(SsGrid) view = ss_view_of(work, ss_scene_decoded(work->scene), frame, pose, step->footing.view);
    ss_view_hold_out(view, step->passing);
    if (view) {
        ss_view_apply_key(view, step->key);
    }
    return ss_texture_of(view);
}

/* How far a warp takes the middle, in a view's cells. */
static SsPoint shift_of(const Step *step, SsHomography warp)
{
    const SsViewPlan plan = step->footing.view;
    const SsPoint moved = ss_homography_apply(&warp, middle);
    return (SsPoint){
        ss_clamp(moved.x - middle.x, -1, 1) * (float)plan.size.width / ss_bounds_width(plan.area),
        ss_clamp(moved.y - middle.y, -1, 1) * (float)plan.size.height / ss_bounds_height(plan.area)};
}

static bool has_matched(SsMatch match)
{
    return match.agreeing > LEAST_AGREEING * match.textured && match.agreeing * match.seen > 0.01F;
}

/* A surface keeps any motion of its own. If that does not match, it may be one that the camera follows. */
static SsMatch follow_frame_before(SsWork *work, const Step *step, SsHomography *pose)
{
    g_auto(SsTexture) now = texture_at(work, step, step->to, pose);
    const SsMatch match = ss_textures_match(&step->earlier, &now, STEP_SLACK);
    if (match.agreeing < match.textured / 2) {
        g_auto(SsTexture) unmoved = texture_at(work, step, step->to, &step->before->pose);
        if (ss_textures_likeness(&step->earlier, &unmoved) >
            ss_textures_likeness(&step->earlier, &now) + CLEARLY_LIKER) {
            const SsMatch other = ss_textures_match(&step->earlier, &unmoved, STEP_SLACK);
            if (has_matched(other) && other.agreeing > match.agreeing) {
                *pose = ss_matrix_times(step->before->pose, other.warp);
                return other;
            }
        }
    }
    *pose = has_matched(match) ? ss_matrix_times(*pose, match.warp) : *pose;
    return match;
}

/* The pinned frame is smeared as this one is, or they would not match in a fast pan. */
static SsMatch follow_reference(SsWork *work, const Step *step, SsTrackedSurface *tracked)
{
    const SsPoint way = shift_of(step, ss_matrix_times(ss_matrix_inverse(step->before->pose), tracked->pose));
    const float speed = hypotf(way.x, way.y) + 1e-6F;
    g_auto(SsTexture) now = texture_at(work, step, step->to, &tracked->pose);
    g_auto(SsTexture) pinned = ss_texture_of(step->reference);
    const float smear = ss_textures_smear(&pinned, &now, (SsPoint){way.x / speed, way.y / speed}, speed);
    if (smear > 0) {
        g_autoptr(SsGrid) smeared =
            ss_view_smeared(step->reference, (SsPoint){way.x * smear / speed, way.y * smear / speed});
        ss_texture_clear(&pinned);
        pinned = ss_texture_of(smeared);
    }
    const SsMatch match = ss_textures_match(&pinned, &now, tracked->slack);
    tracked->first_speed = tracked->first_speed < 0 ? speed : tracked->first_speed;
    if (has_matched(match)) {
        const float faster =
            sqrtf(fmaxf(ss_square(speed) - ss_square(tracked->first_speed), 0)) * match.agreeing;
        tracked->pose = ss_matrix_times(tracked->pose, match.warp);
        tracked->smears += smear * faster * match.agreeing;
        tracked->speeds += faster * faster;
    }
    tracked->slack = has_matched(match) ? LEAST_SLACK : fminf(tracked->slack + SLACK_A_FRAME, MOST_SLACK);
    return match;
}

static SsTrackedSurface take_step(SsWork *work, Step *step, bool with_passers, int *clashes)
{
    SsTrackedSurface tracked = *step->before;
    const SsHomography predicted =
        ss_footing_carry(work, step->surface, &step->footing, tracked.pose, step->from, step->to);
    tracked.pose = ss_matrix_times(predicted, tracked.own_step);
    g_autoptr(GArray) passers =
        with_passers ? ss_passers_on(work, step->surface, step->to, &tracked.pose, true) : NULL;
    ss_grid_replace(&step->passing, ss_passers_in_view(work, step->surface, step->to, &tracked.pose,
                                                       step->reference, passers, true));
    const SsMatch near = follow_frame_before(work, step, &tracked.pose);
    const SsHomography own = ss_matrix_times(ss_matrix_inverse(predicted), tracked.pose);
    const SsPoint way = shift_of(step, own);
    tracked.own_step = hypotf(way.x, way.y) > LEAST_OWN_SPEED
                           ? ss_homography_between(SS_IDENTITY, own, OWN_STEP_KEPT)
                           : SS_IDENTITY;
    const SsMatch far = follow_reference(work, step, &tracked);
    tracked.is_lost = far.seen > 0.4F && far.textured > 0.2F && !has_matched(far) &&
                      (!has_matched(near) || tracked.slack >= MOST_SLACK);
    *clashes = far.clashes;
    return tracked;
}

static SsParents parents(SsWork *work G_GNUC_UNUSED, SsRequest request)
{
    const int key = ((const SsSurface *)request.user)->key.frame;
    SsParents found = {0};
    if (request.frame != key) {
        ss_parents_add(&found, request, request.frame + (request.frame < key ? 1 : -1));
    }
    return found;
}

/* Layers are looked for only once something has disturbed the surface. */
static SsRecord *make_tracked(SsWork *work, SsRequest request, SsRelayStep *relayed)
{
    g_auto(Step) step = {request.user, .to = request.frame};
    if (!ss_surface_footing(work, step.surface, &step.footing)) {
        return NULL;
    }
    if (relayed->parents.count == 0) {
        const SsTrackedSurface first = start(work, step.surface, &step.footing);
        return SS_RECORD_OF(first);
    }
    SsTrackedSurface at_key;
    step.before = (const SsTrackedSurface *)ss_relay_parent(work, relayed, 0)->data;
    step.from = relayed->parents.requests[0].frame;
    step.reference = ss_surface_reference(work, step.surface, ss_scene_decoded(work->scene));
    if (!step.reference || !ss_surface_track(work, step.surface, step.surface->key.frame, &at_key)) {
        return NULL;
    }
    step.key = ss_colour_key_of(step.reference);
    ss_view_apply_key(step.reference, step.key);
    step.earlier = texture_at(work, &step, step.from, &step.before->pose);
    int clashes = 0;
    SsTrackedSurface tracked = take_step(work, &step, step.before->is_disturbed, &clashes);
    if (!step.before->is_disturbed && clashes >= FEWEST_CLASHES) {
        tracked = take_step(work, &step, true, &(int){0});
    }
    tracked.is_disturbed = at_key.is_disturbed || clashes >= FEWEST_CLASHES ||
                           (step.before->is_disturbed && mean_of(step.passing) > 0);
    return SS_RECORD_OF(tracked);
}

static const SsRelay relay = {parents, make_tracked};

static SsRequest request_for(const SsSurface *surface, int frame)
{
    return (SsRequest){
        .frame = frame, .key = ss_surface_hash(surface), .user = surface, .keeping = SS_KEEP_ON_DISK};
}

bool ss_surface_track(SsWork *work, const SsSurface *surface, int frame, SsTrackedSurface *tracked)
{
    return SS_RECORD_TAKE(ss_relayed(work, &relay, request_for(surface, frame)), *tracked);
}

bool ss_surface_is_tracked(SsWork *work, const SsSurface *surface, int frame)
{
    return ss_cache_state(work->cache, ss_relay_key(&relay, request_for(surface, frame))) == SS_CACHE_READY;
}

float ss_tracked_shutter(const SsTrackedSurface *tracked)
{
    return fminf((tracked->smears + USUAL_SHUTTER * USUAL_WEIGHT) / (tracked->speeds + USUAL_WEIGHT), 1);
}
