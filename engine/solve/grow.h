/*
 * This module grows a reconstruction from its first few keyframes to all of them, adjusting it as it goes.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/solve/model.h"

/* More keyframes than this are adjusted in overlapping stretches, so that cost stays in step with length. */
#define SS_MOST_KEYS_AT_ONCE 90

void ss_model_add_all_landmarks(SsModel *model);
void ss_model_adjust_whole(SsModel *model, int iterations);

/* Adds keyframes on both sides until all are in. */
bool ss_model_grow(SsModel *model, const SsJob *job, GError **error);
