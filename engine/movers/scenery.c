#include "engine/movers/scenery.h"

#include "engine/frames/crop.h"
#include "engine/subjects/follow.h"

#define GROUND_CELLS 9000
/* In scene units, as the solver scales a shot. */
#define EYE_HEIGHT 1.5F
/* Of the picture's height, from the top: where the horizon is taken to be if there is no subject. */
#define USUAL_HORIZON 0.35F
/* Of a subject's height, from its top. */
#define EYE_LEVEL 0.1F
/* Of the nearest inverse depth. */
#define LEAST_RELIEF 0.2F

/* Level ground, as a camera that has not turned far from the shot's middle frame sees it. */
typedef struct {
    float down[3]; /* in the world */
} Ground;

static Ground ground_of(SsWork *work, const SsSource *input, const SsCast *cast, int frame)
{
    const SsWindow shot = ss_source_shot(work, input, frame);
    int seen_on = (shot.first + shot.last) / 2;
    const SsMovers movers = ss_movers_on(work, input, cast, seen_on);
    const SsBounds picture = ss_work_picture_bounds(work);
    SsPoint horizon = {picture.right / 2, USUAL_HORIZON * picture.bottom};
    if (movers.count > 0) {
        seen_on = movers.movers->subject->hints->frame;
        const SsBounds box = ss_hint_bounds(movers.movers->subject->hints);
        horizon = (SsPoint){(box.left + box.right) / 2, ss_mix(box.top, box.bottom, EYE_LEVEL)};
    }
    const SsCamera camera = ss_source_solved(work, input, seen_on).camera;
    const float tilt = ss_lens_ray(&camera.lens, horizon.x, horizon.y).y;
    const SsVector down =
        ss_rotate(camera.rotation, ss_vector_scaled((SsVector){0, 1, -tilt}, 1 / hypotf(1, tilt)));
    return (Ground){{down.x, down.y, down.z}};
}

static float ground_at(const Ground *ground, const SsCamera *camera, SsPoint position)
{
    const SsVector ray = ss_rotate(camera->rotation, ss_lens_ray(&camera->lens, position.x, position.y));
    return fmaxf((ray.x * ground->down[0] + ray.y * ground->down[1] + ray.z * ground->down[2]) / EYE_HEIGHT,
                 1 / SS_FAR);
}

/* A stretch that only turns, in a shot that travels, keeps that shot's scale. */
static float ground_scale(SsWork *work, const Ground *ground, int frame)
{
    const SsSolvedFrame solved = ss_source_solved(work, ss_scene_decoded(work->scene), frame);
    const SsSolvedFrame middle =
        ss_source_solved(work, ss_scene_decoded(work->scene), (solved.shot_first + solved.shot_last) / 2);
    const SsBounds picture = ss_work_picture_bounds(work);
    const float at_bottom = ground_at(ground, &middle.camera, (SsPoint){picture.right / 2, picture.bottom});
    return solved.motion == SS_MOTION_MOVES ? middle.nearest / fmaxf(at_bottom, 0.02F) : 1;
}

/* A pan can be solved as a camera that travels past a nearly flat scene, or past one that is inside out. */
static SsRecord *make_relief(SsWork *work, SsRequest request)
{
    const SsSolvedFrame solved = ss_source_solved(work, request.source, request.frame);
    g_autoptr(SsImage) measured = ss_source_depth(work, request.source, request.frame);
    if (!measured) {
        return NULL;
    }
    g_autoptr(SsImage) small =
        ss_floats_resized(measured, ss_size_within(ss_image_size(measured), GROUND_CELLS));
    g_autoptr(SsGrid) depth = ss_grid_from_image(small, ss_work_picture_bounds(work));
    g_autoptr(SsGrid) weights = ss_grid_resampled(depth, SS_DEPTH_CONFIDENCE, depth, 0);
    const float span = solved.nearest - solved.farthest;
    const float rise = ss_grid_fit_slope(depth, SS_DEPTH_INVERSE, weights, span + 1e-6F).down *
                       ss_bounds_height(depth->area);
    const bool is_believable = span > LEAST_RELIEF * solved.nearest && rise > -0.25F * span;
    return SS_RECORD_OF(is_believable);
}

float ss_scenery_trust(SsWork *work, const SsSource *input, const SsCast *cast, int frame)
{
    const SsSolvedFrame solved = ss_source_solved(work, input, frame);
    if (ss_scene_given(work->scene)->depth_files && ss_solved_frame_has_depth(solved)) {
        return 1;
    }
    const float trust = ss_source_depth_trust(work, input, frame);
    const int middle = (solved.shot_first + solved.shot_last) / 2;
    g_autoptr(SsRecord) held =
        cast && trust > 0
            ? ss_cached(work, make_relief, (SsRequest){input, middle, .keeping = SS_KEEP_ON_DISK})
            : NULL;
    const bool *is_believable = held ? (const bool *)held->data : NULL;
    return is_believable && !*is_believable && ss_movers_on(work, input, cast, middle).count > 0 ? 0 : trust;
}

SsImage *ss_scenery_depth(SsWork *work, const SsSource *input, const SsCast *cast, int frame)
{
    const float trust = ss_scenery_trust(work, input, cast, frame);
    g_autoptr(SsImage) measured = trust > 0 ? ss_source_depth(work, input, frame) : NULL;
    if (trust >= 1 || !ss_work_continues(work)) {
        return g_steal_pointer(&measured);
    }
    const SsBounds picture = ss_work_picture_bounds(work);
    const Ground ground = ground_of(work, input, cast, frame);
    const float scale = ground_scale(work, &ground, frame);
    const SsCamera camera = ss_source_solved(work, input, frame).camera;
    g_autoptr(SsGrid) depth =
        measured ? ss_grid_from_image(measured, picture)
                 : ss_grid_new(ss_bounds_cells(picture, GROUND_CELLS, 1), SS_DEPTH_LAYERS, picture);
    SS_EACH_CELL (depth, x, y) {
        float *value = ss_grid_at(depth, SS_DEPTH_INVERSE, x, y);
        *value = ss_mix(scale * ground_at(&ground, &camera, ss_grid_position(depth, x, y)), *value, trust);
    }
    return ss_grid_to_image(depth, work->device);
}

SsDepthRange ss_scenery_range(SsWork *work, const SsSource *input, const SsCast *cast, int frame)
{
    const SsSolvedFrame solved = ss_source_solved(work, input, frame);
    const float trust = ss_scenery_trust(work, input, cast, frame);
    if (trust >= 1) {
        return (SsDepthRange){solved.farthest, solved.nearest};
    }
    const Ground ground = ground_of(work, input, cast, frame);
    const SsBounds picture = ss_work_picture_bounds(work);
    const float nearest = ground_scale(work, &ground, frame) *
                          ground_at(&ground, &solved.camera, (SsPoint){picture.right / 2, picture.bottom});
    return (SsDepthRange){trust * solved.farthest, ss_mix(nearest, solved.nearest, trust)};
}

float ss_scenery_nearest_focus(SsWork *work, const SsSource *input, const SsCast *cast, int frame)
{
    return 2 * ss_scenery_range(work, input, cast, frame).nearest + 1 / SS_FAR;
}
