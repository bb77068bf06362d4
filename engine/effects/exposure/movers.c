#include "engine/effects/exposure/movers.h"

#include "engine/motion/align.h"
#include "engine/movers/evidence.h"
#include "engine/movers/mover_depth.h"

/* Of the picture. Anything smaller is a leaf or a slip. */
#define SMALLEST_MOVER 0.0008F

/* A frame's planes on the host. */
typedef struct {
    SsSize size;
    float *evidence, *depth;
    SsFlow flow; /* to the next frame; no data on the last */
    SsViewPair views;
    bool has_depth;
    float *outline, *movers;
    const float *placed; /* the inverse depth of the movers that are followed, and else 0 */
} HostPlanes;

/* The connected pixels that may move, starting from one that surely does. Clears their evidence. */
static GArray *flood(HostPlanes *planes, int start, float *strength)
{
    const SsSize size = planes->size;
    GArray *pixels = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_val(pixels, start);
    planes->evidence[start] = 0;
    for (guint next = 0; next < pixels->len; next++) {
        const div_t place = div(g_array_index(pixels, int, next), size.width);
        for (int side = 0; side < 4; side++) {
            const int away = side & 1 ? 1 : -1;
            const int other =
                ss_int_clamp(place.quot + (side & 2 ? away : 0), 0, size.height - 1) * size.width +
                ss_int_clamp(place.rem + (side & 2 ? 0 : away), 0, size.width - 1);
            if (planes->evidence[other] > SS_MAY_MOVE) {
                *strength += planes->evidence[other] > SS_SURELY_MOVES ? 1.0F : 0.0F;
                planes->evidence[other] = 0;
                g_array_append_val(pixels, other);
            }
        }
    }
    return pixels;
}

/* One that is not followed stands at the depth of the ground just under it. With no depth, lower in the
 * picture is nearer. */
static float depth_under(const HostPlanes *planes, const GArray *pixels, int bottom)
{
    const SsSize size = planes->size;
    g_autofree float *values = g_new(float, pixels->len);
    size_t count = 0;
    for (guint i = 0; i < pixels->len; i++) {
        values[count] = planes->placed[g_array_index(pixels, int, i)];
        count += values[count] > 0;
    }
    if (planes->has_depth && count > pixels->len / 4) {
        return ss_percentile(values, count, 0.5);
    }
    count = 0;
    for (guint i = 0; i < pixels->len; i++) {
        const div_t place = div(g_array_index(pixels, int, i), size.width);
        if (place.quot >= bottom - 2) {
            values[count++] = planes->depth[MIN(bottom + 2, size.height - 1) * size.width + place.rem];
        }
    }
    return planes->has_depth ? ss_percentile(values, count, 0.5)
                             : (1 + 4 * (float)bottom / (float)size.height) / SS_FAR;
}

/* Its own step, without the camera's. */
static void measure_step(const HostPlanes *planes, const GArray *pixels, float mover[3])
{
    g_autofree float *across = g_new(float, pixels->len);
    g_autofree float *down = g_new(float, pixels->len);
    size_t count = 0;
    for (guint i = 0; i < pixels->len && planes->flow.nodes.data; i += 7) {
        const div_t place = div(g_array_index(pixels, int, i), planes->size.width);
        float x = (float)place.rem + 0.5F;
        float y = (float)place.quot + 0.5F;
        const SsSighting still = ss_view_pair_carry(&planes->views, x, y, mover[SS_MOVER_DEPTH]);
        ss_flow_follow(planes->flow, &x, &y);
        across[count] = x - still.x;
        down[count++] = y - still.y;
    }
    const float most = 0.1F * (float)planes->size.width;
    mover[SS_MOVER_STEP_X] = ss_clamp(ss_percentile(across, count, 0.5), -most, most);
    mover[SS_MOVER_STEP_Y] = ss_clamp(ss_percentile(down, count, 0.5), -most, most);
}

static void stand_up(HostPlanes *planes, const GArray *pixels)
{
    const SsSize size = planes->size;
    int low[2] = {size.width, size.height};
    int high[2] = {0, 0};
    for (guint i = 0; i < pixels->len; i++) {
        const div_t place = div(g_array_index(pixels, int, i), size.width);
        planes->outline[g_array_index(pixels, int, i)] = 1;
        memcpy(low, (int[]){MIN(low[0], place.rem), MIN(low[1], place.quot)}, sizeof low);
        memcpy(high, (int[]){MAX(high[0], place.rem), MAX(high[1], place.quot)}, sizeof high);
    }
    float mover[3] = {depth_under(planes, pixels, high[1])};
    measure_step(planes, pixels, mover);
    const int margin = 4 + (int)fmaxf(fabsf(mover[SS_MOVER_STEP_X]), fabsf(mover[SS_MOVER_STEP_Y]));
    for (int y = MAX(low[1] - margin, 0); y <= MIN(high[1] + margin, size.height - 1); y++) {
        for (int x = MAX(low[0] - margin, 0); x <= MIN(high[0] + margin, size.width - 1); x++) {
            float *place = &planes->movers[y * size.width + x];
            const bool is_nearest = mover[SS_MOVER_DEPTH] > *place;
            for (ptrdiff_t layer = 0; layer < 3 && is_nearest; layer++) {
                place[layer * size.width * size.height] = mover[layer];
            }
        }
    }
}

static SsImage *separate(SsWork *work, const SsSource *small, int frame, const SsImage *evidence,
                         const SsImage *depth, const SsImage *placed)
{
    const SsSolvedFrame solved = ss_source_solved(work, small, frame);
    const int count = evidence->plane.width * evidence->plane.height;
    g_auto(SsAligner) aligner = ss_aligner_start(small, frame, 1);
    g_autofree float *nodes = ss_aligner_step(work, &aligner, (SsWindow){frame, solved.shot_last})
                                  ? ss_image_read(aligner.nodes)
                                  : NULL;
    g_autofree float *evidence_values = ss_image_read(evidence);
    g_autofree float *depth_values = ss_image_read(depth);
    g_autofree float *placed_values = ss_image_read(placed);
    g_autofree float *outline_values = g_new0(float, count);
    g_autofree float *mover_values = g_malloc0_n((gsize)count, SS_MOVER_LAYERS * sizeof(float));
    HostPlanes planes = {small->size,
                         evidence_values,
                         depth_values,
                         ss_flow_on_host(&aligner, nodes),
                         ss_source_views(work, small, small->size, frame, aligner.source),
                         ss_solved_frame_has_depth(solved),
                         outline_values,
                         mover_values,
                         placed_values};
    for (int i = 0; i < count; i++) {
        float strength = 0;
        g_autoptr(GArray) pixels = evidence_values[i] > SS_SURELY_MOVES ? flood(&planes, i, &strength) : NULL;
        if (pixels && strength > SMALLEST_MOVER * (float)count) {
            stand_up(&planes, pixels);
        }
    }
    SsImage *movers = ss_floats_new(work->device, small->size, SS_MOVER_LAYERS);
    g_autoptr(SsImage) outline = ss_floats_new(work->device, small->size, 1);
    ss_image_write(movers, mover_values);
    ss_image_write(outline, outline_values);
    /* Closes the gaps where a mover has its background's colour. */
    const float gap = 0.012F * (float)small->size.width;
    ss_image_replace(&outline, ss_floats_dilated(outline, gap));
    ss_image_replace(&outline, ss_floats_dilated(outline, -gap));
    ss_image_replace(&outline, ss_floats_blurred(outline, 0.8F));
    SS_LAUNCH_OVER(work->device, SsMoverMatte, small->size, .soft = outline->plane, .movers = movers->plane);
    return movers;
}

static SsImage *make_movers(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    const int frame = request.frame;
    const SsSource small = ss_source_shrunk(stage->input, SS_EVIDENCE_PIXELS);
    g_autoptr(SsImage) limit = stage->effect->regions->len ? ss_stage_mask(work, stage, frame) : NULL;
    g_autoptr(SsImage) evidence = ss_motion_evidence(work, &small, frame, limit);
    g_autoptr(SsImage) depth = ss_source_depth(work, &small, frame);
    g_autoptr(SsImage) placed = ss_movers_alone(work, stage->input, frame, small.size);
    if (!placed) {
        return NULL;
    }
    ss_image_replace(&depth, ss_floats_resized(depth, small.size));
    return separate(work, &small, frame, evidence, depth, placed);
}

SsImage *ss_movers_of(SsWork *work, const SsStage *stage, int frame)
{
    const SsStage keyed = ss_stage_keyed_by_regions(stage);
    return ss_cached_image(work, make_movers, (SsRequest){&keyed.output, frame});
}
