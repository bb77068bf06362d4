/*
 * These functions sample a picture between its pixels, with a cubic filter.
 */
#pragma once

#include "kernels/base/picture.h"

/* Keys' cubic with a = -0.75: sharper than Catmull-Rom, which softens an average of many frames. */
SS_KERNEL void ss_cubic_weights(SsLanes part, SsLanes weights[4])
{
    const SsLanes rest = 1.0F - part;
    const SsLanes lobe = -0.75F * part * rest;
    weights[0] = lobe * rest;
    weights[3] = lobe * part;
    weights[1] = 1.0F + part * part * (1.25F * part - 2.25F);
    weights[2] = 1.0F - lobe - weights[1];
}

typedef struct {
    SsLanes left, top; /* the first of 4 x 4 pixels */
    SsLanes across[4], down[4];
} SsCubicTaps;

SS_KERNEL SsCubicTaps ss_cubic_taps_at(SsPlane plane, SsLanes x, SsLanes y)
{
    x = ss_lanes_clamp(x - 0.5F, 0, (float)(plane.width - 1));
    y = ss_lanes_clamp(y - 0.5F, 0, (float)(plane.height - 1));
    SsCubicTaps taps;
    taps.left = ss_to_float(ss_to_int(x)) - 1.0F;
    taps.top = ss_to_float(ss_to_int(y)) - 1.0F;
    ss_cubic_weights(x - taps.left - 1.0F, taps.across);
    ss_cubic_weights(y - taps.top - 1.0F, taps.down);
    return taps;
}

#if SS_LANES >= 8 && defined(SS_NATIVE)
#include "kernels/cpu/cubic_avx2.h"
#endif

SS_KERNEL SsColour ss_picture_sample(SsPicture picture, SsLanes x, SsLanes y)
{
    const SsPlane plane = ss_plane_local(picture.plane);
    const SsCubicTaps taps =
        ss_cubic_taps_at(plane, x - (float)picture.plane.area.left, y - (float)picture.plane.area.top);
#if SS_LANES >= 8 && defined(SS_NATIVE)
    if (__builtin_expect(plane.width >= 4, 1)) {
        return ss_colour_from_stored(picture.levels, ss_cubic_avx2(plane, &taps));
    }
#endif
    SsColour sum = ss_colour_grey(0);
    for (int row = 0; row < 4; row++) {
        SS_UNROLL
        for (int column = 0; column < 4; column++) {
            const SsIntLanes index = ss_index_at(plane, taps.left + (float)column, taps.top + (float)row);
            sum = ss_colour_add_scaled(sum, ss_words_stored(ss_words_gather(plane, index)),
                                       taps.across[column] * taps.down[row]);
        }
    }
    return ss_colour_from_stored(picture.levels, sum);
}

/* A cell of 2 x 2 pixels round a position in a whole picture, by rows. */
SS_KERNEL void ss_picture_sample_cell(SsPicture picture, SsLanes x, SsLanes y, SsColour colours[4])
{
#if SS_LANES >= 8 && defined(SS_NATIVE)
    const SsCubicTaps taps = ss_cubic_taps_at(picture.plane, x - 0.5F, y - 0.5F);
    if (!ss_any((taps.left < 0.0F) | (taps.top < 0.0F) | (taps.left > (float)(picture.plane.width - 5)) |
                (taps.top > (float)(picture.plane.height - 5)))) {
        ss_cubic_cell_avx2(picture, &taps, colours);
        return;
    }
#endif
    for (int pixel = 0; pixel < 4; pixel++) {
        colours[pixel] =
            ss_picture_sample(picture, x + (pixel & 1 ? 0.5F : -0.5F), y + (pixel & 2 ? 0.5F : -0.5F));
    }
}

/* The share of white noise's variance that is left after resampling along one axis. */
SS_KERNEL SsLanes ss_cubic_noise_kept(SsLanes position)
{
    const SsLanes from_centre = ss_lanes_clamp(position + 0.5F, 0, 1e6F);
    const SsLanes part = from_centre - ss_to_float(ss_to_int(from_centre));
    const SsLanes spread = part * (1.0F - part);
    return 1.0F - spread * (0.2F + 3.64F * spread);
}
