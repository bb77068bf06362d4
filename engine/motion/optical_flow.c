#include "engine/motion/optical_flow.h"

#define MOST_MATCHED_PIXELS 600000
#define RELAX_PASSES 3
#define BLURRED_RELAX_PASSES 8
#define STIFFNESS 30.0F
#define TEAR 0.2F
#define LOYALTY 0.95F

SsViewPair ss_frame_pair_views(SsWork *work, SsFramePair pair)
{
    SsViewPair views = ss_source_views(work, pair.frames, pair.frames->size, pair.target, pair.source);
    views.to.centre_x += pair.shift.x;
    views.to.centre_y += pair.shift.y;
    return views;
}

guint64 ss_frame_pair_hash(SsFramePair pair, guint64 seed)
{
    const guint64 parts[] = {pair.frames->key, (guint64)pair.target, (guint64)pair.source,
                             (guint64)pair.level, pair.is_blurred};
    return ss_hash_bytes(seed, parts, sizeof parts);
}

int ss_matching_level(const SsSource *frames)
{
    int level = 0;
    while ((frames->size.width >> level) * (frames->size.height >> level) > MOST_MATCHED_PIXELS) {
        level++;
    }
    return level;
}

static SsImage *make_level(SsWork *work, SsRequest request)
{
    const int level = request.variant;
    g_autoptr(SsImage) larger =
        level > 1 ? ss_cached_image(work, make_level, (SsRequest){request.source, request.frame, level - 1})
                  : ss_source_picture(work, request.source, request.frame);
    if (!larger) {
        return NULL;
    }
    if (level <= 1) {
        ss_image_replace(&larger, ss_picture_brightness(larger));
    }
    return level > 0 ? ss_floats_halved(larger, 0.125F) : ss_floats_blurred(larger, 0.45F);
}

void ss_level_prefetch(SsWork *work, const SsSource *frames, int frame)
{
    ss_prefetch_image(work, make_level,
                      (SsRequest){ss_source_of_pictures(frames), frame, ss_matching_level(frames)});
}

SsImage *ss_flow_grid_new(SsDevice *device, SsFramePair pair, int layers)
{
    const int spacing = SS_FLOW_STRIDE << pair.level;
    return ss_floats_new(device,
                         (SsSize){ss_divide_up(pair.frames->size.width, spacing) + 1,
                                  ss_divide_up(pair.frames->size.height, spacing) + 1},
                         layers);
}

SsFlow ss_flow_of(const SsImage *nodes, int level)
{
    return (SsFlow){ss_plane_of(nodes), (float)(SS_FLOW_STRIDE << level)};
}

SsImage *ss_flow_grid_predict(SsWork *work, SsFramePair pair, const SsImage *target_depth)
{
    SsImage *nodes = ss_flow_grid_new(work->device, pair, 2);
    SS_LAUNCH_OVER(work->device, SsFlowPredict, nodes->plane, ss_frame_pair_views(work, pair),
                   target_depth->plane, ss_flow_of(nodes, pair.level));
    return nodes;
}

SsImage *ss_flow_grid_match(SsWork *work, SsFramePair pair, const SsImage *predicted, const SsImage *guess,
                            int steps, int borrow)
{
    g_autoptr(SsImage) target = ss_cached_image(
        work, make_level, (SsRequest){ss_source_of_pictures(pair.frames), pair.target, pair.level});
    g_autoptr(SsImage) source = ss_cached_image(
        work, make_level, (SsRequest){ss_source_of_pictures(pair.frames), pair.source, pair.level});
    if (!source) {
        return NULL;
    }
    SsImage *matches = ss_flow_grid_new(work->device, pair, SS_MATCH_LAYERS);
    SS_LAUNCH_OVER(work->device, SsFlowSearch, matches->plane, target->plane, source->plane, predicted->plane,
                   guess->plane, matches->plane, (float)(1 << pair.level), steps, borrow, LOYALTY,
                   ss_plane_of(pair.wanted));
    return matches;
}

SsImage *ss_flow_grid_relax(SsImage *matches, SsFramePair pair)
{
    SsImage *nodes = ss_image_ref(matches);
    const int passes = pair.is_blurred ? BLURRED_RELAX_PASSES : (pair.is_first_guess ? 1 : RELAX_PASSES);
    for (int pass = 0; pass < passes; pass++) {
        SsImage *after = ss_flow_grid_new(matches->device, pair, 2);
        SS_LAUNCH_OVER(matches->device, SsFlowRelax, after->plane, matches->plane, nodes->plane, after->plane,
                       STIFFNESS, TEAR * (float)(1 << pair.level));
        ss_image_replace(&nodes, after);
    }
    return nodes;
}
