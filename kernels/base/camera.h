/*
 * Cameras look along +z, with x to the right and y down. Depth is z. Kernels work with inverse
 * depth, in which far things are ordinary numbers.
 */
#pragma once

#include "kernels/base/plane.h"

/* A division lens: a pixel at d (from the centre, over the focal length) looks along
 * d / (1 + distortion * |d|^2). Negative is barrel. Both directions have a closed form. */
typedef struct {
    float focal_x, focal_y, centre_x, centre_y; /* pixels */
    float distortion;
    int width, height;
} SsLens;

typedef struct {
    SsLens lens;
    float rotation[9]; /* camera to world, by rows */
    float position[3];
} SsCamera;

/* Carries points from one camera's picture into another's. */
typedef struct {
    SsLens from, to;
    float rotation[9];
    float translation[3];
} SsViewPair;

typedef struct {
    SsLanes x, y, z;
} SsVector;

typedef struct {
    SsLanes x, y, inverse_depth;
    SsIntLanes in_front; /* the rest means nothing without it */
} SsSighting;

/* The point at depth 1 that a position looks at. */
SS_KERNEL SsVector ss_lens_ray(const SsLens *lens, SsLanes x, SsLanes y)
{
    x = (x - lens->centre_x) * (1 / lens->focal_x);
    y = (y - lens->centre_y) * (1 / lens->focal_y);
    const SsLanes scale = 1.0F / ss_at_least(1.0F + lens->distortion * (x * x + y * y), 0.05F);
    const SsVector ray = {x * scale, y * scale, ss_lanes(1)};
    return ray;
}

SS_KERNEL SsSighting ss_lens_project(const SsLens *lens, SsVector point)
{
    SsSighting seen;
    seen.in_front = point.z > 1e-6F;
    seen.inverse_depth = 1.0F / ss_at_least(point.z, 1e-6F);
    const SsLanes x = point.x * seen.inverse_depth;
    const SsLanes y = point.y * seen.inverse_depth;
    const SsLanes scale =
        2.0F / (1.0F + ss_lanes_sqrt(ss_at_least(1.0F - 4 * lens->distortion * (x * x + y * y), 0)));
    seen.x = x * scale * lens->focal_x + lens->centre_x;
    seen.y = y * scale * lens->focal_y + lens->centre_y;
    return seen;
}

SS_KERNEL SsVector ss_rotate(const float matrix[9], SsVector v)
{
    const SsVector turned = {matrix[0] * v.x + matrix[1] * v.y + matrix[2] * v.z,
                             matrix[3] * v.x + matrix[4] * v.y + matrix[5] * v.z,
                             matrix[6] * v.x + matrix[7] * v.y + matrix[8] * v.z};
    return turned;
}

SS_KERNEL SsVector ss_vector_scaled(SsVector v, SsLanes factor)
{
    const SsVector scaled = {v.x * factor, v.y * factor, v.z * factor};
    return scaled;
}

SS_KERNEL SsVector ss_vector_moved(SsVector v, const float direction[3], SsLanes distance)
{
    const SsVector moved = {v.x + direction[0] * distance, v.y + direction[1] * distance,
                            v.z + direction[2] * distance};
    return moved;
}

SS_KERNEL SsLanes ss_depth_from_inverse(SsLanes inverse_depth)
{
    return 1.0F / ss_lanes_clamp(inverse_depth, 1 / SS_FAR, 1 / SS_NEAR);
}

/* Where `pair->to` sees the point that lies along a ray of `pair->from`. */
SS_KERNEL SsSighting ss_view_pair_follow(const SsViewPair *pair, SsVector ray, SsLanes inverse_depth)
{
    SsSighting seen = ss_lens_project(
        &pair->to, ss_vector_moved(ss_rotate(pair->rotation, ray), pair->translation, inverse_depth));
    seen.inverse_depth *= inverse_depth;
    return seen;
}

SS_KERNEL SsSighting ss_view_pair_carry(const SsViewPair *pair, SsLanes x, SsLanes y, SsLanes inverse_depth)
{
    return ss_view_pair_follow(pair, ss_lens_ray(&pair->from, x, y), inverse_depth);
}

SS_KERNEL SsVector ss_camera_unproject(const SsCamera *camera, SsLanes x, SsLanes y, SsLanes inverse_depth)
{
    const SsVector local =
        ss_vector_scaled(ss_lens_ray(&camera->lens, x, y), ss_depth_from_inverse(inverse_depth));
    return ss_vector_moved(ss_rotate(camera->rotation, local), camera->position, ss_lanes(1));
}

/* The layers of a depth map, which may be of any size and covers its whole picture. */
enum { SS_DEPTH_INVERSE, SS_DEPTH_CONFIDENCE, SS_DEPTH_LAYERS };

SS_KERNEL SsLanes ss_inverse_depth_at(SsPlane depth, const SsLens *lens, SsLanes x, SsLanes y)
{
    return ss_sample(depth, SS_DEPTH_INVERSE, ss_taps_over(depth, lens->width, lens->height, x, y));
}
