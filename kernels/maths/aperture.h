/*
 * These kernels give depth of field. A circle is a pixel's blur radius in pixels, and is positive in front
 * of the focus.
 */
#pragma once

#include "kernels/maths/gather/splat.h"

#define SS_FOCUS_POINTS 16

/* The inverse depth in focus at (u, v), from the picture's centre over its width: a plane, plus a
 * bump for each point. */
typedef struct {
    float plane[3]; /* 1, u, v */
    float u[SS_FOCUS_POINTS], v[SS_FOCUS_POINTS], bump[SS_FOCUS_POINTS];
    int points;
} SsFocus;

SS_KERNEL SsLanes ss_focus_bump(SsLanes across, SsLanes down)
{
    return ss_lanes_sqrt(across * across + down * down + 0.01F);
}

SS_KERNEL SsLanes ss_focus_inverse_depth(const SsFocus *focus, SsLanes u, SsLanes v)
{
    SsLanes inverse_depth = focus->plane[0] + focus->plane[1] * u + focus->plane[2] * v;
    for (int point = 0; point < focus->points; point++) {
        inverse_depth += focus->bump[point] * ss_focus_bump(u - focus->u[point], v - focus->v[point]);
    }
    return inverse_depth;
}

SS_KERNEL SsLanes ss_focus_at(const SsFocus *focus, SsPlane picture, int x, int y)
{
    return ss_focus_inverse_depth(
        focus, (ss_ramp(x) + 0.5F) / (float)picture.width - 0.5F,
        ss_lanes(((float)y + 0.5F - (float)picture.height / 2) / (float)picture.width));
}

typedef struct {
    SsPlane depth, sharp;
    SsFocus focus;
    float gain; /* brings the limit of what looks sharp to 1 */
} SsInFocus;

SS_KERNEL void ss_in_focus(const SsInFocus *job, int x, int y)
{
    const SsLanes away =
        ss_lanes_abs(ss_get(job->depth, SS_DEPTH_INVERSE, x, y) - ss_focus_at(&job->focus, job->sharp, x, y));
    ss_put(job->sharp, 0, x, y, 1.0F - ss_ease(away * job->gain, 0.8F, 1.2F));
}

enum { SS_CIRCLE_SEEN, SS_CIRCLE_HIDDEN, SS_CIRCLE_LAYERS };

typedef struct {
    SsPlane depth, farthest; /* the second is the least inverse depth nearby */
    SsPlane circles;
    SsPlane wanted; /* 1 where a blurred foreground lets something behind it show */
    SsFocus focus;
    float gain, largest; /* pixels for each unit of inverse depth, and at most */
} SsBlurCircles;

SS_KERNEL void ss_blur_circles(const SsBlurCircles *job, int x, int y)
{
    const SsLanes focus = ss_focus_at(&job->focus, job->circles, x, y);
    const SsLanes seen = ss_lanes_clamp((ss_get(job->depth, SS_DEPTH_INVERSE, x, y) - focus) * job->gain,
                                        -job->largest, job->largest);
    const SsLanes hidden =
        ss_lanes_clamp((ss_get(job->farthest, 0, x, y) - focus) * job->gain, -job->largest, job->largest);
    ss_put(job->circles, SS_CIRCLE_SEEN, x, y, seen);
    ss_put(job->circles, SS_CIRCLE_HIDDEN, x, y, hidden);
    ss_put(job->wanted, 0, x, y, ss_keep((seen > 1.0F) & (seen - hidden > 2.0F + 0.15F * seen), ss_lanes(1)));
}

/* Light, twice: what is seen, and what is hidden. */
enum { SS_LIGHT_SEEN, SS_LIGHT_HIDDEN = 3, SS_LIGHT_LAYERS = 6 };

typedef struct {
    SsPicture picture;
    SsPlane behind; /* colour */
    SsPlane circles;
    const float *light_table;
    SsPlane light;
    float highlights;
} SsHiddenLayer;

/* A pixel at white was probably far brighter, which shows once it is spread into a disc. */
SS_KERNEL void ss_hidden_layer(const SsHiddenLayer *job, int x, int y)
{
    SS_UNROLL
    for (int layer = 0; layer < 2; layer++) {
        const SsColour colour =
            layer ? ss_colour_get(job->behind, 0, x, y) : ss_picture_get(job->picture, x, y);
        const SsLanes boost = job->highlights * ss_ease(ss_colour_brightness(colour), 235, 255) *
                              ss_ease(ss_lanes_abs(ss_get(job->circles, layer, x, y)), 1.5F, 5);
        ss_colour_put(job->light, 3 * layer, x, y,
                      ss_colour_scaled(ss_light_from_colour(job->light_table, job->picture.levels, colour),
                                       1.0F + boost));
    }
}

/* Light times this slice's share, the share, and the share of this slice and all behind it. */
enum { SS_SLICE_SHARE = 3, SS_SLICE_BEHIND, SS_SLICE_LAYERS };

/* Up to this radius pixels are summed one by one; beyond it, by running sums down the columns. */
#define SS_SMALL_DISC 2.5F
/* Rows between restarts of those sums, which keeps them exact enough and gives threads their work. */
#define SS_SLICE_BAND 128

typedef struct {
    SsPlane light, circles, wanted;
    SsPlane slice;
    float behind, circle, in_front; /* this slice's circle and its neighbours' */
} SsSliceColumns;

/* Over columns and bands. */
SS_KERNEL void ss_slice_columns(const SsSliceColumns *job, int x, int band)
{
    const float carry = fabsf(job->circle) > SS_SMALL_DISC ? 1.0F : 0.0F;
    SsLanes sums[SS_SLICE_LAYERS] = {ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0)};
    for (int y = band * SS_SLICE_BAND; y < ss_int_min((band + 1) * SS_SLICE_BAND, job->slice.height); y++) {
        SsLanes shares[2];
        SsLanes reached[2];
        SS_UNROLL
        for (int layer = 0; layer < 2; layer++) {
            const SsLanes circle = ss_get(job->circles, layer, x, y);
            reached[layer] =
                ss_lanes_clamp((job->in_front - circle) * (1 / (job->in_front - job->circle)), 0, 1);
            shares[layer] = reached[layer] -
                            ss_lanes_clamp((job->circle - circle) * (1 / (job->circle - job->behind)), 0, 1);
        }
        const SsLanes uncovered = ss_get(job->wanted, 0, x, y) * (1.0F - reached[0]);
        const SsLanes hidden = uncovered * shares[1];
        SS_EACH_CHANNEL (c) {
            sums[c] = sums[c] * carry + ss_get(job->light, SS_LIGHT_SEEN + c, x, y) * shares[0] +
                      ss_get(job->light, SS_LIGHT_HIDDEN + c, x, y) * hidden;
        }
        sums[SS_SLICE_SHARE] = sums[SS_SLICE_SHARE] * carry + shares[0] + hidden;
        sums[SS_SLICE_BEHIND] = sums[SS_SLICE_BEHIND] * carry + reached[0] + uncovered * reached[1];
        SS_UNROLL
        for (int layer = 0; layer < SS_SLICE_LAYERS; layer++) {
            ss_put(job->slice, layer, x, y, sums[layer]);
        }
    }
}

typedef struct {
    SsPlane slice, totals;
    float radius; /* less than half a band */
} SsSliceCompose;

SS_KERNEL SsLanes ss_disc_sum(SsPlane slice, int layer, int x, int y, float radius)
{
    const int reach = (int)(radius + (radius > SS_SMALL_DISC ? 0.5F : 0.99F));
    SsLanes sum = ss_lanes(0);
    for (int column = -reach; column <= reach && radius <= SS_SMALL_DISC; column++) {
        for (int row = -reach; row <= reach; row++) {
            sum += ss_get_clamped(slice, layer, x + column, y + row) *
                   ss_clamp(radius + 0.7F - sqrtf((float)(row * row + column * column)), 0, 1);
        }
    }
    for (int column = -reach; column <= reach && radius > SS_SMALL_DISC; column++) {
        const int half = (int)sqrtf(ss_max(ss_square(radius + 0.3F) - (float)(column * column), 0));
        const int above = y - half - 1;
        const int last = ss_int_min(y + half, slice.height - 1);
        sum += ss_get_clamped(slice, layer, x + column, last);
        if (above >= 0) {
            sum -= ss_get_clamped(slice, layer, x + column, above);
        }
        if (ss_int_max(above, 0) / SS_SLICE_BAND != last / SS_SLICE_BAND) {
            sum += ss_get_clamped(slice, layer, x + column, last / SS_SLICE_BAND * SS_SLICE_BAND - 1);
        }
    }
    return sum;
}

/* Lays the blurred slice over those behind it. Dividing by what lies at or behind the slice lets it
 * go on under nearer things, so a sharp foreground gets no halo and gives none. */
SS_KERNEL void ss_slice_compose(const SsSliceCompose *job, int x, int y)
{
    const SsLanes share = ss_disc_sum(job->slice, SS_SLICE_SHARE, x, y, job->radius);
    if (!ss_any_within(share > 1e-3F, x, job->totals.width)) {
        return;
    }
    const SsLanes scale =
        ss_keep(share > 1e-3F,
                1.0F / ss_lanes_max(ss_disc_sum(job->slice, SS_SLICE_BEHIND, x, y, job->radius), share));
    for (int layer = 0; layer < SS_TOTAL_LAYERS; layer++) {
        const SsLanes own = layer < 3 ? ss_disc_sum(job->slice, layer, x, y, job->radius) : share;
        ss_put(job->totals, layer, x, y,
               ss_get(job->totals, layer, x, y) * (1.0F - share * scale) + own * scale);
    }
}

typedef struct {
    SsPlane slots, totals;
    SsFocus focus;
    float gain, largest;
} SsConeGather;

/* The paper's double cone, in the picture: a sample counts if it lands within its own circle, by
 * one over that circle's area. Beyond 4 pixels the cone is sampled on a thinner grid. */
SS_KERNEL void ss_cone_gather(const SsConeGather *job, int x, int y)
{
    const SsLanes focus = ss_focus_at(&job->focus, job->totals, x, y);
    const int wide = ss_int_max((int)(job->largest / 4) + 1, 2);
    SsLanes totals[SS_TOTAL_LAYERS] = {ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0)};
    for (int tap = 0; tap < 2 * 81; tap++) {
        const int step = tap < 81 ? 1 : wide;
        const int across = (tap % 9 - 4) * step;
        const int down = (tap % 81 / 9 - 4) * step;
        if (step > 1 && across * across <= 16 && down * down <= 16) {
            continue;
        }
        const int column = x + across + SS_SPLAT_MARGIN;
        const int row = y + down + SS_SPLAT_MARGIN;
        const SsLanes inverse_depth =
            1.0F / ss_at_least(ss_get_clamped(job->slots, SS_SAMPLE_Z, column, row), SS_NEAR);
        const SsLanes radius =
            0.6F + ss_at_most(ss_lanes_abs(inverse_depth - focus) * job->gain, job->largest);
        const SsLanes weight = ss_keep(radius * radius >= (float)(across * across + down * down),
                                       ss_get_clamped(job->slots, SS_SAMPLE_WEIGHT, column, row) *
                                           (float)(step * step) / (radius * radius));
        SS_EACH_CHANNEL (c) {
            totals[c] += weight * ss_get_clamped(job->slots, c, column, row);
        }
        totals[SS_TOTAL_WEIGHT] += weight;
    }
    for (int layer = 0; layer < SS_TOTAL_LAYERS; layer++) {
        ss_add_to(job->totals, layer, x, y, totals[layer]);
    }
}
