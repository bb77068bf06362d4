/*
 * A pose takes a surface's unit square to the rays of one frame's camera, so it holds at any picture size and
 * behind any lens. A view is a grid that shows the surface head on, with a margin; its area is in the
 * surface's own positions.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/surfaces/homography.h"

/* These two are in the lens's pixels. */
SsHomography ss_pose_of_corners(const SsLens *lens, const SsPoint corners[4]);
SsSighting ss_pose_sighting(const SsHomography *pose, const SsLens *lens, SsPoint place);
/* Round what the picture shows of a part of the surface; may be empty. */
SsBounds ss_pose_bounds(const SsHomography *pose, const SsLens *lens, SsBounds part);
/* The mean lengths of its sides, in pixels. */
SsPoint ss_pose_extent(const SsHomography *pose, const SsLens *lens);
/* Its true width over its height, if it is a rectangle. */
float ss_pose_aspect(const SsHomography *pose);

typedef struct {
    SsSize size;
    SsBounds area;
} SsViewPlan;

SsViewPlan ss_view_plan(const SsHomography *pose, const SsLens *lens);
SsSurfaceCells ss_view_cells(SsViewPlan plan, const SsHomography *pose, const SsLens *lens);
/* It has SS_VIEW_LAYERS. After a failure, nothing is seen in it. */
SsGrid *ss_view_of(SsWork *work, const SsSource *source, int frame, const SsHomography *pose,
                   SsViewPlan plan);
/* A grid of the picture's, on a view's cells; 0 outside it. */
SsGrid *ss_view_of_grid(const SsGrid *grid, int layer, const SsGrid *view, const SsHomography *pose,
                        const SsLens *lens);
