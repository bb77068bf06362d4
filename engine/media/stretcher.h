/*
 * A stretcher makes sound follow a time map, with its pitch kept or shifted. Samples are floats, with their
 * channels in turn.
 */
#pragma once

#include "engine/media/time_map.h"

typedef struct SsStretcher SsStretcher;

/* The first sample that it takes was filmed at `start`, and the first that it gives belongs where the map
 * puts that. The map must outlive it. NULL if FFmpeg lacks a filter. */
SsStretcher *ss_stretcher_new(const SsTimeMap *map, int rate, int channels, double start);
void ss_stretcher_free(SsStretcher *stretcher);

/* Appends what is ready to `stretched`, whose elements are floats. NULL samples end the sound. Returns
 * FFmpeg's status. */
int ss_stretcher_add(SsStretcher *stretcher, const float *samples, int count, GArray *stretched);
