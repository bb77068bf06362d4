/*
 * A cropped source is an area of its input as a picture of its own, with the camera and the depth to match.
 * Effects that only look nearby render a zoomed preview from one.
 */
#pragma once

#include "engine/frames/source.h"

SsSource ss_source_cropped(const SsSource *input, SsArea area);
