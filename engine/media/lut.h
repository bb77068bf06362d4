/*
 * This module reads a colour lookup table, through FFmpeg's filters.
 */
#pragma once

#include "engine/base/error.h"
#include "engine/base/grid.h"

/* A .cube file, of one or three dimensions, as SsGrade takes it. */
SsGrid *ss_lut_read(const char *path, GError **error);
