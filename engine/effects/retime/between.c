#include "engine/effects/retime/between.h"

#include "engine/frames/decoded.h"
#include "engine/motion/align.h"
#include "engine/motion/optical_flow.h"

static float K(const char *n, float d)
{
    const char *v = g_getenv(n);
    return v ? (float)atof(v) : d;
}

static SsImage *make_step(SsWork *work, SsRequest request)
{
    const int direction = request.variant;
    const SsSource flat = ss_source_flat(request.source);
    g_auto(SsAligner) aligner =
        ss_aligner_start(K("FLAT", 0) > 0 ? &flat : request.source, request.frame, direction);
    aligner.is_blurred = K("BL", 0) > 0;
    if (!ss_aligner_step(work, &aligner, (SsWindow){0, request.source->frames - 1})) {
        return NULL;
    }
    g_autoptr(SsImage) target = ss_brightness_level(work, request.source, request.frame, aligner.level);
    g_autoptr(SsImage) source = ss_brightness_level(work, request.source, aligner.source, aligner.level);
    SsImage *step = NULL;
    for (float reach = K("R0", 8); source && reach >= K("R1", 2); reach /= 2) {
        SsImage *next = ss_floats_new(work->device, ss_size_halved(ss_image_size(source)), SS_STEP_LAYERS);
        SS_LAUNCH_OVER(work->device, SsSharpenStep, next->plane, .target = target->plane,
                       .source = source->plane, .flow = aligner.flow, .before = ss_plane_of(step),
                       .step = next->plane, .scale = (float)(1 << aligner.level), .reach = reach,
                       .k0 = K("LOY", 0.7F), .k1 = K("TAP", 2));
        ss_image_replace(&step, next);
    }
    return step;
}

static SsImage *step_from(SsWork *work, const SsSource *frames, int frame, int direction)
{
    return ss_cached_image(work, make_step, (SsRequest){frames, frame, direction});
}

static SsImage *bend_of(SsWork *work, const SsSource *frames, const SsMoments *moments, int side,
                        const SsImage *onward)
{
    g_autoptr(SsImage) back = moments->far_lengths[side] > 0
                                  ? step_from(work, frames, moments->far_ends[side], side ? 1 : -1)
                                  : NULL;
    if (!back) {
        return NULL;
    }
    g_autoptr(SsImage) bend = ss_floats_like(back, SS_BEND_LAYERS);
    SS_LAUNCH_OVER(work->device, SsFindBend, bend->plane, .onward = onward->plane, .back = back->plane,
                   .bend = bend->plane, .back_length = moments->far_lengths[side], .k0 = K("BT", 12));
    return ss_floats_blurred(bend, K("BS", 2));
}

static SsImage *landed(SsDevice *device, SsTracePath trace)
{
    const SsSize size = {trace.onward.width, trace.onward.height};
    g_autoptr(SsImage) path = ss_floats_new(device, size, SS_PATH_LAYERS);
    g_autoptr(SsImage) sums = ss_floats_filled(device, size, SS_LANDED_LAYERS, 0);
    g_autoptr(SsImage) counted = ss_floats_like(sums, SS_LANDED_LAYERS);
    trace.path = path->plane;
    ss_device_launch(device, SS_KERNEL_ID_SsTracePath, &trace, path->plane.area);
    SS_LAUNCH_OVER(device, SsSendCells, size, .path = path->plane, .sums = sums->plane, .cell = trace.cell);
    SS_LAUNCH_OVER(device, SsCountLanded, size, .sums = sums->plane, .landed = counted->plane);
    return ss_floats_blurred(counted, K("LS", 0.9F));
}

static SsImage *find_ways(SsWork *work, const SsSource *frames, const SsMoments *moments,
                          SsImage *const fronts[2], float cell)
{
    g_autoptr(GPtrArray) held = ss_image_list_new();
    SsImage *steps[2];
    SsImage *bends[2];
    SsWeighSides weigh = {.share = moments->share, .cell = cell, .k0 = K("COV", 1), .k1 = K("CL", 0)};
    for (int side = 0; side < 2; side++) {
        g_ptr_array_add(held, steps[side] = step_from(work, frames, moments->frames[side], side ? -1 : 1));
        g_ptr_array_add(held,
                        bends[side] = steps[side] ? bend_of(work, frames, moments, side, steps[side]) : NULL);
        SsImage *brightness =
            ss_brightness_level(work, frames, moments->frames[side], ss_matching_level(frames));
        g_ptr_array_add(held, brightness);
        weigh.brightness[side] = ss_plane_of(brightness);
    }
    if (!steps[0] || !steps[1] || !ss_work_continues(work)) {
        return NULL;
    }
    for (int side = 0; side < 2; side++) {
        SsImage *near = landed(
            work->device, (SsTracePath){steps[side]->plane, steps[!side]->plane, ss_plane_of(bends[side]),
                                        ss_plane_of(bends[!side]), ss_plane_of(fronts[side]),
                                        .share = side ? 1 - moments->share : moments->share, .cell = cell,
                                        .k0 = K("FB", 1), .k1 = K("OB", 1), .k2 = K("BE", 0.001F)});
        g_autoptr(SsImage) small =
            ss_floats_resized(near, ss_size_halved(ss_size_halved(ss_image_size(near))));
        SsImage *around = ss_floats_blurred(small, 2.5F);
        g_ptr_array_add(held, near);
        g_ptr_array_add(held, around);
        weigh.landed[side] = near->plane;
        weigh.around[side] = around->plane;
    }
    SsImage *between = ss_floats_like(steps[0], SS_BETWEEN_LAYERS);
    weigh.between = between->plane;
    ss_device_launch(work->device, SS_KERNEL_ID_SsWeighSides, &weigh, between->plane.area);
    return between;
}

SsImage *ss_picture_between(SsWork *work, const SsSource *frames, SsMoments moments, SsImage *const fronts[2],
                            bool has_alpha, float *lost)
{
    const float cell = (float)(2 << ss_matching_level(frames));
    g_autoptr(SsImage) between = find_ways(work, frames, &moments, fronts, cell);
    g_autoptr(SsImage) first = ss_source_picture(work, frames, moments.frames[0]);
    g_autoptr(SsImage) second = ss_source_picture(work, frames, moments.frames[1]);
    if (!between || !first || !second) {
        return NULL;
    }
    SsImage *result = ss_picture_like(first);
    SS_LAUNCH_OVER(work->device, SsSampleBetween, frames->size,
                   .pictures = {ss_picture_of(first), ss_picture_of(second)}, .between = between->plane,
                   .result = ss_picture_of(result), .cell = cell, .has_alpha = has_alpha);
    const SsImage raw = ss_image_layers(between, SS_BETWEEN_DISCORD, 1);
    g_autoptr(SsImage) discord = ss_floats_blurred(&raw, K("DS", 2));
    g_autoptr(SsImage) soft =
        ss_picture_shrunk(result, (SsSize){MAX((int)((float)frames->size.width / cell / K("SO", 2)), 1),
                                           MAX((int)((float)frames->size.height / cell / K("SO", 2)), 1)});
    SS_LAUNCH_OVER(work->device, SsSoftenDiscord, frames->size, .picture = ss_picture_of(result),
                   .soft = ss_picture_of(soft), .discord = discord->plane, .least = K("D0", 4),
                   .most = K("D1", 24), .k0 = K("DM", 1));
    g_autoptr(SsGrid) cells = ss_grid_from_image(discord, (SsBounds){0, 0, 1, 1});
    int count = 0;
    for (int i = 0; i < ss_grid_cells(cells); i++) {
        count += cells->values[i] > 24;
    }
    *lost = (float)count / (float)ss_grid_cells(cells);
    return result;
}
