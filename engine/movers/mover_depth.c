#include "engine/movers/mover_depth.h"

#include "engine/depth/depth.h"
#include "engine/depth/sweep.h"
#include "engine/frames/crop.h"
#include "engine/subjects/follow.h"
#include "engine/subjects/matte.h"

/* In frames: how far footings are compared, and over how many its size and its distance are smoothed. */
#define REACH 20
#define SIZE_SIGMA 3.0F
#define FOOTING_SIGMA 12.0F
/* A footing that puts it this share farther away than the others do is a jump. */
#define AIRBORNE 0.06F
/* A body's depth from front to middle, as a share of its half width. */
#define ROUNDNESS 0.6F
/* Of the width: how far past its edge a mover spoils the measured depth. */
#define SPOILT 0.02F

/* What one frame says of a mover. */
typedef struct {
    float size;     /* 0 if it is lost */
    float ground;   /* the inverse depth under its lowest point */
    float behind;   /* and round its upper half */
    float is_whole; /* 0 where the picture's edge cuts it */
} Footing;

typedef struct {
    const SsSource *input;
    const SsCast *cast;
    SsMover mover;
    int frame;
} Request;

static guint64 key_of(const SsSource *input, const SsCast *cast)
{
    return input->key + ss_cast_hash(cast);
}

/* The ground just under a mover is spoilt, so a plane is fitted to what lies in front of it and beside its
 * feet. */
static void survey_ground(const SsGrid *depth, const SsOutline *outline, Footing *footing)
{
    const SsBounds bounds = outline->info.bounds;
    const float side = fmaxf(ss_bounds_side(bounds), 0.06F * ss_bounds_width(depth->area));
    const SsBounds area = ss_bounds_within(ss_bounds_grown(bounds, 0.5F * side), depth->area);
    g_autoptr(SsGrid) weights = ss_grid_new(ss_bounds_cells(area, 1600, 1), 1, area);
    g_autoptr(SsGrid) around = ss_grid_resampled(depth, SS_DEPTH_INVERSE, weights, 0);
    g_autoptr(GArray) upper = g_array_new(FALSE, FALSE, sizeof(float));
    SsPoint foot = {0, 0};
    SS_EACH_CELL (weights, x, y) {
        const SsPoint here = ss_grid_position(weights, x, y);
        const bool is_beside = !ss_bounds_hold(ss_bounds_grown(bounds, 0.08F * side), here);
        const float below = (here.y - bounds.bottom) / side;
        *ss_grid_at(weights, 0, x, y) =
            is_beside && below > -0.08F ? 1 / (1 + ss_square(below / 0.25F)) : 1e-5F;
        g_array_append_vals(upper, ss_grid_at(around, 0, x, y),
                            is_beside && here.y < (bounds.top + bounds.bottom) / 2);
        foot = ss_grid_sample_or(outline->coverage, here, 0) > 0.5F ? here : foot;
    }
    foot =
        (SsPoint){foot.y > 0 ? (foot.x + (bounds.left + bounds.right) / 2) / 2 : bounds.left, bounds.bottom};
    const float usual = ss_grid_sample(depth, SS_DEPTH_INVERSE, (SsPoint){foot.x, foot.y + 0.2F * side});
    footing->ground =
        fmaxf(ss_slope_at(ss_grid_fit_slope(around, 0, weights, 0.03F * usual + 1e-6F), foot), 1 / SS_FAR);
    footing->behind = ss_percentile((float *)upper->data, upper->len, 0.5);
}

static SsRecord *make_footing(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    g_autoptr(SsOutline) outline =
        ss_subject_outline_in(work, given->mover.subject, given->mover.span, given->frame);
    g_autoptr(SsImage) scenery =
        outline ? ss_scenery_depth(work, given->input, given->cast, given->frame) : NULL;
    Footing footing = {0};
    if (scenery && !ss_outline_is_lost(&outline->info)) {
        const SsBounds picture = ss_work_picture_bounds(work);
        const SsBounds reach = ss_bounds_grown(outline->info.bounds, 3);
        g_autoptr(SsGrid) depth = ss_grid_from_image(scenery, picture);
        footing.size = sqrtf(ss_grid_area_above(outline->coverage, 0.5F)) /
                       ss_source_solved(work, given->input, given->frame).camera.lens.focal_x;
        footing.is_whole = ss_bounds_hold(picture, (SsPoint){reach.left, reach.top}) &&
                           ss_bounds_hold(picture, (SsPoint){reach.right, reach.bottom});
        survey_ground(depth, outline, &footing);
        if (ss_scene_given(work->scene)->depth_files) {
            footing.ground = footing.behind =
                ss_grid_sample(depth, SS_DEPTH_INVERSE, ss_grid_deepest_point(outline->coverage, 0.5F, NULL));
        }
    }
    return SS_RECORD_OF(footing);
}

static Footing footing_on(SsWork *work, Request request, int frame)
{
    request.frame = frame;
    Footing footing = {0};
    SS_RECORD_TAKE(
        ss_cached(work, make_footing,
                  (SsRequest){.frame = frame,
                              .key = ss_hash_bytes(key_of(request.input, request.cast),
                                                   &(guint64){ss_subject_name(request.mover.subject)},
                                                   sizeof(guint64)),
                              .user = &request,
                              .keeping = SS_KEEP_ON_DISK}),
        footing);
    return footing;
}

static float bell(int distance, float sigma)
{
    return expf(-0.5F * ss_square((float)distance / sigma));
}

/* Its size on one of the footings' frames, as a line through the logarithms of those near it. Frames that
 * show only a part of it hardly count. */
static float smooth_size(const Footing *footings, int count, int place)
{
    float sums[5] = {1e-20F};
    for (int i = 0; i < count; i++) {
        const float weight =
            footings[i].size > 0 ? (footings[i].is_whole + 1e-3F) * (bell(i - place, SIZE_SIGMA) + 1e-4F) : 0;
        const float away = (float)(i - place);
        const float logarithm = logf(footings[i].size + 1e-9F);
        const float terms[5] = {1, away, away * away, logarithm, away * logarithm};
        for (int k = 0; k < 5; k++) {
            sums[k] += weight * terms[k];
        }
    }
    const float mean = sums[1] / sums[0];
    const float slope =
        (sums[4] / sums[0] - mean * sums[3] / sums[0]) / (sums[2] / sums[0] - mean * mean + 2);
    return expf(sums[3] / sums[0] - slope * ss_clamp(mean, -SIZE_SIGMA, SIZE_SIGMA));
}

/* Inverse depth over size is the same on every frame where it touches the ground, and less while it jumps. */
static float from_footings(const Footing *footings, int count, int place)
{
    float ratios[2 * REACH + 1];
    float sorted[2 * REACH + 1];
    size_t seen = 0;
    for (int i = 0; i < count; i++) {
        ratios[i] = footings[i].size > 0 ? footings[i].ground / smooth_size(footings, count, i) : 0;
        sorted[seen] = ratios[i];
        seen += ratios[i] > 0;
    }
    const float grounded = ss_percentile(sorted, seen, 0.88);
    float sums[3] = {1e-20F};
    for (int i = 0; i < count && seen > 0; i++) {
        const float weight = ratios[i] > 0 ? bell(i - place, FOOTING_SIGMA) : 0;
        const float on_ground = weight / (1 + ss_square(ss_square((ratios[i] / grounded - 1) / AIRBORNE)));
        sums[0] += on_ground;
        sums[1] += on_ground * ratios[i];
    }
    float weights = 1e-20F;
    for (int i = 0; i < count; i++) {
        const float weight = footings[i].size > 0 ? bell(i - place, SIZE_SIGMA) + 1e-6F : 0;
        weights += weight;
        sums[2] += weight * footings[i].behind;
    }
    /* It is in front of what it hides. */
    return seen > 0
               ? fmaxf(sums[1] / sums[0] * smooth_size(footings, count, place), 1.02F * sums[2] / weights)
               : 0;
}

static SsRecord *make_distance(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    /* Each solve has a scale of its own. */
    const SsWindow shot = ss_source_shot(
        work, given->input, CLAMP(given->frame, given->mover.span.first, given->mover.span.last));
    const SsWindow span = {MAX(given->mover.span.first, shot.first), MIN(given->mover.span.last, shot.last)};
    const int drawn = CLAMP(given->mover.subject->hints->frame, span.first, span.last);
    float inverse_depth = 0;
    /* One that is out of sight stays where it was last seen. */
    for (int frame = CLAMP(given->frame, span.first, span.last);
         inverse_depth <= 0 && ss_work_continues(work); frame += CLAMP(drawn - frame, -REACH, REACH)) {
        Footing footings[2 * REACH + 1];
        const int first = MAX(MIN(frame - REACH, span.last - 2 * REACH), span.first);
        const int count = MIN(first + 2 * REACH, span.last) - first + 1;
        for (int i = 0; i < count; i++) {
            footings[i] = footing_on(work, *given, first + i);
        }
        inverse_depth = fmaxf(from_footings(footings, count, frame - first), frame == drawn ? 1 / SS_FAR : 0);
    }
    inverse_depth =
        fminf(inverse_depth, ss_scenery_nearest_focus(work, given->input, given->cast, given->frame));
    return SS_RECORD_OF(inverse_depth);
}

float ss_mover_inverse_depth(SsWork *work, const SsSource *input, const SsCast *cast, SsMover mover,
                             int frame)
{
    const guint64 hash =
        ss_hash_bytes(key_of(input, cast), &(guint64){ss_subject_name(mover.subject)}, sizeof(guint64));
    float inverse_depth = 1 / SS_FAR;
    SS_RECORD_TAKE(
        ss_cached(work, make_distance,
                  (SsRequest){.frame = frame, .key = hash, .user = &(Request){input, cast, mover, frame}}),
        inverse_depth);
    return inverse_depth;
}

float ss_largest_mover_inverse_depth(SsWork *work, const SsSource *input, const SsCast *cast, int frame)
{
    const SsMovers found = ss_movers_on(work, input, cast, frame);
    return found.count > 0 ? ss_mover_inverse_depth(work, input, cast, found.movers[0], frame) : 0;
}

static void clear_body(void *data)
{
    ss_outline_free(((SsBody *)data)->outline);
    ss_image_unref(((SsBody *)data)->matte);
}

static int farthest_first(const void *a, const void *b)
{
    return (((const SsBody *)a)->inverse_depth > ((const SsBody *)b)->inverse_depth) -
           (((const SsBody *)a)->inverse_depth < ((const SsBody *)b)->inverse_depth);
}

GArray *ss_bodies_new(void)
{
    GArray *bodies = g_array_new(FALSE, FALSE, sizeof(SsBody));
    g_array_set_clear_func(bodies, clear_body);
    return bodies;
}

void ss_bodies_sort(GArray *bodies)
{
    g_array_sort(bodies, farthest_first);
}

static GArray *bodies_of(SsWork *work, const SsSource *input, const SsCast *cast, int frame, SsSize size)
{
    const SsMovers found = ss_movers_on(work, input, cast, frame);
    GArray *bodies = ss_bodies_new();
    for (int i = 0; i < found.count; i++) {
        g_autoptr(SsOutline) outline =
            ss_subject_outline_in(work, found.movers[i].subject, found.movers[i].span, frame);
        SsImage *matte =
            outline && !ss_outline_is_lost(&outline->info) ? ss_outline_matte(work, outline, size) : NULL;
        if (matte) {
            const SsBody body = {g_steal_pointer(&outline), matte,
                                 ss_mover_inverse_depth(work, input, cast, found.movers[i], frame)};
            g_array_append_val(bodies, body);
        }
    }
    ss_bodies_sort(bodies);
    return bodies;
}

GArray *ss_bodies_on(SsWork *work, const SsCast *cast, int frame, SsSize size)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    return bodies_of(work, &footage, cast, frame, size);
}

static void place(SsWork *work, SsImage *depth, const SsBody *body, float focal)
{
    g_autoptr(SsGrid) surface = ss_grid_signed_distance(body->outline->coverage, 0.5F);
    float thickest = 1;
    for (int i = 0; i < ss_grid_cells(surface); i++) {
        thickest = fmaxf(thickest, surface->values[i]);
    }
    const float bulge = ROUNDNESS * thickest * ss_grid_step(surface) / focal;
    for (int i = 0; i < ss_grid_cells(surface); i++) {
        const float height = sqrtf(1 - ss_square(1 - ss_clamp(surface->values[i] / thickest, 0, 1)));
        surface->values[i] = body->inverse_depth * (1 + fminf(bulge, 0.05F) * (height - 0.5F));
    }
    const SsBounds picture = ss_work_picture_bounds(work);
    const SsPoint scale = {(float)depth->plane.width / picture.right,
                           (float)depth->plane.height / picture.bottom};
    g_autoptr(SsImage) cells = ss_grid_to_image(surface, work->device);
    SS_LAUNCH_IN(work->device, SsPlaceMover, body->matte->plane.area, .depth = depth->plane,
                 .matte = body->matte->plane, .body = cells->plane, .left = surface->area.left * scale.x,
                 .top = surface->area.top * scale.y,
                 .cells_x = (float)surface->size.width / (ss_bounds_width(surface->area) * scale.x),
                 .cells_y = (float)surface->size.height / (ss_bounds_height(surface->area) * scale.y));
}

void ss_bodies_place(SsWork *work, const GArray *bodies, SsImage *depth, float focal)
{
    for (guint i = 0; i < bodies->len; i++) {
        place(work, depth, &g_array_index(bodies, SsBody, i), focal);
    }
}

static SsImage *cleared(SsImage *scenery, const GArray *bodies)
{
    SsDevice *device = scenery->device;
    const SsSize size = ss_image_size(scenery);
    g_autoptr(SsImage) spoilt = ss_floats_filled(device, size, 1, 0);
    for (guint i = 0; i < bodies->len; i++) {
        g_autoptr(SsImage) matte = ss_floats_resized(g_array_index(bodies, SsBody, i).matte, size);
        SS_LAUNCH_OVER(device, SsMaskUnite, size, .mask = spoilt->plane, .part = matte->plane, .gain = 1,
                       .inverted = false);
    }
    ss_image_replace(&spoilt, ss_floats_dilated(spoilt, SPOILT * (float)size.width));
    g_autoptr(SsImage) weighted = ss_floats_new(device, size, SS_DEPTH_LAYERS + 1);
    SS_LAUNCH_OVER(device, SsClearMovers, size, .depth = scenery->plane, .spoilt = spoilt->plane,
                   .weighted = weighted->plane);
    return ss_floats_without_holes(weighted);
}

SsImage *ss_depth_behind_movers(SsWork *work, const SsSource *input, const GArray *bodies, int frame)
{
    g_autoptr(SsImage) depth = ss_source_depth(work, input, frame);
    return depth && bodies->len > 0 ? cleared(depth, bodies) : g_steal_pointer(&depth);
}

SsImage *ss_scenery_behind_movers(SsWork *work, const SsSource *input, const SsCast *cast,
                                  const GArray *bodies, SsImage *picture, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSource *basis = cast ? &footage : input;
    const float trust = ss_scenery_trust(work, basis, cast, frame);
    g_autoptr(SsImage) scenery =
        trust >= 1 ? ss_source_depth(work, input, frame) : ss_scenery_depth(work, basis, cast, frame);
    if (!scenery || trust <= 0) {
        return g_steal_pointer(&scenery);
    }
    if (bodies->len > 0) {
        ss_image_replace(&scenery, cleared(scenery, bodies));
    }
    return ss_depth_for_picture(scenery, picture);
}

static SsImage *make_depth(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    const int frame = given->frame;
    const SsSize size = given->input->size;
    g_autoptr(GArray) bodies = given->cast ? ss_bodies_on(work, given->cast, frame, size)
                                           : bodies_of(work, given->input, NULL, frame, size);
    g_autoptr(SsImage) picture = ss_source_picture(work, given->input, frame);
    g_autoptr(SsImage) scenery =
        picture ? ss_scenery_behind_movers(work, given->input, given->cast, bodies, picture, frame) : NULL;
    if (!scenery) {
        return NULL;
    }
    SsImage *depth = ss_floats_new(work->device, size, scenery->plane.layers);
    SS_LAUNCH_OVER(work->device, SsStretch, size, .from = scenery->plane, .to = depth->plane);
    ss_bodies_place(work, bodies, depth, ss_source_solved(work, given->input, frame).camera.lens.focal_x);
    return depth;
}

SsImage *ss_depth_with_movers(SsWork *work, const SsSource *input, const SsCast *cast, int frame)
{
    /* A sensor or a network has measured the movers too. */
    if (ss_scene_given(work->scene)->depth_files &&
        ss_solved_frame_has_depth(ss_source_solved(work, input, frame))) {
        return ss_source_pixel_depth(work, input, frame);
    }
    return ss_cached_image(work, make_depth,
                           (SsRequest){.frame = frame,
                                       .key = key_of(input, cast),
                                       .user = &(Request){input, cast, .frame = frame}});
}

SsImage *ss_movers_alone(SsWork *work, const SsSource *input, int frame, SsSize size)
{
    g_autoptr(GArray) bodies = ss_solved_frame_has_depth(ss_source_solved(work, input, frame))
                                   ? bodies_of(work, input, NULL, frame, size)
                                   : NULL;
    g_autoptr(SsImage) depth = ss_floats_filled(work->device, size, SS_DEPTH_LAYERS, 0);
    if (bodies) {
        ss_bodies_place(work, bodies, depth, ss_source_solved(work, input, frame).camera.lens.focal_x);
    }
    return ss_work_continues(work) ? g_steal_pointer(&depth) : NULL;
}

static SsImage *depth_with_movers(SsWork *work, const SsSource *source, int frame)
{
    const SsSource small = ss_source_shrunk(source->input, SS_SWEEP_PIXELS);
    return ss_depth_with_movers(work, &small, NULL, frame);
}

SsSource ss_source_with_movers(const SsSource *input)
{
    static const SsSourceType type = {.depth = depth_with_movers};
    return ss_source_derived(input, &type, "movers");
}
