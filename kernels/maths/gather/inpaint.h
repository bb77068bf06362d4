/*
 * These kernels paint a hole from the places that patch matching chose for it.
 */
#pragma once

#include "kernels/base/picture.h"

typedef struct {
    SsPlane colours;
    SsPlane offsets; /* small: each cell's way to its source in pixels, or zeros for none */
    int cell;        /* a cell's side, in pixels */
    SsPlane copied;  /* colours times a weight, then the weight */
} SsCopyPatches;

/* The four nearest cells each offer a pixel, which softens the joins between patches and nothing else. */
SS_KERNEL void ss_copy_patches(const SsCopyPatches *job, int x, int y)
{
    const SsLanes column = (ss_ramp(x) + 0.5F) / (float)job->cell;
    const SsLanes row = ss_lanes(((float)y + 0.5F) / (float)job->cell);
    SsColour sum = ss_colour_grey(0);
    SsLanes total = ss_lanes(0);
    for (int tap = 0; tap < 4; tap++) {
        const SsIntLanes cell =
            ss_index_at(job->offsets, column + (tap & 1 ? 0.4F : -0.4F), row + (tap & 2 ? 0.4F : -0.4F));
        const SsLanes across = ss_pick(job->offsets, 0, cell);
        const SsLanes down = ss_pick(job->offsets, 1, cell);
        const SsIntLanes source = ss_index_at(job->colours, ss_ramp(x) + across, (float)y + down);
        const SsLanes weight = ss_keep((across != 0.0F) | (down != 0.0F), ss_lanes(0.25F));
        SS_EACH_CHANNEL (c) {
            sum.channel[c] += weight * ss_pick(job->colours, c, source);
        }
        total += weight;
    }
    ss_colour_put(job->copied, 0, x, y, sum);
    ss_put(job->copied, 3, x, y, total);
}

typedef struct {
    SsPlane known, copied; /* colours times a weight, then the weight */
    SsPlane gap;           /* SsInpaintSeam writes it weighted; SsInpaintMerge reads it filled */
    SsPlane result;        /* comes filled smoothly, and is changed in place */
} SsInpaintSeam, SsInpaintMerge;

SS_KERNEL void ss_inpaint_seam(const SsInpaintSeam *job, int x, int y)
{
    const SsLanes weight = ss_get(job->known, 3, x, y) * ss_get(job->copied, 3, x, y);
    const SsColour gap = ss_colour_add_scaled(
        ss_colour_scaled(ss_colour_get(job->known, 0, x, y), ss_get(job->copied, 3, x, y)),
        ss_colour_get(job->copied, 0, x, y), -ss_get(job->known, 3, x, y));
    /* An edge that the copy lacks must not bleed into the hole. */
    const SsLanes trust = 1.0F / ss_lanes_square(1.0F + ss_colour_distance_squared(gap, ss_colour_grey(0)) /
                                                            (9000.0F * weight * weight + 1e-6F));
    ss_colour_put(job->gap, 0, x, y, ss_colour_scaled(gap, trust));
    ss_put(job->gap, 3, x, y, weight * trust);
}

SS_KERNEL void ss_inpaint_merge(const SsInpaintMerge *job, int x, int y)
{
    const SsLanes copied = ss_get(job->copied, 3, x, y);
    if (ss_any(copied > 0.0F)) {
        SsColour patch =
            ss_colour_scaled(ss_colour_get(job->copied, 0, x, y), 1.0F / ss_at_least(copied, 1e-6F));
        SS_EACH_CHANNEL (c) {
            patch.channel[c] += ss_get_over(job->gap, c, job->result, x, y);
        }
        const SsColour merged = ss_colour_add_scaled(ss_colour_get(job->known, 0, x, y), patch,
                                                     1.0F - ss_get(job->known, 3, x, y));
        ss_colour_put(job->result, 0, x, y,
                      ss_colour_select(copied > 0.0F, merged, ss_colour_get(job->result, 0, x, y)));
    }
}

typedef struct {
    SsPlane blurred_copy; /* copied, then blurred */
    SsPlane copied_blur;  /* blurred, then copied */
    SsPlane copied;       /* changed in place */
} SsBlendPatches;

/* The two agree within a patch, and differ by the step where patches meet. A small step is light, and shows
 * as a blotch on a plain surface; a large one is texture. */
SS_KERNEL void ss_blend_patches(const SsBlendPatches *job, int x, int y)
{
    const SsLanes weight = ss_get(job->copied, 3, x, y);
    const SsColour step = ss_colour_add_scaled(
        ss_colour_scaled(ss_colour_get(job->blurred_copy, 0, x, y),
                         weight / ss_at_least(ss_get(job->blurred_copy, 3, x, y), 1e-3F)),
        ss_colour_get(job->copied_blur, 0, x, y), ss_lanes(-1));
    const SsLanes share = 1.0F / (1.0F + ss_colour_distance_squared(step, ss_colour_grey(0)) * (1.0F / 3000));
    ss_colour_put(job->copied, 0, x, y,
                  ss_colour_add_scaled(ss_colour_get(job->copied, 0, x, y), step, share));
}

typedef struct {
    SsPlane colours, mask;
    SsPicture picture;
    float opacity;
} SsLayColours;

SS_KERNEL void ss_lay_colours(const SsLayColours *job, int x, int y)
{
    ss_picture_put(job->picture, x, y,
                   ss_colour_mix(ss_picture_get(job->picture, x, y), ss_colour_get(job->colours, 0, x, y),
                                 job->opacity * ss_get_clamped(job->mask, 0, x, y)),
                   ss_picture_alpha(job->picture, x, y));
}
