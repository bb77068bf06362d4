/*
 * A cropped source is an area of its input as a picture of its own, with the camera and the depth to match.
 * Effects that only look nearby render a zoomed preview from one.
 */
#pragma once

#include "engine/frames/source.h"

SsSource ss_source_cropped(const SsSource *input, SsArea area);
/* The part of a depth map that lies in these bounds of a picture of this size. */
SsImage *ss_depth_cropped(const SsImage *depth, SsSize size, SsBounds bounds);
