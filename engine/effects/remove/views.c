#include "engine/effects/remove/views.h"

#include "engine/effects/remove/hidden_depth.h"
#include "engine/effects/remove/hole.h"
#include "engine/effects/remove/nudge.h"

#define NEAR_FRAMES 40
#define MOST_CANDIDATES 30
/* Of the width. */

#define SURROUNDINGS 0.07F
#define NEARBY_CELLS 8000
/* A pixel is done once this many frames have seen it. */
#define ENOUGH_VIEWS 3
/* Shares of the hole that a bracket's frames should see, and must. */
#define CLEAR 0.9F
#define HALF_CLEAR 0.6F
#define BRACKET_REACH 16
#define MOST_PROBES 3000

static SsStaticAligner aligner_for(const SsTarget *target)
{
    return (SsStaticAligner){target->stage->input, target->frame,           target->depth,
                             target->hole,         target->wanted,          target->stage->output.key,
                             target->nearby,       target->hole->plane.area};
}

bool ss_target_init(SsTarget *target, SsWork *work, const SsStage *stage, int frame)
{
    *target = (SsTarget){stage, frame, ss_hole(work, stage, frame, SS_HOLE_SOLID),
                         ss_hidden_depth(work, stage, frame)};
    target->original =
        target->depth ? ss_source_picture_in(work, stage->input, frame, target->hole->plane.area) : NULL;
    if (!target->original) {
        return false;
    }
    const SsSize size = stage->output.size;
    const SsArea area = target->hole->plane.area;
    const SsBounds bounds = ss_mask_bounds(target->hole);
    target->bounds =
        ss_bounds_are_empty(bounds)
            ? bounds
            : ss_bounds_within(ss_bounds_grown(bounds, ss_hole_ring(stage)), ss_bounds_of_area(area));
    target->wanted = ss_floats_dilated(target->hole, ss_hole_ring(stage));
    ss_image_replace(&target->wanted, ss_floats_resized_in(target->wanted, size, area));
    g_autoptr(SsImage) small = ss_floats_resized(target->hole, ss_size_within(size, NEARBY_CELLS));
    target->nearby = ss_floats_dilated(small, SURROUNDINGS * (float)small->plane.width);
    target->aligners[0] = target->aligners[1] = aligner_for(target);
    return true;
}

void ss_target_clear(SsTarget *target)
{
    SsImage *const held[] = {target->original, target->hole, target->depth, target->wanted, target->nearby};
    for (size_t i = 0; i < G_N_ELEMENTS(held); i++) {
        ss_image_unref(held[i]);
    }
    ss_static_aligner_clear(&target->aligners[0]);
    ss_static_aligner_clear(&target->aligners[1]);
}

/* A sample of what is needed, in the pixels of the depth map, which tells how far the search has got. */
typedef struct {
    float x, y, inverse_depth;
    int views;
    bool is_seen; /* by the frame being tried */
} Probe;

static GArray *place_probes(const SsTarget *target, SsImage *needed)
{
    g_autoptr(SsImage) small = ss_floats_rescaled(needed, ss_image_size(target->depth));
    g_autoptr(SsGrid) cells = ss_grid_from_image(small, ss_bounds_of_size(ss_image_size(small)));
    g_autoptr(SsImage) depth = ss_floats_resized_in(target->depth, ss_image_size(small), small->plane.area);
    g_autofree float *inverse_depth = ss_image_read(depth);
    const int spacing = 1 + (int)ss_grid_area_above(cells, 0) / MOST_PROBES;
    GArray *probes = g_array_new(FALSE, FALSE, sizeof(Probe));
    int count = 0;
    SS_EACH_CELL (cells, x, y) {
        if (*ss_grid_at(cells, 0, x, y) > 0 && count++ % spacing == 0) {
            const Probe probe = {(float)(small->plane.area.left + x) + 0.5F,
                                 (float)(small->plane.area.top + y) + 0.5F,
                                 inverse_depth[y * cells->size.width + x]};
            g_array_append_val(probes, probe);
        }
    }
    return probes;
}

/* Marks the probes at which the scene says that a source sees past its own hole. Returns the share of all
 * that are marked and still want a view. */
static float look_from(SsWork *work, const SsTarget *target, int source, GArray *probes)
{
    g_autoptr(SsImage) hole = ss_hole_small(work, target->stage, source);
    if (!hole) {
        return 0;
    }
    const SsSize size = ss_image_size(hole);
    g_autofree float *hidden = ss_image_read(hole);
    SsPlane held = hole->plane;
    held.stride = ss_area_width(held.area);
    const SsViewPair views = ss_source_views(work, target->stage->input, size, target->frame, source);
    float helped = 0;
    for (guint i = 0; i < probes->len; i++) {
        Probe *probe = &g_array_index(probes, Probe, i);
        const SsSighting there = ss_view_pair_carry(&views, probe->x, probe->y, probe->inverse_depth);
        probe->is_seen = there.in_front && ss_is_inside(there.x, there.y, size.width, size.height) &&
                         hidden[ss_index_at(held, there.x, there.y)] <= 0;
        helped += probe->is_seen && probe->views < ENOUGH_VIEWS ? 1.0F : 0.0F;
    }
    return helped / (float)MAX(probes->len, 1);
}

/* A source that helps with more than the share `least` is counted. */
static bool helps(SsWork *work, const SsTarget *target, int source, GArray *probes, float least)
{
    const bool is_useful = look_from(work, target, source, probes) > least;
    for (guint i = 0; i < probes->len && is_useful; i++) {
        g_array_index(probes, Probe, i).views += g_array_index(probes, Probe, i).is_seen;
    }
    return is_useful;
}

static bool is_covered(const GArray *probes)
{
    for (guint i = 0; i < probes->len; i++) {
        if (g_array_index(probes, Probe, i).views < ENOUGH_VIEWS) {
            return false;
        }
    }
    return true;
}

/* The frames on one side to try, as ints: those that have the hole's middle in view, in growing steps, which
 * start small again when the camera comes back. Steps are powers of two counted from the shot's start, so
 * that neighbouring frames share their far sources. */
static GArray *list_candidates(SsWork *work, const SsSource *input, int frame, int last, SsVector middle)
{
    GArray *frames = g_array_new(FALSE, FALSE, sizeof(int));
    const int direction = last > frame ? 1 : -1;
    const int first = ss_source_solved(work, input, frame).shot_first;
    for (int source = frame, in_view = 0; source != last && frames->len < MOST_CANDIDATES;) {
        source += direction;
        const SsCamera camera = ss_source_solved(work, input, source).camera;
        const SsSighting seen = ss_camera_project(&camera, middle);
        const bool looks =
            abs(source - frame) < NEAR_FRAMES ||
            (seen.in_front && ss_is_inside(seen.x, seen.y, camera.lens.width, camera.lens.height));
        in_view = looks ? in_view + 1 : MIN(in_view, NEAR_FRAMES);
        const int step = 1 << (g_bit_storage((gulong)in_view / 3) - 1);
        if (looks && ((source - first) % step == 0 || source == last) &&
            ss_source_can_relate(work, input, frame, source)) {
            g_array_append_val(frames, source);
        }
    }
    return frames;
}

static SsVector middle_of(SsWork *work, const SsTarget *target, const GArray *probes)
{
    SsVector mean = {0};
    for (guint i = 0; i < probes->len; i++) {
        const Probe *probe = &g_array_index(probes, Probe, i);
        mean = ss_vector_moved(mean, (float[]){probe->x, probe->y, probe->inverse_depth},
                               1 / (float)probes->len);
    }
    const SsCamera camera = ss_camera_resized(
        ss_source_solved(work, target->stage->input, target->frame).camera, ss_image_size(target->depth));
    return ss_camera_unproject(&camera, mean.x, mean.y, mean.z);
}

/* The nearest frame on each side that sees most of the hole, and the offset between their warps. */
typedef struct {
    int frames[2];
    SsGrid *offset; /* NULL if there are no such frames */
} Bracket;

static void clear_bracket(Bracket *bracket)
{
    g_free(bracket->offset);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Bracket, clear_bracket)

static int first_clear_view(SsWork *work, const SsTarget *target, const GArray *sources, GArray *probes)
{
    int best = -1;
    float most = HALF_CLEAR;
    for (guint i = 0; i < sources->len && most < CLEAR; i++) {
        const int source = g_array_index(sources, int, i);
        const float share =
            abs(source - target->frame) <= BRACKET_REACH ? look_from(work, target, source, probes) : 0;
        best = share > most ? source : best;
        most = fmaxf(share, most);
    }
    return best;
}

static Bracket find_bracket(SsWork *work, const SsTarget *target, GArray *const sources[2], GArray *probes)
{
    Bracket bracket = {{first_clear_view(work, target, sources[0], probes),
                        first_clear_view(work, target, sources[1], probes)}};
    g_autoptr(GPtrArray) warps = ss_image_list_new();
    for (int side = 0; side < 2 && MIN(bracket.frames[0], bracket.frames[1]) >= 0; side++) {
        g_auto(SsStaticAligner) aligner = aligner_for(target);
        g_autoptr(SsImage) hole = ss_hole(work, target->stage, bracket.frames[side], SS_HOLE_SOFT);
        SsImage *warped = ss_static_aligner_warp(work, &aligner, bracket.frames[side], hole);
        if (warped) {
            g_ptr_array_add(warps, warped);
        }
    }
    bracket.offset = warps->len == 2 ? ss_offset_between(work, g_ptr_array_index(warps, 0),
                                                         g_ptr_array_index(warps, 1), target->bounds)
                                     : NULL;
    return bracket;
}

static void add_view(SsWork *work, SsTarget *target, const Bracket *bracket, int source, SsViews *views)
{
    SsStaticAligner *aligner = &target->aligners[source > target->frame];
    g_autoptr(SsImage) hole = ss_hole(work, target->stage, source, SS_HOLE_SOFT);
    g_autoptr(SsImage) picture = ss_static_aligner_move_to(work, aligner, source, hole)
                                     ? ss_source_picture_in(work, aligner->frames, source, aligner->seen)
                                     : NULL;
    g_autoptr(SsImage) depth = picture ? ss_source_depth(work, aligner->frames, source) : NULL;
    if (!depth) {
        return;
    }
    const float way = (float)(source - target->frame);
    g_autoptr(SsImage) nudge =
        bracket->offset ? ss_nudge_of(aligner, bracket->offset,

                                      ss_clamp(way / (float)(bracket->frames[1] - bracket->frames[0]), -1, 1))
                        : NULL;
    ss_views_add(views, source,
                 ss_static_aligner_resample(work, aligner, (SsWarpInput){picture, depth, hole, nudge}),
                 powf(fabsf(way), -0.5F), powf(fabsf(way), -3.0F));
}

SsImage *ss_target_gather(SsWork *work, SsTarget *target, SsWindow window, SsImage *needed, float least)
{
    const int frame = target->frame;
    g_autoptr(GArray) probes = place_probes(target, needed);
    const SsVector middle = middle_of(work, target, probes);
    g_autoptr(GArray) before = list_candidates(work, target->stage->input, frame, window.first, middle);
    g_autoptr(GArray) after = list_candidates(work, target->stage->input, frame, window.last, middle);
    g_auto(Bracket) bracket = find_bracket(work, target, (GArray *[]){before, after}, probes);
    g_auto(SsViews) views = {0};
    for (guint i = 0; i < MAX(before->len, after->len) && !is_covered(probes) && ss_work_continues(work);
         i++) {
        for (int side = 0; side < 2 && views.job.count < SS_CONSENSUS_VIEWS; side++) {
            const GArray *sources = side ? after : before;
            const int source = i < sources->len ? g_array_index(sources, int, i) : frame;
            /* Near frames that add a sliver would use up the places that far ones need. */
            const float sliver = abs(source - frame) < NEAR_FRAMES && i + 1 < sources->len
                                     ? 0.012F * (float)views.job.count
                                     : 0;
            if (source != frame && helps(work, target, source, probes, fmaxf(least, sliver))) {
                add_view(work, target, &bracket, source, &views);
            }
        }
    }
    SsImage *behind =
        ss_views_consensus(&views, work->device, target->stage->output.size, target->hole->plane.area);
    ss_views_note(work, &views, behind);
    return behind;
}
