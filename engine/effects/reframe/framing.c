#include "engine/effects/reframe/framing.h"

#include "engine/effects/reframe/target.h"
#include "engine/effects/stabilize/smoothing.h"

/* In frames. Plans are twice as long and overlap, so that a long take is not outlined whole for one frame. */
#define STRETCH 120
/* At a smoothness of 1. */
#define CALM_SECONDS 0.25
#define STILLNESS 0.03
/* The rest are shares of the new frame. The subject's centre stays this near its middle. */
#define LEEWAY 0.2F
/* The room in front of a subject is what it travels in this time, up to that much. */
#define LEAD_SECONDS 0.3F
#define MOST_LEAD 0.1F
#define HEADROOM 0.1F
#define WIDEST 10.0F

float ss_aspect_parse(const char *text)
{
    char *end = NULL;
    double aspect = g_ascii_strtod(text, &end);
    if (end > text && (*end == ':' || *end == '/' || *end == 'x') && g_ascii_isdigit(end[1])) {
        aspect /= g_ascii_strtod(end + 1, &end);
    }
    return !*end && aspect >= 1 / (double)WIDEST && aspect <= (double)WIDEST ? (float)aspect : 0;
}

SsPoint ss_framing_extent(const SsEffect *effect, const SsClipInfo *clip)
{
    const float narrowing = ss_aspect_parse(effect->values[SS_FRAMING_ASPECT].text) / ss_clip_aspect(clip);
    return (SsPoint){fminf(narrowing, 1), fminf(1 / narrowing, 1)};
}

static SsPoint zoomed_extent(const SsEffect *effect, const SsClipInfo *clip, int frame)
{
    const SsPoint extent = ss_framing_extent(effect, clip);
    const float zoom = (float)ss_effect_value(effect, SS_FRAMING_ZOOM, frame);
    return (SsPoint){extent.x / zoom, extent.y / zoom};
}

SsBounds ss_framing_window(const SsEffect *effect, const SsClipInfo *clip, SsPoint planned, int frame)
{
    const SsPoint extent = zoomed_extent(effect, clip, frame);
    const float left =
        ss_clamp(planned.x + (float)ss_effect_value(effect, SS_FRAMING_PAN, frame) / 100 - extent.x / 2, 0,
                 1 - extent.x);
    const float top =
        ss_clamp(planned.y - (float)ss_effect_value(effect, SS_FRAMING_TILT, frame) / 100 - extent.y / 2, 0,
                 1 - extent.y);
    return (SsBounds){left, top, left + extent.x, top + extent.y};
}

typedef struct {
    double aim, least, most;
} Wish;

static Wish wish_for(SsFramedSubject target, int axis, float extent, float rate)
{
    const float centre = axis ? target.centre.y : target.centre.x;
    const float lead = ss_clamp(target.travel * rate * LEAD_SECONDS, -MOST_LEAD * extent, MOST_LEAD * extent);
    /* Of a subject that is too tall, the head counts. */
    const float aim = axis ? fminf(centre, target.bounds.top + (0.5F - HEADROOM) * extent) : centre + lead;
    const float least = (axis ? aim : centre) - LEEWAY * extent;
    const float most = axis ? fminf(aim + LEEWAY * extent, target.bounds.top + (0.5F - HEADROOM / 3) * extent)
                            : centre + LEEWAY * extent;
    return (Wish){(double)ss_clamp(aim, extent / 2, 1 - extent / 2),
                  (double)ss_clamp(least, extent / 2, 1 - extent / 2),
                  (double)ss_clamp(most, extent / 2, 1 - extent / 2)};
}

/* Where the subject is out of sight, the frame makes its way to where it comes back. */
static void bridge_gaps(const SsFramedSubject *targets, int count, double *aims)
{
    for (int i = 0, before = -1; i <= count; i++) {
        if (i < count && ss_bounds_are_empty(targets[i].bounds)) {
            continue;
        }
        const double from = before >= 0 ? aims[before] : (i < count ? aims[i] : 0.5);
        const double to = i < count ? aims[i] : from;
        for (int gap = before + 1; gap < i; gap++) {
            aims[gap] = from + (to - from) * (gap - before) / (i - before);
        }
        before = i;
    }
}

typedef struct {
    SsPoint centre;
    bool is_lost;
} Planned;

static void plan_axis(SsWork *work, const SsStage *stage, SsWindow frames, const SsFramedSubject *targets,
                      int axis, Planned *plan)
{
    const SsClipInfo *clip = ss_scene_info(work->scene);
    const size_t count = (size_t)frames.last - (size_t)frames.first + 1;
    const double rate = av_q2d(clip->frame_rate);
    g_autofree double *lists = g_new0(double, 4 * count);
    double *aims = lists;
    double *least = lists + count;
    double *most = lists + 2 * count;
    double *planned = lists + 3 * count;
    float extent = 1;
    for (size_t i = 0; i < count; i++) {
        const SsPoint extents = zoomed_extent(stage->effect, clip, frames.first + (int)i);
        extent = axis ? extents.y : extents.x;
        const Wish wish = ss_bounds_are_empty(targets[i].bounds)
                              ? (Wish){0.5, (double)extent / 2, 1 - (double)extent / 2}
                              : wish_for(targets[i], axis, extent, (float)rate);
        aims[i] = wish.aim;
        least[i] = wish.least;
        most[i] = wish.most;
    }
    bridge_gaps(targets, (int)count, aims);
    const double calm = fmin(ss_effect_value(stage->effect, SS_FRAMING_SMOOTHNESS, 0) * CALM_SECONDS * rate *
                                 (double)stage->pace,
                             60);
    ss_axis_plan(&(SsAxis){(int)count, aims, least, most, calm, STILLNESS * calm * (double)extent}, planned);
    for (size_t i = 0; i < count; i++) {
        *(axis ? &plan[i].centre.y : &plan[i].centre.x) = (float)planned[i];
        plan[i].is_lost = ss_bounds_are_empty(targets[i].bounds);
    }
}

static SsWindow frames_round(SsWindow take, int middle)
{
    return (SsWindow){MAX(middle - STRETCH, take.first), MIN(middle + STRETCH, take.last)};
}

/* For each frame from the request's to its variant. */
static SsRecord *make_plan(SsWork *work, SsRequest request)
{
    const SsStage *stage = request.user;
    const SsWindow frames = {request.frame, request.variant};
    const int count = frames.last - frames.first + 1;
    g_autofree SsFramedSubject *targets = ss_targets_through(work, stage, frames);
    SsRecord *plan = ss_record_new(NULL, sizeof(Planned) * (size_t)count);
    for (int axis = 0; axis < 2; axis++) {
        plan_axis(work, stage, frames, targets, axis, (Planned *)plan->data);
    }
    return plan;
}

guint64 ss_framing_key(const SsStage *stage)
{
    const SsStage *below = stage->below;
    const bool is_steadied = below->effect && below->effect->type->part == SS_PART_STEADYING;
    return ss_effect_hash(stage->effect, 1U << SS_FRAMING_PAN | 1U << SS_FRAMING_TILT,
                          (is_steadied ? ss_effect_hash(below->effect, 0, 0) : 0) + (guint64)stage->pace);
}

static SsPoint planned_round(SsWork *work, const SsStage *stage, SsWindow frames, int frame)
{
    g_autoptr(SsRecord) plan = ss_cached(
        work, make_plan,
        (SsRequest){NULL, frames.first, frames.last, ss_framing_key(stage), stage, SS_KEEP_ON_DISK});
    const Planned planned =
        plan ? ((const Planned *)plan->data)[frame - frames.first] : (Planned){{0.5F, 0.5F}};
    if (planned.is_lost) {
        ss_tally_doubt(ss_scene_tallies(work->scene), ss_effect_hash(stage->effect, 0, 0), frame);
    }
    return planned.centre;
}

SsPoint ss_framing_planned(SsWork *work, const SsStage *stage, int frame)
{
    if (ss_effect_value(stage->effect, SS_FRAMING_FOLLOW, 0) == SS_FOLLOW_NOTHING) {
        return (SsPoint){0.5F, 0.5F};
    }
    const SsWindow take = ss_source_take(work, stage->input, frame);
    if (take.last - take.first <= 2 * STRETCH) {
        return planned_round(work, stage, take, frame);
    }
    const div_t place = div(frame - take.first, STRETCH);
    const int middle = take.first + place.quot * STRETCH;
    const SsPoint earlier = planned_round(work, stage, frames_round(take, middle), frame);
    const SsPoint later = planned_round(work, stage, frames_round(take, middle + STRETCH), frame);
    const float share = ss_ease((float)place.rem, 0.2F * STRETCH, 0.8F * STRETCH);
    return (SsPoint){ss_mix(earlier.x, later.x, share), ss_mix(earlier.y, later.y, share)};
}
