/*
 * This module reads depth from a sensor or another program. There is a file for each frame, as 16-bit PNG
 * or TIFF, EXR or PFM.
 */
#pragma once

#include "engine/media/clip.h"

/* z in the file's units, top row first; 0 where it is not known. */
typedef struct {
    SsSize size;
    float *values;
} SsDepthMap;

void ss_depth_map_clear(SsDepthMap *map);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsDepthMap, ss_depth_map_clear)

/* No values on failure. */
SsDepthMap ss_depth_map_read(const char *path, GError **error);
SsDepthMap ss_depth_map_from_pfm(GBytes *bytes);

/* For each frame a path, or NULL. From a folder, a pattern or one file. */
GPtrArray *ss_depth_files_match(const char *path, const SsClip *clip, GError **error);
