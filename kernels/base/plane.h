/*
 * How kernels see memory. Positions are continuous and the whole picture's: pixel (x, y) covers
 * [x, x + 1) x [y, y + 1). A plane may hold only an area of its picture. Reads that clamp then repeat the
 * area's edge, so a mask is held with a rim of zeros; all others must stay inside it. Rows are padded to
 * SS_ROW_PADDING elements, so a kernel may read and write whole lanes past the width; what it reads there is
 * arbitrary.
 */
#pragma once

#include "kernels/base/area.h"
#include "kernels/base/lanes.h"

/* Layers of equal size, one below the other, in one device's memory. */
typedef struct {
    void *data;
    int width, height; /* of the whole picture */
    int stride;        /* elements */
    int layers;
    ptrdiff_t layer_stride;
    SsArea area; /* that is held */
} SsPlane;

/* A whole picture's, with no gap between its layers. */
SS_KERNEL SsPlane ss_plane_packed(void *data, int width, int height, int stride, int layers)
{
    const SsPlane plane = {
        data, width, height, stride, layers, (ptrdiff_t)stride * height, {0, 0, width, height}};
    return plane;
}

SS_KERNEL ptrdiff_t ss_plane_offset(SsPlane plane, int layer, int x, int y)
{
    return layer * plane.layer_stride + (ptrdiff_t)(y - plane.area.top) * plane.stride +
           (x - plane.area.left);
}

SS_KERNEL float *ss_float_layer(SsPlane plane, int layer)
{
    return (float *)plane.data + layer * plane.layer_stride;
}

SS_KERNEL float *ss_float_at(SsPlane plane, int layer, int x, int y)
{
    return (float *)plane.data + ss_plane_offset(plane, layer, x, y);
}
SS_KERNEL int32_t *ss_int_at(SsPlane plane, int layer, int x, int y)
{
    return (int32_t *)plane.data + ss_plane_offset(plane, layer, x, y);
}
SS_KERNEL SsLanes ss_get(SsPlane plane, int layer, int x, int y)
{
    return ss_load(ss_float_at(plane, layer, x, y));
}
SS_KERNEL void ss_put(SsPlane plane, int layer, int x, int y, SsLanes value)
{
    ss_store(ss_float_at(plane, layer, x, y), value);
}
SS_KERNEL void ss_add_to(SsPlane plane, int layer, int x, int y, SsLanes value)
{
    ss_put(plane, layer, x, y, ss_get(plane, layer, x, y) + value);
}

/* A row of 8x8 blocks reads more rows at once than a processor can foresee. So each block asks for its share
 * of the next eight rows, in the order in which they lie. */
SS_KERNEL void ss_prefetch_band(SsPlane plane, int element_size, int x, int y)
{
#ifdef __cplusplus
    (void)plane, (void)element_size, (void)x, (void)y;
#else
    const ptrdiff_t row = ss_int_clamp(y, 0, ss_int_max(plane.height - 9, 0));
    for (ptrdiff_t line = 0; line < element_size; line++) {
        __builtin_prefetch((const char *)plane.data +
                               (row * plane.stride + (ptrdiff_t)8 * ss_int_max(x, 0)) * element_size +
                               64 * line,
                           0, 2);
    }
#endif
}

/* Some of a float plane's layers, as a plane. */
SS_KERNEL SsPlane ss_plane_layers(SsPlane plane, int first, int count)
{
    plane.data = ss_float_layer(plane, first);
    plane.layers = count;
    return plane;
}

/* Outside the plane, its edge repeats. */
SS_KERNEL SsLanes ss_get_clamped(SsPlane plane, int layer, int x, int y)
{
    const SsArea area = plane.area;
    const float *row = ss_float_at(plane, layer, area.left, ss_int_clamp(y, area.top, area.bottom - 1));
    x -= area.left;
    if (__builtin_expect(x >= 0 && x + SS_LANES <= ss_area_width(area), 1)) {
        return ss_load(row + x);
    }
    return ss_gather(row, ss_to_int(ss_lanes_clamp(ss_ramp(x), 0, (float)(ss_area_width(area) - 1))));
}

/* Pixels 2x and 2x + 1 for each lane's x. */
SS_KERNEL void ss_get_pairs(SsPlane plane, int layer, int first_pixel, int y, SsLanes *even, SsLanes *odd)
{
    ss_unzip(ss_get_clamped(plane, layer, first_pixel, y),
             ss_get_clamped(plane, layer, first_pixel + SS_LANES, y), even, odd);
}

/* Whether the mask holds in any lane that lies within the row. */
SS_KERNEL bool ss_any_within(SsIntLanes mask, int x, int width)
{
    return ss_any(mask & (ss_ramp(x) < (float)width));
}

SS_KERNEL SsIntLanes ss_is_inside(SsLanes x, SsLanes y, int width, int height)
{
    return (x >= 0.0F) & (x < (float)width) & (y >= 0.0F) & (y < (float)height);
}

/* The element under a position, counted from a layer's first; the nearest one if outside. */
SS_KERNEL SsIntLanes ss_index_at(SsPlane plane, SsLanes x, SsLanes y)
{
    const SsArea area = plane.area;
    return ss_to_int(ss_lanes_clamp(y - (float)area.top, 0, (float)(ss_area_height(area) - 1))) *
               plane.stride +
           ss_to_int(ss_lanes_clamp(x - (float)area.left, 0, (float)(ss_area_width(area) - 1)));
}

SS_KERNEL SsLanes ss_pick(SsPlane plane, int layer, SsIntLanes index)
{
    return ss_gather(ss_float_layer(plane, layer), index);
}

/* The four elements round a position, found once for any number of layers. */
typedef struct {
    SsIntLanes index;
    SsLanes right_share, down_share;
    int right, down;
} SsTaps;

SS_KERNEL SsTaps ss_taps_at(SsPlane plane, SsLanes x, SsLanes y)
{
    const int width = ss_area_width(plane.area);
    const int height = ss_area_height(plane.area);
    x = ss_lanes_clamp(x - ((float)plane.area.left + 0.5F), 0, (float)(width - 1));
    y = ss_lanes_clamp(y - ((float)plane.area.top + 0.5F), 0, (float)(height - 1));
    const SsIntLanes left = ss_to_int(ss_at_most(x, (float)ss_int_max(width - 2, 0)));
    const SsIntLanes top = ss_to_int(ss_at_most(y, (float)ss_int_max(height - 2, 0)));
    const SsTaps taps = {top * plane.stride + left, x - ss_to_float(left), y - ss_to_float(top),
                         width > 1 ? 1 : 0, height > 1 ? plane.stride : 0};
    return taps;
}

SS_KERNEL SsLanes ss_bilinear(SsLanes a, SsLanes b, SsLanes c, SsLanes d, SsLanes right_share,
                              SsLanes down_share)
{
    return ss_lanes_mix(ss_lanes_mix(a, b, right_share), ss_lanes_mix(c, d, right_share), down_share);
}

SS_KERNEL SsLanes ss_sample(SsPlane plane, int layer, SsTaps taps)
{
    const float *first = ss_float_layer(plane, layer);
    SsLanes corners[4];
    ss_gather_pairs(first, taps.index, taps.right, &corners[0], &corners[1]);
    ss_gather_pairs(first + taps.down, taps.index, taps.right, &corners[2], &corners[3]);
    return ss_bilinear(corners[0], corners[1], corners[2], corners[3], taps.right_share, taps.down_share);
}

/* For taps in one row, each at most one element beyond the lane's before. */
SS_KERNEL SsLanes ss_sample_row(SsPlane plane, int layer, SsTaps taps)
{
    const float *first = ss_float_layer(plane, layer);
    return ss_bilinear(ss_gather_near(first, taps.index), ss_gather_near(first + taps.right, taps.index),
                       ss_gather_near(first + taps.down, taps.index),
                       ss_gather_near(first + taps.down + taps.right, taps.index), taps.right_share,
                       taps.down_share);
}

/* Taps for the pixels at (x, y) of a picture that the plane covers at another size. */
SS_KERNEL SsTaps ss_taps_over(SsPlane plane, int width, int height, SsLanes x, SsLanes y)
{
    return ss_taps_at(plane, x * ((float)plane.width / (float)width),
                      y * ((float)plane.height / (float)height));
}

/* A plane of any size that covers `picture`, at that picture's pixel (x, y). */
SS_KERNEL SsLanes ss_get_over(SsPlane plane, int layer, SsPlane picture, int x, int y)
{
    if (plane.width == picture.width && plane.height == picture.height) {
        return ss_get_clamped(plane, layer, x, y);
    }
    return ss_sample(
        plane, layer,
        ss_taps_over(plane, picture.width, picture.height, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F)));
}

/* The plane's area as a whole picture of its own. */
SS_KERNEL SsPlane ss_plane_local(SsPlane plane)
{
    plane.width = plane.area.right = ss_area_width(plane.area);
    plane.height = plane.area.bottom = ss_area_height(plane.area);
    plane.area.left = plane.area.top = 0;
    return plane;
}
