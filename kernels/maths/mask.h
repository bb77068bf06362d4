/*
 * These kernels draw masks and blend through them. A mask is one layer of floats, from 0 to 1.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/picture.h"

typedef struct {
    SsPicture picture;
    SsPlane mask;
    float black; /* what a lossy codec may leave of it, of 255 */
    bool by_alpha;
} SsMaskFromPicture;

SS_KERNEL void ss_mask_from_picture(const SsMaskFromPicture *job, int x, int y)
{
    const SsColour colour = ss_picture_get(job->picture, x, y);
    const SsLanes brightest =
        job->by_alpha ? ss_lanes(255)
                      : ss_lanes_max(colour.channel[0], ss_lanes_max(colour.channel[1], colour.channel[2]));
    ss_put(job->mask, 0, x, y,
           ss_keep(brightest * ss_picture_alpha(job->picture, x, y) > job->black, ss_lanes(1)));
}

#define SS_POLYGON_CORNERS 128

typedef struct {
    float xy[2 * SS_POLYGON_CORNERS];
    int corners;
} SsPolygon;

typedef struct {
    SsPlane mask;
    SsPolygon polygon;
} SsMaskFromPolygon;

/* The even-odd rule, with soft left and right edges. */
SS_KERNEL void ss_mask_from_polygon(const SsMaskFromPolygon *job, int x, int y)
{
    const float row = (float)y + 0.5F;
    SsLanes inside = ss_lanes(0);
    for (ptrdiff_t corner = 0, last = job->polygon.corners - 1; corner < job->polygon.corners;
         last = corner++) {
        const float *a = job->polygon.xy + 2 * last;
        const float *b = job->polygon.xy + 2 * corner;
        if ((a[1] <= row) != (b[1] <= row)) {
            const float crossing = ss_mix(a[0], b[0], (row - a[1]) / (b[1] - a[1]));
            inside = ss_lanes_abs(inside - ss_lanes_clamp(ss_ramp(x) + 1.0F - crossing, 0, 1));
        }
    }
    ss_put(job->mask, 0, x, y, inside);
}

typedef struct {
    SsPlane mask;   /* changed in place */
    SsPolygon path; /* open */
    float radius;   /* negative erases */
} SsMaskStroke;

SS_KERNEL void ss_mask_stroke(const SsMaskStroke *job, int x, int y)
{
    const float row = (float)y + 0.5F;
    const float reach = fabsf(job->radius) + 0.5F;
    SsLanes nearest = ss_lanes(reach * reach);
    for (ptrdiff_t point = 0; point < job->path.corners; point++) {
        const float *a = job->path.xy + 2 * (point ? point - 1 : 0);
        const float *b = job->path.xy + 2 * point;
        if (row > ss_min(a[1], b[1]) - reach && row < ss_max(a[1], b[1]) + reach) {
            const float along[2] = {b[0] - a[0], b[1] - a[1]};
            const SsLanes across = ss_ramp(x) + 0.5F - a[0];
            const SsLanes share = ss_lanes_clamp((across * along[0] + (row - a[1]) * along[1]) /
                                                     (along[0] * along[0] + along[1] * along[1] + 1e-6F),
                                                 0, 1);
            nearest = ss_lanes_min(nearest, ss_lanes_square(across - share * along[0]) +
                                                ss_lanes_square(row - a[1] - share * along[1]));
        }
    }
    const SsLanes covered =
        ss_keep(nearest < reach * reach, ss_lanes_clamp(reach - ss_lanes_sqrt(nearest), 0, 1));
    const SsLanes before = ss_get(job->mask, 0, x, y);
    ss_put(job->mask, 0, x, y,
           job->radius > 0 ? ss_lanes_max(before, covered) : ss_lanes_min(before, 1.0F - covered));
}

typedef struct {
    float centre[3], size[3];
    float axes[9]; /* world to box, by rows */
} SsBox;

typedef struct {
    SsPlane depth, mask;
    SsCamera camera;
    SsBox box;
} SsMaskFromBox;

SS_KERNEL void ss_mask_from_box(const SsMaskFromBox *job, int x, int y)
{
    const SsVector point = ss_camera_unproject(&job->camera, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F),
                                               ss_get(job->depth, SS_DEPTH_INVERSE, x, y));
    const SsVector local = ss_rotate(job->box.axes, ss_vector_moved(point, job->box.centre, ss_lanes(-1)));
    const SsIntLanes inside = (ss_lanes_abs(local.x) <= job->box.size[0] / 2) &
                              (ss_lanes_abs(local.y) <= job->box.size[1] / 2) &
                              (ss_lanes_abs(local.z) <= job->box.size[2] / 2);
    ss_put(job->mask, 0, x, y, ss_keep(inside, ss_lanes(1)));
}

typedef struct {
    SsPlane drawn, drawn_depth; /* on another frame */
    SsPlane depth, mask;
    SsViewPair views; /* to that frame */
} SsMaskThroughScene;

/* Selects the points that the other frame shows inside its mask, and not what they hid there. */
SS_KERNEL void ss_mask_through_scene(const SsMaskThroughScene *job, int x, int y)
{
    const SsSighting seen = ss_view_pair_carry(&job->views, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F),
                                               ss_get(job->depth, SS_DEPTH_INVERSE, x, y));
    const SsIntLanes index = ss_index_at(job->drawn, seen.x, seen.y);
    const SsLanes ratio =
        ss_pick(job->drawn_depth, SS_DEPTH_INVERSE, index) / ss_at_least(seen.inverse_depth, 1e-6F);
    const SsIntLanes visible =
        seen.in_front & ss_is_inside(seen.x, seen.y, job->drawn.width, job->drawn.height) & (ratio < 1.15F);
    ss_put(job->mask, 0, x, y, ss_keep(visible, ss_pick(job->drawn, 0, index)));
}

typedef struct {
    SsPlane mask; /* changed in place */
    SsPlane part;
    float gain; /* on the part */
    int inverted;
} SsMaskUnite;

SS_KERNEL void ss_mask_unite(const SsMaskUnite *job, int x, int y)
{
    const SsLanes part = ss_lanes_clamp(ss_get_clamped(job->part, 0, x, y) * job->gain, 0, 1);
    ss_put(job->mask, 0, x, y, ss_lanes_max(ss_get(job->mask, 0, x, y), job->inverted ? 1.0F - part : part));
}

typedef struct {
    SsPlane mask, cut, result;
} SsMaskCut;

SS_KERNEL void ss_mask_cut(const SsMaskCut *job, int x, int y)
{
    ss_put(job->result, 0, x, y,
           ss_get(job->mask, 0, x, y) * (1.0F - ss_at_most(ss_get_clamped(job->cut, 0, x, y), 1)));
}

typedef struct {
    SsPicture under, over, result;
    SsPlane mask; /* of any size */
    const float *light_table;
    float opacity;
} SsBlendPictures;

/* In linear light. Where the mask is 0, `under` comes through bit for bit. */
SS_KERNEL void ss_blend_pictures(const SsBlendPictures *job, int x, int y)
{
    const SsLanes share = ss_get_over(job->mask, 0, job->result.plane, x, y) * job->opacity;
    const SsPixelWords under = ss_words_load(job->under.plane, x, y);
    const SsColour over = ss_words_stored(ss_words_load(job->over.plane, x, y));
    SsColour stored = ss_colour_select(share > 0.5F, over, ss_words_stored(under));
    const SsIntLanes partly = (share > 0.0F) & (share < 1.0F);
    if (ss_any_within(partly, x, job->result.plane.width)) {
        const SsColour light = ss_colour_mix(ss_light_from_stored(job->light_table, ss_words_stored(under)),
                                             ss_light_from_stored(job->light_table, over), share);
        stored = ss_colour_select(partly, ss_stored_from_light(job->light_table, light), stored);
    }
    ss_words_store(job->result.plane, x, y, ss_words_from_stored(stored, ss_words_alpha(under)));
}

typedef struct {
    SsPlane depth, mask;
    float nearest, farthest;
} SsMaskFromDepth;

/* Of a distance, each side of it. Depth wavers, and a hard edge would show that. */
#define SS_RANGE_SOFTNESS 0.05F

SS_KERNEL void ss_mask_from_depth(const SsMaskFromDepth *job, int x, int y)
{
    const SsLanes depth = ss_depth_from_inverse(ss_get_over(job->depth, SS_DEPTH_INVERSE, job->mask, x, y));
    const SsLanes beyond = job->farthest < SS_FAR
                               ? ss_ease(depth / job->farthest, 1 - SS_RANGE_SOFTNESS, 1 + SS_RANGE_SOFTNESS)
                               : ss_lanes(0);
    ss_put(job->mask, 0, x, y,
           ss_ease(depth / ss_max(job->nearest, 1e-6F), 1 - SS_RANGE_SOFTNESS, 1 + SS_RANGE_SOFTNESS) *
               (1.0F - beyond));
}
