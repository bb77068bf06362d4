/*
 * An area is a rectangle of whole pixels. Images hold one, and launches cover one.
 */
#pragma once

#include "kernels/base/portable.h"

/* An image's area starts and ends on a multiple of these, or at its picture's edge. So no vector of lanes,
 * and no chroma sample, lies across its border. */
#define SS_ROW_PADDING 32
#define SS_AREA_ROWS 2

/* `right` and `bottom` lie just outside it. */
typedef struct {
    int left, top, right, bottom;
} SsArea;

SS_KERNEL int ss_area_width(SsArea area)
{
    return area.right - area.left;
}

SS_KERNEL int ss_area_height(SsArea area)
{
    return area.bottom - area.top;
}

SS_KERNEL bool ss_area_is_empty(SsArea area)
{
    return area.right <= area.left || area.bottom <= area.top;
}

SS_KERNEL bool ss_area_covers(SsArea area, SsArea part)
{
    return area.left <= part.left && area.top <= part.top && area.right >= part.right &&
           area.bottom >= part.bottom;
}
