/*
 * These kernels clean depth maps, reproject them between frames, and enlarge them along the picture's
 * edges.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/picture.h"

typedef struct {
    SsPlane before, after;
    SsPlane guide; /* opponent colour */
    int spacing;   /* between 7 x 7 taps */
    float colour_falloff;
    float tolerance; /* inverse depth: how far off a tap may be and still be the same surface */
    float loyalty;   /* how much a pixel's own confidence holds it where it is */
} SsDepthSmooth;

/* Fits a plane to the trusted pixels of like colour nearby. Inverse depth is linear across a
 * plane, so floors and walls keep their slant. The less a pixel is trusted, the farther it may move. */
SS_KERNEL void ss_depth_smooth(const SsDepthSmooth *job, int x, int y)
{
    const SsColour colour = ss_colour_get(job->guide, 0, x, y);
    const SsLanes own = ss_get(job->before, SS_DEPTH_INVERSE, x, y);
    const SsLanes trust = ss_get(job->before, SS_DEPTH_CONFIDENCE, x, y);
    const SsLanes strictness = trust * trust * (1 / (job->tolerance * job->tolerance));
    SsLanes moments[9]; /* 1, u, v, uu, uv, vv, z, uz, vz */
    for (int moment = 0; moment < 9; moment++) {
        moments[moment] = ss_lanes(0);
    }
    SsLanes likeness = ss_lanes(0);
    for (int row = -3; row <= 3; row++) {
        for (int column = -3; column <= 3; column++) {
            const int tap_x = x + column * job->spacing;
            const int tap_y = y + row * job->spacing;
            SsColour other;
            SS_EACH_CHANNEL (c) {
                other.channel[c] = ss_get_clamped(job->guide, c, tap_x, tap_y);
            }
            const SsLanes z = ss_get_clamped(job->before, SS_DEPTH_INVERSE, tap_x, tap_y) - own;
            const SsLanes unlike = (1.0F + ss_colour_distance_squared(colour, other) * job->colour_falloff) *
                                   (1.0F + z * z * strictness);
            const SsLanes like = ss_keep(
                ss_is_inside(ss_ramp(tap_x), ss_lanes((float)tap_y), job->before.width, job->before.height),
                1.0F / (unlike * unlike));
            const SsLanes weight = like * ss_get_clamped(job->before, SS_DEPTH_CONFIDENCE, tap_x, tap_y);
            const float u = (float)column;
            const float v = (float)row;
            const float terms[6] = {1, u, v, u * u, u * v, v * v};
            SS_UNROLL
            for (int moment = 0; moment < 6; moment++) {
                moments[moment] += weight * terms[moment];
            }
            SS_EACH_CHANNEL (c) {
                moments[6 + c] += weight * z * terms[c];
            }
            likeness += like;
        }
    }
    const SsLanes scale = 1.0F / (moments[0] + 1e-12F);
    const SsLanes u = moments[1] * scale;
    const SsLanes v = moments[2] * scale;
    const SsLanes z = moments[6] * scale;
    const SsLanes uu = moments[3] * scale - u * u + 0.5F;
    const SsLanes uv = moments[4] * scale - u * v;
    const SsLanes vv = moments[5] * scale - v * v + 0.5F;
    const SsLanes uz = moments[7] * scale - u * z;
    const SsLanes vz = moments[8] * scale - v * z;
    const SsLanes change = z - (u * (vv * uz - uv * vz) + v * (uu * vz - uv * uz)) / (uu * vv - uv * uv);
    const SsLanes support = moments[0] / (likeness + 1e-12F);
    const SsLanes share = support / (support + trust * trust * job->loyalty + 1e-12F);
    ss_put(job->after, SS_DEPTH_INVERSE, x, y, ss_at_least(own + change * share, 1 / SS_FAR));
    ss_put(job->after, SS_DEPTH_CONFIDENCE, x, y, ss_lanes_mix(trust, support, share));
}

typedef struct {
    SsPlane depth;
    SsViewPair views;
    SsPlane nearest;  /* inverse depth in the other view; starts at zero */
    SsPlane excluded; /* of any size: points above 0 here stay behind; or no data */
} SsDepthScatter;

/* Each point covers the four pixels round it, so a surface that grows shows no cracks. */
SS_KERNEL void ss_depth_scatter(const SsDepthScatter *job, int x, int y)
{
    const SsLanes excluded =
        job->excluded.data ? ss_get_over(job->excluded, 0, job->depth, x, y) : ss_lanes(0);
    const SsSighting seen = ss_view_pair_carry(&job->views, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F),
                                               ss_get(job->depth, SS_DEPTH_INVERSE, x, y));
    const SsIntLanes usable =
        seen.in_front & (excluded <= 0.0F) &
        ss_is_inside(seen.x - (float)job->nearest.area.left, seen.y - (float)job->nearest.area.top,
                     ss_area_width(job->nearest.area), ss_area_height(job->nearest.area)) &
        (ss_ramp(x) < (float)job->depth.width);
    if (!ss_any(usable)) {
        return;
    }
    /* Off centre, so that rounding does not choose the four when the views are the same. */
    const SsTaps taps = ss_taps_at(job->nearest, seen.x + 0.02F, seen.y + 0.02F);
    SS_EACH_LANE (lane) {
        for (int corner = 0; corner < 4 && SS_LANE(usable, lane); corner++) {
            const int index =
                SS_LANE(taps.index, lane) + (corner & 1) * taps.right + (corner >> 1) * taps.down;
            ss_atomic_max_positive(ss_float_layer(job->nearest, 0) + index,
                                   SS_LANE(seen.inverse_depth, lane));
        }
    }
}

/* Another frame's depth, and how much it should count. */
typedef struct {
    SsPlane depth, nearest;
    SsPicture picture;
    SsViewPair towards, back; /* from this frame to that one, and the other way */
    float weight;
} SsDepthDonor;

#define SS_DEPTH_DONORS 3

typedef struct {
    SsDepthDonor donors[SS_DEPTH_DONORS];
    int count;
    SsPicture picture;
    float tolerance; /* inverse depth */
    SsPlane depth;
} SsDepthBlend;

/* The scatter only says roughly where to look: the value is read back from the donor itself. */
SS_KERNEL SsLanes ss_donor_offer(const SsDepthDonor *donor, SsColour colour, int x, int y,
                                 SsLanes *inverse_depth)
{
    const SsLanes rough = ss_get(donor->nearest, 0, x, y);
    const SsSighting there =
        ss_view_pair_carry(&donor->towards, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F), rough);
    const SsIntLanes index = ss_index_at(donor->depth, there.x, there.y);
    const SsSighting here =
        ss_view_pair_carry(&donor->back, there.x, there.y, ss_pick(donor->depth, SS_DEPTH_INVERSE, index));
    const SsLanes mismatch = ss_colour_distance_squared(
        colour, ss_picture_pick(donor->picture, ss_index_at(donor->picture.plane, there.x, there.y)));
    *inverse_depth = ss_keep(here.in_front, ss_at_most(here.inverse_depth, 1 / SS_NEAR));
    const SsLanes trust = ss_pick(donor->depth, SS_DEPTH_CONFIDENCE, index) / (1.0F + mismatch * 0.001F);
    return ss_select((rough > 0.0F) & here.in_front, trust, ss_lanes(1e-5F));
}

/* Blends the donors, leaning towards those that agree with the others. */
SS_KERNEL void ss_depth_blend(const SsDepthBlend *job, int x, int y)
{
    const SsColour colour = ss_picture_get(job->picture, x, y);
    SsLanes offers[SS_DEPTH_DONORS];
    SsLanes weights[SS_DEPTH_DONORS];
    float shares = 0;
    for (int donor = 0; donor < job->count; donor++) {
        weights[donor] =
            ss_donor_offer(&job->donors[donor], colour, x, y, &offers[donor]) * job->donors[donor].weight;
        shares += job->donors[donor].weight;
    }
    SsLanes sum = ss_lanes(0);
    SsLanes total = ss_lanes(1e-30F);
    SsLanes confidence = ss_lanes(0);
    for (int donor = 0; donor < job->count; donor++) {
        SsLanes backing = ss_lanes(0);
        for (int other = 0; other < job->count; other++) {
            backing += weights[other] /
                       (1.0F + ss_lanes_square((offers[other] - offers[donor]) * (1 / job->tolerance)));
        }
        const SsLanes weight = weights[donor] * backing * backing;
        sum += weight * offers[donor];
        total += weight;
        confidence = ss_lanes_max(backing, confidence);
    }
    ss_put(job->depth, SS_DEPTH_INVERSE, x, y, ss_at_least(sum / total, 1 / SS_FAR));
    ss_put(job->depth, SS_DEPTH_CONFIDENCE, x, y, confidence * (1 / shares));
}

typedef struct {
    SsPlane small_depth;
    SsPicture small_picture, picture;
    SsPlane depth;
} SsDepthEnlarge;

/* Joint bilateral upsampling, then again among the taps near that answer, so that a pixel on an
 * edge takes one side's depth and does not hang between the two. */
SS_KERNEL void ss_depth_enlarge(const SsDepthEnlarge *job, int x, int y)
{
    const SsPlane small = job->small_depth;
    const SsLanes at_x = (ss_ramp(x) + 0.5F) * ((float)small.width / (float)job->depth.width);
    const SsLanes at_y = ss_lanes(((float)y + 0.5F) * ((float)small.height / (float)job->depth.height));
    const SsColour colour = ss_picture_get(job->picture, x, y);
    SsLanes values[16];
    SsLanes weights[16];
    SsLanes sum = ss_lanes(0);
    SsLanes total = ss_lanes(0);
    for (int tap = 0; tap < 16; tap++) {
        const SsLanes tap_x = ss_lanes_floor(at_x - 0.5F) + ((float)(tap & 3) - 0.5F);
        const SsLanes tap_y = ss_lanes_floor(at_y - 0.5F) + ((float)(tap >> 2) - 0.5F);
        const SsIntLanes index = ss_index_at(small, tap_x, tap_y);
        const SsLanes near =
            ss_at_least(1.0F - (ss_lanes_square(tap_x - at_x) + ss_lanes_square(tap_y - at_y)) * 0.25F, 0);
        const SsLanes unlike =
            1.0F + ss_colour_distance_squared(colour, ss_picture_pick(job->small_picture, index)) * 0.002F;
        values[tap] = ss_pick(small, SS_DEPTH_INVERSE, index);
        weights[tap] = ss_lanes_square(near / unlike) + 1e-20F;
        sum += weights[tap] * values[tap];
        total += weights[tap];
    }
    for (int pass = 0; pass < 2; pass++) {
        const SsLanes mean = sum / total;
        const SsLanes strictness = 1.0F / (0.05F * mean + 1e-4F);
        sum = ss_lanes(0);
        total = ss_lanes(0);
        for (int tap = 0; tap < 16; tap++) {
            const SsLanes weight = weights[tap] / (1.0F + ss_lanes_square((values[tap] - mean) * strictness));
            sum += weight * values[tap];
            total += weight;
        }
    }
    ss_put(job->depth, SS_DEPTH_INVERSE, x, y, sum / total);
    ss_put(job->depth, SS_DEPTH_CONFIDENCE, x, y,
           ss_sample(small, SS_DEPTH_CONFIDENCE, ss_taps_at(small, at_x, at_y)));
}

/* For the disk: an int a pixel, with the top 21 bits of the inverse depth and 6 of confidence. */
typedef struct {
    SsPlane depth, packed;
} SsDepthPack, SsDepthUnpack;

#define SS_DEPTH_KEPT_BITS (~0x7ff)

SS_KERNEL void ss_depth_pack(const SsDepthPack *job, int x, int y)
{
    const SsLanes inverse_depth =
        ss_lanes_clamp(ss_get(job->depth, SS_DEPTH_INVERSE, x, y), 1 / SS_FAR, 1 / SS_NEAR);
    SsIntLanes bits;
    memcpy(&bits, &inverse_depth, sizeof bits);
    const SsIntLanes confidence = ss_to_int(
        ss_lanes_sqrt(ss_lanes_clamp(ss_get(job->depth, SS_DEPTH_CONFIDENCE, x, y), 0, 1)) * 63.0F + 0.5F);
    ss_store_ints(ss_int_at(job->packed, 0, x, y), (bits & SS_DEPTH_KEPT_BITS) | confidence);
}

SS_KERNEL void ss_depth_unpack(const SsDepthUnpack *job, int x, int y)
{
    const SsIntLanes packed = ss_load_ints(ss_int_at(job->packed, 0, x, y));
    const SsIntLanes bits = packed & SS_DEPTH_KEPT_BITS;
    SsLanes inverse_depth;
    memcpy(&inverse_depth, &bits, sizeof bits);
    ss_put(job->depth, SS_DEPTH_INVERSE, x, y, ss_lanes_clamp(inverse_depth, 1 / SS_FAR, 1 / SS_NEAR));
    ss_put(job->depth, SS_DEPTH_CONFIDENCE, x, y, ss_lanes_square(ss_to_float(packed & 63) * (1.0F / 63)));
}
