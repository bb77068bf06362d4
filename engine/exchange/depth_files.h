/*
 * This module reads depth from a sensor or another program. There is a file for each frame, as PNG, TIFF, EXR
 * or PFM, or one grey video.
 */
#pragma once

#include "engine/media/clip.h"

/* The file's numbers, top row first; 0 where a sensor saw nothing. */
typedef struct {
    SsSize size;
    float *values;
    bool is_coarse; /* it has 8 bits, so it cannot be a sensor's */
} SsDepthMap;

void ss_depth_map_clear(SsDepthMap *map);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsDepthMap, ss_depth_map_clear)

/* No values on failure. */
SsDepthMap ss_depth_map_read(const char *path, GError **error);
SsDepthMap ss_depth_map_from_pfm(GBytes *bytes);

/* NULL if `path` is no video, or on failure. */
SsClip *ss_depth_video_open(const char *path, const SsClip *clip, GError **error);
/* Of a folder, a pattern or one file; NULL if there are none. */
GPtrArray *ss_depth_files_list(const char *path);
/* Of those, for each frame a path or NULL. */
GPtrArray *ss_depth_files_match(const char *path, const SsClip *clip, GError **error);
