#include "engine/regions/follow.h"

#include "engine/gather/align.h"

#define FOLLOWED_PIXELS 300000
/* Only the middle of the shape is asked; its rim is mostly background. */
#define CORE 0.55F
#define PROBES 11

typedef struct {
    float x, y, scale; /* the centre, and the size against the drawn one */
} Pose;

static Pose step(SsWork *work, Pose pose, const float reach[2], int frame, int direction)
{
    const SsStage footage = ss_stage_of_footage(work->scene);
    const SsStage small = ss_stage_shrunk(&footage, FOLLOWED_PIXELS);
    g_auto(SsAligner) aligner = ss_aligner_start(&small, frame, direction);
    if (!ss_aligner_step(work, &aligner, (SsWindow){frame - 1, frame + 1})) {
        return pose;
    }
    g_autofree float *nodes = ss_image_read(aligner.nodes);
    const SsFlow flow = ss_flow_on_host(&aligner, nodes);
    const float shrink = (float)small.size.width / (float)footage.size.width;
    enum { COUNT = PROBES * PROBES };
    float moved[2][COUNT];
    float offsets[2][COUNT];
    for (int i = 0; i < COUNT; i++) {
        const div_t probe = div(i, PROBES);
        offsets[0][i] = ((float)probe.rem / (PROBES - 1) * 2 - 1) * reach[0] * pose.scale;
        offsets[1][i] = ((float)probe.quot / (PROBES - 1) * 2 - 1) * reach[1] * pose.scale;
        moved[0][i] = (pose.x + offsets[0][i]) * shrink;
        moved[1][i] = (pose.y + offsets[1][i]) * shrink;
        ss_flow_follow(flow, &moved[0][i], &moved[1][i]);
    }
    /* Opposite probes give a centre and a size each. */
    float values[3][COUNT / 2];
    for (int i = 0, opposite = COUNT - 1; i < COUNT / 2; i++, opposite--) {
        values[0][i] = (moved[0][i] + moved[0][opposite]) / (2 * shrink);
        values[1][i] = (moved[1][i] + moved[1][opposite]) / (2 * shrink);
        values[2][i] = hypotf(moved[0][i] - moved[0][opposite], moved[1][i] - moved[1][opposite]) /
                       (2 * shrink * hypotf(offsets[0][i], offsets[1][i]) + 1e-6F);
    }
    return (Pose){ss_percentile(values[0], COUNT / 2, 0.5), ss_percentile(values[1], COUNT / 2, 0.5),
                  pose.scale * ss_clamp(ss_percentile(values[2], COUNT / 2, 0.5), 0.96F, 1.04F)};
}

SsPolygon ss_shape_follow(SsWork *work, const SsShapeKey *key, int frame)
{
    SsPolygon polygon = key->polygon;
    float low[2] = {G_MAXFLOAT, G_MAXFLOAT};
    float high[2] = {-G_MAXFLOAT, -G_MAXFLOAT};
    for (int i = 0; i < 2 * polygon.corners; i++) {
        low[i & 1] = fminf(low[i & 1], polygon.xy[i]);
        high[i & 1] = fmaxf(high[i & 1], polygon.xy[i]);
    }
    const float centre[2] = {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2};
    const float reach[2] = {CORE * (high[0] - low[0]) / 2, CORE * (high[1] - low[1]) / 2};
    const int direction = frame > key->frame ? 1 : -1;
    Pose pose = {centre[0], centre[1], 1};
    /* Starts from the nearest frame on the way that is known already. */
    SsCacheKey place = {ss_hash_bytes(0, key, sizeof *key), (uintptr_t)step, frame};
    while (place.frame != key->frame && !ss_cache_knows(work->cache, place)) {
        place.frame -= direction;
    }
    for (bool is_first = true; ss_work_continues(work); place.frame += direction, is_first = false) {
        g_autoptr(SsImage) kept = place.frame == key->frame ? NULL : ss_cache_claim(work->cache, place);
        if (kept) {
            ss_image_download(kept, 0, &pose, sizeof pose);
        } else if (place.frame != key->frame && is_first) {
            ss_cache_put(work->cache, place, NULL); /* it has just been dropped */
            place.frame = key->frame;
        } else if (place.frame != key->frame) {
            pose = step(work, pose, reach, place.frame - direction, direction);
            kept = ss_floats_new(work->device, (SsSize){3, 1}, 1);
            ss_image_write(kept, &pose);
            ss_cache_put(work->cache, place, ss_work_continues(work) ? kept : NULL);
        }
        if (place.frame == frame) {
            break;
        }
    }
    for (int i = 0; i < 2 * polygon.corners; i++) {
        polygon.xy[i] = (i & 1 ? pose.y : pose.x) + (polygon.xy[i] - centre[i & 1]) * pose.scale;
    }
    return polygon;
}
