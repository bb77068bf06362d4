/*
 * This module finds where a frame has fixtures, from small grey copies of it and of its neighbours.
 */
#pragma once

#include "engine/frames/source.h"

/* Of 255, across two pixels. */
typedef struct {
    int across, down;
} SsGradient;

/* In the pixels of those copies. */
typedef struct {
    SsBounds core;  /* whose edges stay */
    SsBounds line;  /* with what is like them, in line with it */
    float strength; /* the mean square of those edges */
} SsFixture;

SsSize ss_grey_size(const SsSource *source);
/* A byte for each pixel. */
SsRecord *ss_grey_of(SsWork *work, const SsSource *source, int frame);

/* Not on the outermost pixels. */
static inline SsGradient ss_gradient_at(const SsRecord *grey, int width, int at)
{
    const guint8 *pixel = (const guint8 *)grey->data + at;
    return (SsGradient){pixel[1] - pixel[-1], pixel[width] - pixel[-width]};
}

static inline float ss_gradient_strength(SsGradient gradient)
{
    return (float)(gradient.across * gradient.across + gradient.down * gradient.down);
}

static inline bool ss_gradient_is_edge(SsGradient gradient)
{
    return ss_gradient_strength(gradient) > 32 * 32;
}

bool ss_edge_has_stayed(SsGradient edge, SsGradient later);

/* Its data is an SsFixture for each. It misses one wherever too much passes behind it. */
SsRecord *ss_fixtures_search(SsWork *work, const SsSource *source, int frame);
