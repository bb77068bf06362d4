#include "engine/effects/remove/background_plate.h"

#include "engine/depth/sweep.h"
#include "engine/frames/provenance.h"
#include "engine/gather/paper_filter.h"
#include "engine/gather/static_warp.h"
#include "engine/regions/mask.h"

#define PAPER_WINDOW 60
#define MEAN_SHIFT_STEPS 2
#define NEAR_FRAMES 40
#define MOST_CANDIDATES 30
/* Of the width: the ring round the hole on which the seam is measured. */
#define SEAM_RING 0.006F
/* A pixel is done once this many frames have seen it. */
#define ENOUGH_VIEWS 3.0F

static float margin_of(const SsStage *stage)
{
    bool has_box = false;
    for (guint i = 0; i < stage->effect->regions->len; i++) {
        has_box |= ((SsRegion *)g_ptr_array_index(stage->effect->regions, i))->kind <= SS_REGION_RECT;
    }
    return (float)ss_effect_value(stage->effect, SS_BACKGROUND_MARGIN, 0) * (has_box ? 3.0F : 1.0F) *
           (float)stage->output.size.width / 100;
}

/* 1 on everything that the regions touch, and on their margin. */
static SsImage *make_hole(SsWork *work, const SsStage *stage, int frame)
{
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, frame);
    if (!mask) {
        return NULL;
    }
    g_autoptr(SsImage) hole = ss_floats_filled(work->device, stage->output.size, 1, 0);
    SS_LAUNCH_OVER(work->device, SsMaskUnite, stage->output.size, hole->plane, mask->plane, 1000, false);
    return ss_floats_dilated(hole, margin_of(stage));
}

static SsImage *hole_of(SsWork *work, const SsStage *stage, int frame)
{
    return ss_stage_cached(work, stage, make_hole, frame);
}

static SsImage *make_small_hole(SsWork *work, const SsStage *stage, int frame)
{
    g_autoptr(SsImage) hole = hole_of(work, stage, frame);
    return hole ? ss_floats_resized(hole, ss_size_within(stage->output.size, SS_SWEEP_PIXELS)) : NULL;
}

/* Depth spills a little past an object's edge. */
static SsImage *make_depth_hole(SsWork *work, const SsStage *stage, int frame)
{
    g_autoptr(SsImage) small = ss_stage_cached(work, stage, make_small_hole, frame);
    return small ? ss_floats_dilated(small, 3) : NULL;
}

static SsImage *small_depth(SsWork *work, const SsSource *input, int frame, SsSize size)
{
    g_autoptr(SsImage) depth = ss_source_depth(work, input, frame);
    return depth ? ss_floats_resized(depth, size) : NULL;
}

static SsImage *make_depth(SsWork *work, const SsStage *stage, int frame)
{
    static const int distances[] = {-30, -18, -11, -6, 6, 11, 18, 30};
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    const SsSize size = ss_size_within(stage->output.size, SS_SWEEP_PIXELS);
    g_autoptr(SsImage) own = small_depth(work, stage->input, frame, size);
    if (solved->motion != SS_MOTION_MOVES) {
        return g_steal_pointer(&own);
    }
    g_autoptr(SsImage) offers = ss_floats_filled(work->device, size, G_N_ELEMENTS(distances), 0);
    for (int i = 0, previous = -1; i < offers->plane.layers; i++) {
        const int source = CLAMP(frame + distances[i], solved->shot_first, solved->shot_last);
        g_autoptr(SsImage) depth = source != previous ? small_depth(work, stage->input, source, size) : NULL;
        g_autoptr(SsImage) excluded = depth ? ss_stage_cached(work, stage, make_depth_hole, source) : NULL;
        if (excluded) {
            SS_LAUNCH_OVER(work->device, SsDepthScatter, size, depth->plane,
                           ss_work_views(work, size, source, frame), ss_plane_layers(offers->plane, i, 1),
                           excluded->plane);
        }
        previous = source;
    }
    g_autoptr(SsImage) hole = ss_stage_cached(work, stage, make_depth_hole, frame);
    if (!hole) {
        return NULL;
    }
    g_autoptr(SsImage) voted = ss_floats_new(work->device, size, SS_DEPTH_LAYERS + 1);
    SS_LAUNCH_OVER(work->device, SsDepthVote, size, offers->plane, own->plane, hole->plane, voted->plane);
    return ss_floats_without_holes(voted);
}

SsImage *ss_background_depth(SsWork *work, const SsStage *stage, int frame)
{
    return ss_stage_cached(work, stage, make_depth, frame);
}

/* How far the search has got, at a small size. */
typedef struct {
    int count;
    float *hole, *views;
} Coverage;

static void clear_coverage(Coverage *coverage)
{
    g_free(coverage->hole);
    g_free(coverage->views);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Coverage, clear_coverage)

/* Where in the hole the scene says a source sees past its own hole. Returns the share of the hole
 * that this helps, and counts the source if that is more than `least`. */
static float cover(SsWork *work, const SsStage *stage, int frame, int source, const float *depth,
                   Coverage *coverage, float least)
{
    g_autoptr(SsImage) hole = ss_stage_cached(work, stage, make_small_hole, source);
    if (!hole) {
        return 0;
    }
    const SsSize size = ss_size_within(stage->output.size, SS_SWEEP_PIXELS);
    g_autofree float *hidden = ss_image_read(hole);
    g_autofree guint8 *seen = g_malloc0((gsize)coverage->count);
    const SsViewPair views = ss_work_views(work, size, frame, source);
    float area = 1e-6F;
    float helped = 0;
    for (int i = 0; i < coverage->count; i++) {
        if (coverage->hole[i] > 0) {
            const div_t place = div(i, size.width);
            const SsSighting there =
                ss_view_pair_carry(&views, (float)place.rem + 0.5F, (float)place.quot + 0.5F, depth[i]);
            seen[i] = there.in_front && ss_is_inside(there.x, there.y, size.width, size.height) &&
                      hidden[(int)there.y * size.width + (int)there.x] <= 0;
            helped += seen[i] && coverage->views[i] < ENOUGH_VIEWS ? 1.0F : 0.0F;
            area++;
        }
    }
    for (int i = 0; i < coverage->count && helped / area > least; i++) {
        coverage->views[i] += seen[i];
    }
    return helped / area;
}

static bool is_covered(const Coverage *coverage)
{
    for (int i = 0; i < coverage->count; i++) {
        if (coverage->hole[i] > 0 && coverage->views[i] < ENOUGH_VIEWS) {
            return false;
        }
    }
    return true;
}

/* The frames on one side to try, as ints: those that have the hole's middle in view, in growing steps, which
 * start small again when the camera comes back. Steps are powers of two counted from the shot's start, so
 * that neighbouring frames share their far sources. */
static GArray *list_candidates(SsWork *work, int frame, int last, SsVector middle)
{
    GArray *frames = g_array_new(FALSE, FALSE, sizeof(int));
    const int direction = last > frame ? 1 : -1;
    const int first = ss_work_solved(work, frame)->shot_first;
    for (int source = frame, in_view = 0; source != last && frames->len < MOST_CANDIDATES;) {
        source += direction;
        const SsCamera *camera = &ss_work_solved(work, source)->camera;
        const SsSighting seen = ss_camera_project(camera, middle);
        const bool looks =
            abs(source - frame) < NEAR_FRAMES ||
            (seen.in_front && ss_is_inside(seen.x, seen.y, camera->lens.width, camera->lens.height));
        in_view = looks ? in_view + 1 : MIN(in_view, NEAR_FRAMES);
        const int step = 1 << (g_bit_storage((gulong)in_view / 3) - 1);
        if (looks && ((source - first) % step == 0 || source == last) &&
            ss_work_can_relate(work, frame, source)) {
            g_array_append_val(frames, source);
        }
    }
    return frames;
}

static SsVector middle_of_hole(const SsCamera *camera, const Coverage *coverage, const float *inverse_depth)
{
    float sums[4] = {1e-6F};
    for (int i = 0; i < coverage->count; i++) {
        const div_t place = div(i, camera->lens.width);
        const float terms[4] = {1, (float)place.rem, (float)place.quot, inverse_depth[i]};
        for (int k = 0; k < 4 && coverage->hole[i] > 0; k++) {
            sums[k] += terms[k];
        }
    }
    return ss_camera_unproject(camera, sums[1] / sums[0], sums[2] / sums[0], sums[3] / sums[0]);
}

static void add_view(SsWork *work, const SsStage *stage, SsStaticAligner *aligner, int source, SsViews *views)
{
    g_autoptr(SsImage) hole = hole_of(work, stage, source);
    g_autoptr(SsImage) soft = hole ? ss_floats_blurred(hole, 1.0F) : NULL;
    if (soft) {
        SS_LAUNCH_OVER(work->device, SsMaskUnite, stage->output.size, soft->plane, hole->plane, 1, false);
    }
    const float apart = (float)abs(source - aligner->target);
    ss_views_add(views, source, ss_static_aligner_warp(work, aligner, source, soft), powf(apart, -0.5F),
                 powf(apart, -2.0F));
}

/* Goes outwards, and warps only the frames that show something still wanted. */
static SsImage *gather_background(SsWork *work, const SsStage *stage, int frame, SsImage *hole,
                                  const SsImage *depth)
{
    const SsWindow window = ss_stage_chosen_window(work, stage, frame, SS_BACKGROUND_WINDOW, SS_MOST_FRAMES);
    g_autoptr(SsImage) wanted =
        ss_floats_dilated(hole, fmaxf(SEAM_RING * (float)stage->output.size.width, 2));
    g_autoptr(SsImage) small_hole = ss_floats_resized(hole, ss_image_size(depth));
    g_autofree float *inverse_depth = ss_image_read(depth);
    const int count = depth->plane.width * depth->plane.height;
    g_auto(Coverage) coverage = {count, ss_image_read(small_hole), g_new0(float, count)};
    const SsCamera camera = ss_camera_resized(ss_work_solved(work, frame)->camera, ss_image_size(depth));
    const SsVector middle = middle_of_hole(&camera, &coverage, inverse_depth);
    g_autoptr(GArray) before = list_candidates(work, frame, window.first, middle);
    g_autoptr(GArray) after = list_candidates(work, frame, window.last, middle);
    g_auto(SsStaticAligner) earlier = {stage->input, frame, depth, hole, wanted, stage->output.key};
    g_auto(SsStaticAligner) later = earlier;
    g_auto(SsViews) views = {0};
    for (guint i = 0; i < MAX(before->len, after->len) && !is_covered(&coverage) && ss_work_continues(work);
         i++) {
        for (int side = 0; side < 2 && views.job.count < SS_CONSENSUS_VIEWS; side++) {
            const GArray *sources = side ? after : before;
            const int source = i < sources->len ? g_array_index(sources, int, i) : frame;
            /* Near frames that add a sliver would use up the places that far ones need. */
            const float least = abs(source - frame) < NEAR_FRAMES && i + 1 < sources->len
                                    ? 0.012F * (float)views.job.count
                                    : 0.002F;
            if (source != frame &&
                cover(work, stage, frame, source, inverse_depth, &coverage, least) > least) {
                add_view(work, stage, side ? &later : &earlier, source, &views);
            }
        }
    }
    SsImage *behind = ss_views_consensus(&views, work->device, stage->output.size);
    ss_views_note(work, &views, behind);
    return behind;
}

/* The step is about the hole's width on the shot's middle frame, along that camera's rows. */
static void add_grain(SsWork *work, const SsStage *stage, int frame, const SsImage *depth,
                      const SsImage *patched, SsImage *filled)
{
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    const int middle = (solved->shot_first + solved->shot_last) / 2;
    g_autoptr(SsImage) hole = hole_of(work, stage, middle);
    if (!hole) {
        return;
    }
    const SsCamera camera = ss_source_camera(work, &stage->output, frame);
    const SsSolvedFrame *reference = ss_work_solved(work, middle);
    const float pixels = sqrtf(fmaxf(ss_floats_mean(hole, 0), 0.01F) * (float)stage->output.size.width *
                               (float)stage->output.size.height);
    const float step = pixels / camera.lens.focal_x * 2 / (reference->nearest + reference->farthest);
    g_autoptr(SsImage) smooth = ss_floats_blurred(filled, fmaxf(0.006F * (float)stage->output.size.width, 1));
    SsBorrowGrain job = {patched->plane, smooth->plane, depth->plane, .filled = filled->plane};
    for (int side = 0; side < 2; side++) {
        SsCamera moved = camera;
        for (size_t axis = 0; axis < 3; axis++) {
            moved.position[axis] += reference->camera.rotation[3 * axis] * (side ? -step : step);
        }
        job.shifts[side] = ss_view_pair_between(&camera, &moved);
    }
    ss_device_launch(work->device, SS_KERNEL_ID_SsBorrowGrain, &job, stage->output.size.width,
                     stage->output.size.height);
}

typedef struct {
    const SsStage *stage;
    int frame;
    const SsImage *original;
    SsImage *hole;
} Removal;

static SsImage *render_best(SsWork *work, const void *user)
{
    const Removal *removal = user;
    const SsStage *stage = removal->stage;
    const int frame = removal->frame;
    const SsImage *original = removal->original;
    SsImage *hole = removal->hole;
    g_autoptr(SsImage) depth = ss_background_depth(work, stage, frame);
    if (!depth) {
        return NULL;
    }
    g_autoptr(SsImage) behind = gather_background(work, stage, frame, hole, depth);
    g_autoptr(SsImage) seam = ss_floats_new(work->device, stage->output.size, 4);
    g_autoptr(SsImage) patched = ss_floats_new(work->device, stage->output.size, 4);
    SS_LAUNCH_OVER(work->device, SsSeamSurvey, stage->output.size, ss_picture_of(original), hole->plane,
                   behind->plane, seam->plane);
    ss_image_replace(&seam, ss_floats_without_holes(seam));
    SS_LAUNCH_OVER(work->device, SsSeamMend, stage->output.size, ss_picture_of(original), hole->plane,
                   behind->plane, seam->plane, patched->plane);
    g_autoptr(SsImage) filled = ss_floats_without_holes(patched);
    add_grain(work, stage, frame, depth, patched, filled);
    SsImage *result = ss_picture_like(original);
    SS_LAUNCH_OVER(work->device, SsPictureFromSums, stage->output.size, filled->plane,
                   ss_picture_of(original), ss_picture_of(result));
    return result;
}

static SsImage *excluded_in(SsWork *work, int source, const void *stage)
{
    return hole_of(work, stage, source);
}

/* With `see_through`, samples near the input pixel's colour count too. */
static SsImage *render_paper(SsWork *work, const SsStage *stage, int frame, const SsImage *original,
                             bool see_through)
{
    SsPaperFilter filter = {
        .window = ss_stage_chosen_window(work, stage, frame, SS_BACKGROUND_WINDOW, PAPER_WINDOW),
        .excluded = excluded_in,
        .user = stage};
    g_autoptr(SsImage) reference = ss_paper_reference(work, &stage->output, frame, original);
    g_autoptr(SsImage) totals = NULL;
    for (int pass = 0; pass <= MEAN_SHIFT_STEPS; pass++) {
        ss_provenance_start_over(work);
        ss_image_replace(&totals, ss_floats_filled(work->device, stage->output.size, SS_TOTAL_LAYERS, 0));
        if (!reference || !ss_paper_gather(work, &stage->output, frame, &filter, reference, totals)) {
            return NULL;
        }
        SS_LAUNCH_OVER(work->device, SsMeanOfTotals, stage->output.size, totals->plane, reference->plane);
        filter.sigma_colour = ss_effect_value(stage->effect, SS_BACKGROUND_SIGMA_COLOUR, frame);
    }
    filter.excluded = NULL;
    g_autoptr(SsImage) own = see_through ? ss_paper_reference(work, &stage->output, frame, original) : NULL;
    return !see_through || (own && ss_paper_gather(work, &stage->output, frame, &filter, own, totals))
               ? ss_totals_resolve(work, totals, original)
               : NULL;
}

SsImage *ss_background_picture(SsWork *work, const SsStage *stage, int frame, SsImage *original,
                               float opacity)
{
    g_autoptr(SsImage) hole = hole_of(work, stage, frame);
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, frame);
    if (!mask || opacity >= 1 || ss_floats_mean(hole, 0) <= 0) {
        return mask ? ss_image_ref(original) : NULL;
    }
    const bool is_paper = ss_effect_is_paper(stage->effect);
    g_autoptr(SsImage) gone = is_paper
                                  ? render_paper(work, stage, frame, original, opacity > 0)
                                  : ss_work_kept(work, ss_hash_bytes(stage->output.key, &frame, sizeof frame),
                                                 render_best, &(Removal){stage, frame, original, hole});
    /* The mask keeps its feather. The paper's weights settle the opacity by themselves. */
    ss_image_replace(&mask, ss_floats_dilated(mask, margin_of(stage)));
    return gone ? ss_pictures_blended(work, original, gone, mask, is_paper ? 1 : 1 - opacity) : NULL;
}
