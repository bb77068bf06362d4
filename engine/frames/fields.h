/*
 * An interlaced frame holds two moments, on alternate rows. The decoded source shows only the first, made
 * whole, so nothing measures or samples a comb. These sources give both to what can treat them apart.
 */
#pragma once

#include "engine/frames/source.h"

/* One of a frame's fields (0 for the earlier) as a progressive frame. */
SsFrame *ss_frame_of_field(const SsFrame *interlaced, SsFields order, int field);

/* Whether its rows can be sorted. */
bool ss_fields_can_be_stacked(const SsClipInfo *clip);
/* An interlaced input with its even rows in the upper half and its odd rows in the lower. */
SsSource ss_source_stacked(const SsSource *input);
/* The way back. */
SsSource ss_source_woven(const SsSource *input, const SsClipInfo *clip);
