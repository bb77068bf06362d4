/*
 * There is one reader for each camera format that we import. Each adds its views and points to an empty
 * foreign solve.
 */
#pragma once

#include "engine/base/rows.h"
#include "engine/exchange/foreign.h"

typedef struct {
    const char *path; /* for errors */
    GBytes *bytes;
} SsNamedBytes;

/* Cameras, images, and points; the last may be empty. */
bool ss_read_colmap_text(SsForeignSolve *solve, const SsNamedBytes files[3], GError **error);
bool ss_read_colmap_binary(SsForeignSolve *solve, const SsNamedBytes files[3], GError **error);

/* The first model only. */
bool ss_read_nvm(SsForeignSolve *solve, SsNamedBytes file, GError **error);
bool ss_read_bundler(SsForeignSolve *solve, SsNamedBytes file, GError **error);
bool ss_read_transforms(SsForeignSolve *solve, SsNamedBytes file, GError **error);

/* TUM's rows of "time tx ty tz qx qy qz qw". */
bool ss_read_trajectory(SsForeignSolve *solve, SsNamedBytes file, GError **error);

/* A camera-to-world matrix in each numbered .txt file, and perhaps a file of intrinsics. */
bool ss_read_pose_files(SsForeignSolve *solve, const char *folder, GError **error);
