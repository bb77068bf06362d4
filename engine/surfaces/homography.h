/*
 * A homography carries the points of one plane to another. Its sign counts: a point whose third coordinate
 * comes out negative is behind the camera.
 */
#pragma once

#include "engine/base/geometry.h"

typedef SsMatrix SsHomography;

#define SS_IDENTITY ((SsHomography){{1, 0, 0, 0, 1, 0, 0, 0, 1}})

SsPoint ss_homography_apply(const SsHomography *homography, SsPoint point);
/* That third coordinate. */
double ss_homography_weight(const SsHomography *homography, SsPoint point);

/* These take the unit square to a convex figure, clockwise from its top left; and to a rectangle. */
SsHomography ss_homography_to_corners(const SsPoint corners[4]);
SsHomography ss_homography_to_bounds(SsBounds bounds);
/* Of the unit square, in that order. */
SsPoint ss_square_corner(int index);

/* A share of the way between two near ones on the unit square. It may lie outside 0 to 1. */
SsHomography ss_homography_between(SsHomography from, SsHomography to, double share);
