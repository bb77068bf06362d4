/*
 * This is our C interface to the little of OpenCV that the tracker uses. Pixel centres are at whole numbers
 * here.
 */
#pragma once

#include "engine/base/point.h"

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct SsVisionFrame SsVisionFrame;

void ss_vision_use_threads(int count);

/* Prepares brightness (0 to 255, unpadded) for tracking. */
SsVisionFrame *ss_vision_frame_new(const float *brightness, int width, int height);
void ss_vision_frame_free(SsVisionFrame *frame);

/* Up to `most` corners, strongest first. Returns how many. */
int ss_vision_find_corners(const SsVisionFrame *frame, float spacing, SsPoint *corners, int most);
/* Pyramidal Lucas-Kanade. `found` holds guesses on entry. */
void ss_vision_follow(const SsVisionFrame *from, const SsVisionFrame *to, const SsPoint *points,
                      SsPoint *found, uint8_t *followed, int count, int levels);

/* The motion between two views of the same rays (at depth 1): second = rotation * first + translation. */
bool ss_vision_relative_pose(const SsPoint *first, const SsPoint *second, int count, double tolerance,
                             double rotation[9], double translation[3]);
/* How far each point lands from where the dominant plane would put it. */
bool ss_vision_plane_errors(const SsPoint *first, const SsPoint *second, int count, float *errors);

#ifdef __cplusplus
}
#endif
