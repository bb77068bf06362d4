/*
 * These functions write our cameras and points in other programs' formats. Each returns a file's text,
 * which the caller frees.
 */
#pragma once

#include "engine/base/geometry.h"
#include "engine/media/clip.h"
#include "engine/solve/solve.h"

typedef struct {
    float position[3];
    guint8 colour[4];
} SsCloudPoint;

/* Clockwise from the top left, in the clip's pixels. */
typedef struct {
    SsPoint at[4];
    bool is_seen;
} SsCorners;

typedef struct {
    const SsSolve *solve;
    const SsClip *clip;
    const GArray *points;      /* SsCloudPoint */
    const char *cloud_name;    /* of a .ply file of those points, beside the file being written */
    const GPtrArray *surfaces; /* each an SsCorners for every frame */
} SsSolveToWrite;

/* A row a frame: frame tx ty tz qx qy qz qw, camera to world. */
char *ss_write_trajectory(const SsSolveToWrite *what);
char *ss_write_transforms(const SsSolveToWrite *what);

/* One animated camera and the points, with y up. */
char *ss_write_gltf(const SsSolveToWrite *what);

/* COLMAP's three text files. */
char *ss_write_colmap_cameras(const SsSolveToWrite *what);
char *ss_write_colmap_images(const SsSolveToWrite *what);
char *ss_write_colmap_points(const SsSolveToWrite *what);

/* A row a frame, as Nuke and Blender read it: frame tx ty tz rx ry rz and the vertical field of view, in
 * degrees, with y up and the order ZXY. */
char *ss_write_chan(const SsSolveToWrite *what);
/* A CornerPin2D node for each surface. */
char *ss_write_nuke_pins(const SsSolveToWrite *what);
/* An After Effects script that makes a composition with the camera, and a corner-pinned solid for each
 * surface. */
char *ss_write_after_effects(const SsSolveToWrite *what);
