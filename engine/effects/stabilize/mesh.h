/*
 * A mesh is a coarse grid of displacements that reaches past the picture on every side. The stabiliser holds
 * both the scene's motion and its own warps in meshes, because their smoothness keeps lines straight.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/frames/source.h"

/* One that moves nothing. */
SsGrid *ss_mesh_new(SsSize picture);

void ss_mesh_set(SsGrid *mesh, int x, int y, SsPoint destination);

/* `depth` has inverse depths over the picture of the second view. */
SsGrid *ss_mesh_between_views(const SsViewPair *views, const SsGrid *depth);

/* For a picture that is so many times as large. */
void ss_mesh_scale(SsGrid *mesh, float factor);

/* So many times as far from the middle of a picture of this size. */
SsPoint ss_point_zoomed(SsSize size, SsPoint point, float factor);

SsPoint ss_mesh_follow(const SsGrid *mesh, SsPoint from);
SsPoint ss_mesh_follow_back(const SsGrid *mesh, SsPoint to);

/* How the still scene moves from this frame to the next: its parallax and the wobble of a rolling shutter
 * included, and movers left out. */
SsGrid *ss_mesh_of_scene_motion(SsWork *work, const SsSource *frames, int frame);

/* A mask or a depth map, where the mesh's picture has it. It may come out smaller. */
SsImage *ss_mesh_warp_floats(const SsGrid *mesh, SsImage *floats, SsSize picture);
