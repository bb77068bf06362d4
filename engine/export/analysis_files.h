/*
 * This module exports the analysis itself, as cameras, depth maps and point clouds for other programs.
 */
#pragma once

#include "engine/frames/scene.h"

/* Each may be NULL. */
typedef struct {
    const char *cameras;      /* .tum, .json, .gltf, .chan, .jsx, or a folder for COLMAP */
    const char *depth;        /* a pattern of .pfm or .exr */
    const char *cloud;        /* .ply */
    const GPtrArray *effects; /* SsEffect, whose pinned surfaces go with a .chan or a .jsx */
} SsAnalysisFiles;

bool ss_analysis_files_check(const SsAnalysisFiles *files, const SsScene *scene, SsGuard *guard,
                             bool overwrite, GError **error);
/* The scene's cameras must be known. */
bool ss_analysis_files_write(const SsAnalysisFiles *files, SsScene *scene, const SsJob *job, GError **error);

/* z for each pixel, top row first, as the bytes of a .pfm or .exr file. NULL if it cannot be encoded. */
GBytes *ss_depth_file_encode(const char *path, const float *depth, SsSize size);
