/*
 * This module initialises a moving camera's reconstruction from its first few keyframes.
 */
#pragma once

#include "engine/solve/model.h"

/* Models are compared on the error below which this share of sightings lie; the rest may be movers. */
#define SS_STILL_SHARE 0.65

/* From the keyframes `first` to before `end`. NULL if they share too few tracks. */
SsModel *ss_model_seed(const SsModel *plan, int first, int end);
