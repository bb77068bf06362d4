/*
 * This module reads a network's weights from a safetensors file: a length, a JSON table of tensors, and their
 * numbers. Only 32-bit floats are read. Any thread may use an open file.
 */
#pragma once

#include "engine/base/error.h"

typedef struct SsWeights SsWeights;

SsWeights *ss_weights_open(const char *path, GError **error);
void ss_weights_free(SsWeights *weights);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsWeights, ss_weights_free)

const char *ss_weights_path(const SsWeights *weights);
/* The tensor, which must have exactly `count` numbers. The caller frees them. */
float *ss_weights_read(const SsWeights *weights, const char *name, size_t count, GError **error);
