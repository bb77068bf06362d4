#include "engine/motion/optical_flow.h"

/* Finer matching follows smaller things, at four times the cost for each level. */
#define MOST_MATCHED_PIXELS 600000
/* More passes, and stiffer ones, carry the flow farther into blank areas and round its corners off. */
#define RELAX_PASSES 3
#define BLURRED_RELAX_PASSES 8
#define STIFFNESS 30.0F
/* See SsFlowRelax and SsFlowSearch. A lower tear keeps edges; a lower loyalty keeps its course through noise.
 */
#define TEAR 0.2F
#define LOYALTY 0.95F
/* Patches of noise match anything somewhere, so there the flow holds together and keeps its course. */
#define NOISY_STIFFNESS 90.0F
#define NOISY_TEAR 0.13F
#define NOISY_LOYALTY 0.45F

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
    const SsSize size = request.source->size;
    g_autoptr(SsFrame) frame = level <= 1 ? ss_source_frame(work, request.source, request.frame) : NULL;
    if (frame && level == 1 && ss_frame_has_luma(frame)) {
        SsImage *half = ss_floats_new(work->device, ss_size_halved(size), 1);
        SS_LAUNCH_OVER(work->device, SsHalveLuma, half->plane, .luma = ss_frame_channel(frame, 0),
                       .brightness = half->plane);
        return half;
    }
    /* A level that is finer than the matching one is only a step on the way. */
    const SsKeeping keeping = level > ss_matching_level(request.source) ? SS_KEEP_BY_COST : SS_KEEP_NOT;
    g_autoptr(SsImage) larger = frame
                                    ? ss_frame_picture(frame, ss_area_of(size))
                                    : (level > 1 ? ss_cached_image(work, make_level,
                                                                   (SsRequest){request.source, request.frame,
                                                                               level - 1, .keeping = keeping})
                                                 : NULL);
    if (!larger) {
        return NULL;
    }
    if (frame) {
        ss_image_replace(&larger, ss_picture_brightness(larger));
    }
    return level > 0 ? ss_floats_halved(larger, 0.125F) : ss_floats_blurred(larger, 0.45F);
}

SsImage *ss_brightness_level(SsWork *work, const SsSource *frames, int frame, int level)
{
    return ss_cached_image(work, make_level, (SsRequest){ss_source_of_pictures(frames), frame, level});
}

void ss_level_prefetch(SsWork *work, const SsSource *frames, int frame)
{
    ss_prefetch_image(work, make_level,
                      (SsRequest){ss_source_of_pictures(frames), frame, ss_matching_level(frames)});
}

SsImage *ss_flow_grid_new(SsDevice *device, SsFramePair pair, int layers)
{
    const int spacing = SS_FLOW_STRIDE << pair.level;
    const SsSize size = {ss_divide_up(pair.frames->size.width, spacing) + 1,
                         ss_divide_up(pair.frames->size.height, spacing) + 1};
    const SsSize spanned = {size.width * spacing, size.height * spacing};
    return ss_floats_in(
        device, size,
        ss_area_is_empty(pair.area) ? ss_area_of(size) : ss_area_scaled(pair.area, spanned, size), layers);
}

SsFlow ss_flow_of(const SsImage *nodes, int level)
{
    return (SsFlow){ss_plane_of(nodes), (float)(SS_FLOW_STRIDE << level)};
}

SsImage *ss_flow_grid_predict(SsWork *work, SsFramePair pair, const SsImage *target_depth)
{
    SsImage *nodes = ss_flow_grid_new(work->device, pair, 2);
    SS_LAUNCH_IN(work->device, SsFlowPredict, nodes->plane.area, .views = ss_frame_pair_views(work, pair),
                 .depth = target_depth->plane, .predicted = ss_flow_of(nodes, pair.level));
    return nodes;
}

SsImage *ss_flow_grid_match(SsWork *work, SsFramePair pair, const SsImage *predicted, const SsImage *guess,
                            int steps, int borrow)
{
    g_autoptr(SsImage) target = ss_brightness_level(work, pair.frames, pair.target, pair.level);
    g_autoptr(SsImage) source = ss_brightness_level(work, pair.frames, pair.source, pair.level);
    if (!source) {
        return NULL;
    }
    SsImage *matches = ss_flow_grid_new(work->device, pair, SS_MATCH_LAYERS);
    SS_LAUNCH_IN(work->device, SsFlowSearch, matches->plane.area, .target = target->plane,
                 .source = source->plane, .predicted = predicted->plane, .guess = guess->plane,
                 .matches = matches->plane, .scale = (float)(1 << pair.level), .steps = steps,
                 .borrow = borrow, .loyalty = pair.frames->is_noisy ? NOISY_LOYALTY : LOYALTY,
                 .wanted = ss_plane_of(pair.wanted));
    return matches;
}

SsImage *ss_flow_grid_relax(SsImage *matches, SsFramePair pair)
{
    SsImage *nodes = ss_image_ref(matches);
    const int passes = pair.is_blurred ? BLURRED_RELAX_PASSES : (pair.is_first_guess ? 1 : RELAX_PASSES);
    for (int pass = 0; pass < passes; pass++) {
        SsImage *after = ss_flow_grid_new(matches->device, pair, 2);
        SS_LAUNCH_IN(matches->device, SsFlowRelax, after->plane.area, .matches = matches->plane,
                     .before = nodes->plane, .after = after->plane,
                     .stiffness = pair.frames->is_noisy ? NOISY_STIFFNESS : STIFFNESS,
                     .tear = (pair.frames->is_noisy ? NOISY_TEAR : TEAR) * (float)(1 << pair.level));
        ss_image_replace(&nodes, after);
    }
    return nodes;
}

void ss_levels_retire(SsWork *work, const SsSource *frames, int frame)
{
    for (int level = 0; frames->size.width >> level; level++) {
        ss_cache_retire(
            work->cache,
            ss_image_request_key(make_level, (SsRequest){ss_source_of_pictures(frames), frame, level}));
    }
}
