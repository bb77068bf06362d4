/*
 * This module turns a finished model into a camera for every frame of its shot, at the scene's standard
 * scale.
 */
#pragma once

#include "engine/solve/model.h"
#include "engine/solve/solve.h"

/* The shot's first camera becomes the origin, and nine tenths of its points fit in a cube of side
 * 10. Shots are published in order. `size` is the clip's. */
void ss_model_publish(const SsModel *model, SsSize size, SsSolve *solve);
