#include "engine/depth/sweep.h"

#include "engine/depth/blank_surfaces.h"
#include "engine/frames/distrust.h"

#define FARTHEST_SOURCE 45
#define SOURCES_A_SIDE 3
#define PAPER_RUNGS 96
/* Of the longer side: the parallax that the widest source should show across the ladder. */
#define WANTED_PARALLAX 0.14F

SsLadder ss_sweep_ladder(const SsSolvedFrame frame, int rungs)
{
    const float spread = fmaxf(frame.nearest - frame.farthest, 0.25F * frame.nearest);
    const float first = fmaxf(frame.farthest - 0.3F * spread, 1 / SS_FAR);
    const float last = frame.nearest + 0.35F * spread;
    return (SsLadder){first, (last - first) / (float)(rungs - 1), rungs};
}

/* How many pixels the whole ladder spans in another frame; negative if too little of the picture
 * is still in view there. */
static float parallax_between(const SsCamera *target, const SsCamera *source, SsLadder ladder)
{
    const SsViewPair views = ss_view_pair_between(target, source);
    const float span = ladder.step * (float)ladder.rungs;
    float sum = 0;
    int seen = 0;
    for (int probe = 0; probe < 16; probe++) {
        const float x = ((float)(probe & 3) + 0.5F) / 4 * (float)views.from.width;
        const float y = ((float)(probe >> 2) + 0.5F) / 4 * (float)views.from.height;
        const SsSighting far = ss_view_pair_carry(&views, x, y, ladder.first + 0.3F * span);
        const SsSighting near = ss_view_pair_carry(&views, x, y, ladder.first + 0.5F * span);
        if (far.in_front && near.in_front && ss_is_inside(far.x, far.y, views.to.width, views.to.height)) {
            sum += 5 * hypotf(near.x - far.x, near.y - far.y);
            seen++;
        }
    }
    return seen >= 6 ? sum / (float)seen : -1;
}

/* Picks frames on one side by baseline: a short one that cannot mistake, a long one that is
 * precise, and one between. Returns how many. */
static int choose_sources(SsWork *work, int frame, int direction, SsSize size, int chosen[SOURCES_A_SIDE])
{
    const SsSolvedFrame solved = ss_source_solved(work, ss_scene_decoded(work->scene), frame);
    const SsCamera target = ss_camera_resized(solved.camera, size);
    const SsLadder ladder = ss_sweep_ladder(solved, SS_SWEEP_RUNGS);
    const float wanted = WANTED_PARALLAX * (float)MAX(size.width, size.height);
    float parallax[FARTHEST_SOURCE + 1] = {0};
    int widest = 0;
    for (int away = 1; away <= FARTHEST_SOURCE && parallax[widest] < wanted; away++) {
        const int other = frame + direction * away;
        if (other < solved.shot_first || other > solved.shot_last) {
            break;
        }
        const SsCamera source =
            ss_camera_resized(ss_source_solved(work, ss_scene_decoded(work->scene), other).camera, size);
        parallax[away] =
            ss_solved_frame_is_weak(ss_source_solved(work, ss_scene_decoded(work->scene), other)) && away > 1
                ? -1
                : parallax_between(&target, &source, ladder);
        widest = parallax[away] > parallax[widest] ? away : widest;
    }
    const float shares[SOURCES_A_SIDE] = {0.25F, 0.55F, 1};
    int count = 0;
    for (int away = 1; away <= widest && count < SOURCES_A_SIDE; away++) {
        if (parallax[away] >= shares[count] * parallax[widest] ||
            (parallax[away] > 0 && widest - away < SOURCES_A_SIDE - count)) {
            chosen[count++] = frame + direction * away;
        }
    }
    return count;
}

static SsImage *make_features(SsWork *work, SsRequest request)
{
    g_autoptr(SsImage) picture =
        request.variant ? ss_source_picture(work, request.source, request.frame)
                        : ss_source_thumbnail(work, request.source, request.frame, SS_SWEEP_PIXELS);
    if (!picture) {
        return NULL;
    }
    SsImage *features =
        ss_image_new(work->device, SS_ELEMENT_FEATURES, picture->plane.width, picture->plane.height, 1);
    SS_LAUNCH_OVER(work->device, SsSweepFeatures, picture->plane, .picture = ss_picture_of(picture),
                   .features = features->plane, .plain_colour = request.variant);
    return features;
}

/* `held` keeps the images that `views` points into. */
static bool gather_views(SsWork *work, const SsSource *footage, int frame, bool plain_colour,
                         SsSweepViews *views, GPtrArray *held)
{
    SsImage *target = ss_cached_image(work, make_features, (SsRequest){footage, frame, plain_colour});
    if (!target) {
        return false;
    }
    g_ptr_array_add(held, target);
    const SsSize size = ss_image_size(target);
    const SsCamera camera = ss_camera_resized(ss_source_solved(work, footage, frame).camera, size);
    int frames[2 * SOURCES_A_SIDE];
    *views = (SsSweepViews){.target = target->plane, .views[0].from = camera.lens};
    views->earlier = choose_sources(work, frame, -1, size, frames);
    views->count = views->earlier + choose_sources(work, frame, 1, size, frames + views->earlier);
    for (int i = 0; i < views->count; i++) {
        SsImage *source = ss_cached_image(work, make_features, (SsRequest){footage, frames[i], plain_colour});
        if (!source) {
            return false;
        }
        g_ptr_array_add(held, source);

        views->sources[i] = source->plane;
        views->views[i] = ss_source_views(work, footage, size, frame, frames[i]);
    }
    return true;
}

static SsImage *aggregate_columns(const SsImage *costs, const SsImage *brightness)
{
    SsImage *totals = ss_floats_new(costs->device, ss_image_size(costs), 2 * costs->plane.layers);
    SS_LAUNCH(costs->device, SsSweepPaths, costs->plane.width, 2, .costs = costs->plane,
              .brightness = brightness->plane, .totals = totals->plane, .slope_cost = 4, .jump_cost = 70);
    return totals;
}

static SsImage *aggregate_rows(const SsImage *costs, const SsImage *brightness)
{
    g_autoptr(SsImage) turned_brightness = ss_floats_transposed(brightness);
    g_autoptr(SsImage) turned = ss_floats_transposed(costs);
    ss_image_replace(&turned, aggregate_columns(turned, turned_brightness));
    return ss_floats_transposed(turned);
}

SsImage *ss_depth_smoothed(SsImage *depth, const SsImage *picture, SsLadder ladder,
                           const SsSmoothingPass *passes, size_t count)
{
    g_autoptr(SsImage) guide = ss_picture_opponent(picture);
    depth = ss_image_ref(depth);
    for (size_t i = 0; i < count; i++) {
        SsImage *after = ss_floats_new(depth->device, ss_image_size(depth), SS_DEPTH_LAYERS);
        SS_LAUNCH_OVER(depth->device, SsDepthSmooth, depth->plane, .before = depth->plane,
                       .after = after->plane, .guide = guide->plane, .spacing = passes[i].spacing,
                       .colour_falloff = 0.002F, .tolerance = 0.6F * ladder.step,
                       .loyalty = passes[i].loyalty);
        ss_image_replace(&depth, after);
    }
    return depth;
}

SsImage *ss_sweep_best(SsWork *work, const SsSource *footage, int frame)
{
    g_autoptr(GPtrArray) held = ss_image_list_new();
    g_autoptr(SsImage) picture = ss_source_thumbnail(work, footage, frame, SS_SWEEP_PIXELS);
    SsSweepViews views;
    if (!gather_views(work, footage, frame, false, &views, held)) {
        return NULL;
    }
    const SsSize size = ss_image_size(picture);
    const SsLadder ladder = ss_sweep_ladder(ss_source_solved(work, footage, frame), SS_SWEEP_RUNGS);
    g_autoptr(SsImage) costs = ss_floats_new(work->device, size, ladder.rungs);
    g_autoptr(SsImage) distrusted = ss_distrusted_pixels(work, frame, size);
    SS_LAUNCH_OVER(work->device, SsSweepCosts, size, .views = views, .ladder = ladder,
                   .distrusted = ss_plane_of(distrusted), .costs = costs->plane);
    ss_image_replace(&costs, ss_floats_blurred(costs, 0.8F));

    g_autoptr(SsImage) brightness = ss_picture_brightness(picture);
    g_autoptr(SsImage) horizontal = aggregate_rows(costs, brightness);
    g_autoptr(SsImage) vertical = aggregate_columns(costs, brightness);
    g_autoptr(SsImage) depth = ss_floats_new(work->device, size, SS_DEPTH_LAYERS);
    SS_LAUNCH_OVER(work->device, SsSweepChoose, size, .costs = costs->plane, .vertical = vertical->plane,
                   .horizontal = horizontal->plane, .ladder = ladder, .depth = depth->plane);

    const SsSmoothingPass passes[] = {{1, 0}, {3, 4}, {9, 30}, {2, 1}};
    ss_image_replace(&depth, ss_depth_smoothed(depth, picture, ladder, passes, G_N_ELEMENTS(passes)));
    return ss_depth_with_flat_blanks(depth, picture);
}

SsImage *ss_sweep_as_the_paper(SsWork *work, const SsSource *footage, int frame)
{
    g_autoptr(GPtrArray) held = ss_image_list_new();
    SsSweepViews views;
    if (!gather_views(work, footage, frame, true, &views, held)) {
        return NULL;
    }
    const SsLadder ladder = ss_sweep_ladder(ss_source_solved(work, footage, frame), PAPER_RUNGS);
    g_autoptr(SsImage) errors = ss_floats_new(work->device, footage->size, 2);
    SsImage *depth = ss_floats_filled(work->device, footage->size, SS_DEPTH_LAYERS, 0);
    for (int rung = 0; rung < ladder.rungs && ss_work_continues(work); rung++) {
        const float inverse_depth = ladder.first + (float)rung * ladder.step;
        SS_LAUNCH_OVER(work->device, SsPaperErrors, footage->size, .views = views,
                       .inverse_depth = inverse_depth, .errors = errors->plane);
        SS_LAUNCH_OVER(work->device, SsPaperChoose, footage->size, .errors = errors->plane,
                       .inverse_depth = inverse_depth, .depth = depth->plane);
    }
    return depth;
}
