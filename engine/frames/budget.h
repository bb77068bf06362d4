/*
 * The budget divides --memory between the frame cache and the worker threads, and decides how many workers
 * there can be.
 */
#pragma once

#include "engine/frames/settings.h"
#include "engine/media/clip.h"

typedef struct {
    int workers;
    size_t cache_bytes;
    size_t spare_bytes; /* for the device's pool */
} SsBudget;

/* Fails if the memory is too little for one worker. */
bool ss_budget_share_out(SsBudget *budget, const SsClip *clip, const SsResources *resources, int threads,
                         GError **error);
