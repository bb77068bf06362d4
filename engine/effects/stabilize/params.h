/*
 * These are the stabiliser's parameters, and what its parts share while they work on a frame.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/effects/stage.h"

enum { SS_STEADY_SMOOTHNESS, SS_STEADY_MODE, SS_STEADY_HORIZON, SS_STEADY_ROLL, SS_STEADY_CROP };
typedef enum { SS_STEADY_SMOOTH, SS_STEADY_LOCKED, SS_STEADY_SUBJECT } SsSteadyMode;

typedef struct {
    const SsEffect *effect;
    /* Motion is measured on a small copy of the footage, so that the effects below and a preview's size do
     * not change it. Positions are in its pixels. */
    const SsSource *frames;
    const SsSource *with_depth; /* the same footage, with the depth that was found for it */
    guint64 key;
    SsSteadyMode mode;
    float calm_frames; /* changes that take fewer frames than about this many count as shake */
    float zoom;
} SsSteadying;

/* For a result that depends on these parameters. Its `user` is the steadying. */
static inline SsRequest ss_steadying_request(const SsSteadying *steadying, int frame)
{
    return (SsRequest){steadying->frames, frame, .key = steadying->key, .user = steadying,
                       .keeping = SS_KEEP_ON_DISK};
}
