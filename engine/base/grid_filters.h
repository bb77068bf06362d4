/*
 * This is our C interface to the OpenCV filters that grids use. Every array is an unpadded layer of floats.
 */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

void ss_filter_signed_distance(const float *values, float *distances, int width, int height, float level);
/* Numbers the connected parts that are above `level` from 1, and the rest 0. Returns the highest number. */
int ss_filter_label_parts(const float *values, int *labels, int width, int height, float level);
/* GrabCut. `inside` comes as 0 for the background, 1 for the subject and a half for the cells to be decided.
 */
void ss_filter_grab_cut(const float *colours, float *inside, int width, int height);
#ifdef __cplusplus
}
#endif
