/*
 * The budget divides a device's memory between the workers' scratch images, the pool of spare ones and the
 * frame cache, and decides how many workers there can be. On the CPU that memory is --memory; a card has its
 * own.
 */
#pragma once

#include "engine/frames/settings.h"
#include "engine/media/clip.h"

typedef struct {
    int workers;
    size_t cache_bytes;
    SsDeviceLimits device;
} SsBudget;

/* Gives `resources->memory` its default. Fails if it is too little to work without thrashing. */
bool ss_budget_settle_memory(const SsClip *clip, SsResources *resources, GError **error);
/* After that. `capacity` is the device's. */
SsBudget ss_budget_for(SsSize size, const SsResources *resources, size_t capacity);
