#include "render/orbit.h"

#define DEGREES_PER_PIXEL 0.3
#define EYE_DISTANCE 1.7F
#define FRAMING 0.62F
#define PATH_REACH 60

void ss_orbit_turn(SsOrbit *orbit, double across, double down)
{
    orbit->yaw = fmodf(orbit->yaw + (float)(across * DEGREES_PER_PIXEL), 360);
    orbit->pitch = ss_clamp(orbit->pitch + (float)(down * DEGREES_PER_PIXEL), -89, 89);
}

void ss_orbit_pan(SsOrbit *orbit, float across, float down)
{
    const float height = 2 * EYE_DISTANCE * orbit->zoom * tanf(SS_ORBIT_FIELD_OF_VIEW * SS_PI / 360);
    graphene_matrix_t back;
    graphene_vec3_t step;
    graphene_matrix_init_rotate(&back, -orbit->pitch, graphene_vec3_x_axis());
    graphene_matrix_rotate_y(&back, -orbit->yaw);
    graphene_matrix_transform_vec3(&back, graphene_vec3_init(&step, across * height, -down * height, 0),
                                   &step);
    orbit->centre[0] += graphene_vec3_get_x(&step);
    orbit->centre[1] += graphene_vec3_get_y(&step);
    orbit->centre[2] += graphene_vec3_get_z(&step);
}

void ss_orbit_zoom(SsOrbit *orbit, double clicks)
{
    orbit->zoom = ss_clamp(orbit->zoom * (float)pow(1.12, clicks), 0.1F, 10);
}

float ss_orbit_reach(const SsSolvedFrame *frame)
{
    return ss_solved_frame_has_depth(*frame) ? 1 / ss_mix(frame->farthest, frame->nearest, 0.3F) : 10;
}

/* Graphene multiplies row vectors from the left. */
void ss_camera_to_world(const SsCamera *camera, graphene_matrix_t *matrix)
{
    const float *r = camera->rotation;
    const float *p = camera->position;
    graphene_matrix_init_from_float(matrix, (float[]){r[0], r[3], r[6], 0, r[1], r[4], r[7], 0, r[2], r[5],
                                                      r[8], 0, p[0], p[1], p[2], 1});
}

/* Round the camera's path and the bulk of what the middle frame sees, as that frame's camera has them. */
static void find_bounds(const SsSolve *solve, int middle, graphene_box_t *bounds)
{
    const SsSolvedFrame *own = &solve->frames[middle];
    const SsLens *lens = &own->camera.lens;
    /* The farthest points would leave all the rest tiny. */
    const float reach =
        ss_solved_frame_has_depth(*own) ? fminf(ss_orbit_reach(own), 3 / own->nearest) : ss_orbit_reach(own);
    const SsVector corner = ss_vector_scaled(ss_lens_ray(lens, 0, 0), 0.8F * reach);
    graphene_box_init(bounds, &GRAPHENE_POINT3D_INIT(corner.x, corner.y, 0),
                      &GRAPHENE_POINT3D_INIT(-corner.x, -corner.y, 1.3F * reach));
    for (int frame = MAX(middle - PATH_REACH, own->shot_first);
         frame <= MIN(middle + PATH_REACH, own->shot_last); frame++) {
        const SsVector place = ss_rotate_back(
            own->camera.rotation,
            ss_vector_moved(ss_vector_of(solve->frames[frame].camera.position), own->camera.position, -1));
        graphene_box_expand(bounds, &GRAPHENE_POINT3D_INIT(place.x, place.y, place.z), bounds);
    }
}

void ss_orbit_world_to_clip(SsOrbit orbit, const SsSolve *solve, int frame, float aspect,
                            graphene_matrix_t *matrix)
{
    /* In a short shot the eye holds still while the camera moves; in a long one it travels along. */
    const SsSolvedFrame *own = &solve->frames[frame];
    const int middle = CLAMP((own->shot_first + own->shot_last) / 2, frame - PATH_REACH, frame + PATH_REACH);
    graphene_box_t bounds;
    graphene_point3d_t centre;
    graphene_vec3_t size;
    find_bounds(solve, middle, &bounds);
    graphene_box_get_center(&bounds, &centre);
    graphene_box_get_size(&bounds, &size);
    const float reach = FRAMING * graphene_vec3_length(&size) / fminf(aspect / 1.4F, 1);
    graphene_matrix_t to_world;
    graphene_matrix_t view;
    graphene_matrix_t projection;
    ss_camera_to_world(&solve->frames[middle].camera, &to_world);
    graphene_matrix_inverse(&to_world, &view);
    graphene_matrix_translate(&view, &GRAPHENE_POINT3D_INIT(-centre.x, -centre.y, -centre.z));
    graphene_matrix_scale(&view, 1, -1, -1); /* GL has y up and looks along -z */
    graphene_matrix_translate(&view, &GRAPHENE_POINT3D_INIT(orbit.centre[0] * reach, orbit.centre[1] * reach,
                                                            orbit.centre[2] * reach));
    graphene_matrix_rotate_y(&view, orbit.yaw);
    graphene_matrix_rotate_x(&view, orbit.pitch);
    graphene_matrix_translate(&view, &GRAPHENE_POINT3D_INIT(0, 0, -EYE_DISTANCE * reach * orbit.zoom));
    graphene_matrix_init_perspective(&projection, SS_ORBIT_FIELD_OF_VIEW, aspect, 0.02F * reach, 100 * reach);
    graphene_matrix_multiply(&view, &projection, matrix);
}
