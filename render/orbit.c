#include "render/orbit.h"

#define DEGREES_PER_PIXEL 0.3
#define EYE_DISTANCE 1.7F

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
    return ss_solved_frame_has_depth(frame) ? 1 / ss_mix(frame->farthest, frame->nearest, 0.3F) : 10;
}

/* Graphene multiplies row vectors from the left. */
void ss_camera_to_world(const SsCamera *camera, graphene_matrix_t *matrix)
{
    const float *r = camera->rotation;
    const float *p = camera->position;
    graphene_matrix_init_from_float(matrix, (float[]){r[0], r[3], r[6], 0, r[1], r[4], r[7], 0, r[2], r[5],
                                                      r[8], 0, p[0], p[1], p[2], 1});
}

void ss_orbit_world_to_clip(SsOrbit orbit, const SsSolve *solve, int frame, float aspect,
                            graphene_matrix_t *matrix)
{
    /* In a short shot the eye holds still while the camera moves; in a long one it travels along. */
    const SsSolvedFrame *own = &solve->frames[frame];
    const SsSolvedFrame *middle =
        &solve->frames[CLAMP((own->shot_first + own->shot_last) / 2, frame - 60, frame + 60)];
    const float reach = ss_orbit_reach(middle);
    graphene_matrix_t to_world;
    graphene_matrix_t view;
    graphene_matrix_t projection;
    ss_camera_to_world(&middle->camera, &to_world);
    graphene_matrix_inverse(&to_world, &view);
    graphene_matrix_translate(&view, &GRAPHENE_POINT3D_INIT(0, 0, -0.7F * reach));
    graphene_matrix_scale(&view, 1, -1, -1); /* GL has y up and looks along -z */
    graphene_matrix_translate(&view, &GRAPHENE_POINT3D_INIT(orbit.centre[0] * reach, orbit.centre[1] * reach,
                                                            orbit.centre[2] * reach));
    graphene_matrix_rotate_y(&view, orbit.yaw);
    graphene_matrix_rotate_x(&view, orbit.pitch);
    graphene_matrix_translate(&view, &GRAPHENE_POINT3D_INIT(0, 0, -EYE_DISTANCE * reach * orbit.zoom));
    graphene_matrix_init_perspective(&projection, SS_ORBIT_FIELD_OF_VIEW, aspect, 0.02F * reach, 100 * reach);
    graphene_matrix_multiply(&view, &projection, matrix);
}
