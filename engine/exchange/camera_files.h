/*
 * These functions write our cameras and points in other programs' formats. Each returns a file's text,
 * which the caller frees.
 */
#pragma once

#include "engine/media/clip.h"
#include "engine/solve/solve.h"

typedef struct {
    float position[3];
    guint8 colour[4];
} SsCloudPoint;

typedef struct {
    const SsSolve *solve;
    const SsClip *clip;
    const GArray *points;   /* SsCloudPoint */
    const char *cloud_name; /* of a .ply file of those points, beside the file being written */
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
