/*
 * This module finds the pretrained model that outlines subjects, and fetches it when it is first needed.
 * It looks in the folder that the user names, in Scenespace's own, and in the Hugging Face cache. A file
 * counts only if its SHA-256 is the pinned one.
 */
#pragma once

#include "engine/frames/scene.h"
#include "engine/networks/safetensors.h"

typedef struct {
    const char *name; /* on the hub */
    const char *revision, *sha256;
    gint64 bytes;
} SsPretrained;

extern const SsPretrained ss_segmenter;

/* Where models are looked for first, and where fetched ones go. Once, before any other call. */
void ss_models_use_folder(const char *folder);
char *ss_models_folder(void);

/* The path of a sound copy, or NULL. */
char *ss_model_find(const SsPretrained *model, const SsJob *job);
/* The same, fetching it if there is none. The job hears of the size first. */
char *ss_model_fetch(const SsPretrained *model, const SsJob *job, GError **error);

/* Its weights, which last as long as the program. NULL if they cannot be had; the job then hears why, once,
 * and no later call tries again unless this one was cancelled. */
const SsWeights *ss_segmenter_open(const SsJob *job);
/* The same, unless the scene does without models. */
const SsWeights *ss_segmenter_for(const SsWork *work);

/* Whether that would give them with no need to fetch them. */
bool ss_segmenter_is_at_hand(const SsWork *work);
