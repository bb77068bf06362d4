/*
 * This module carries what a file says about itself into an export: tags, timecode, chapters, attachments and
 * side data, as far as the output can hold them and they are still true.
 */
#pragma once

#include "engine/media/span.h"

typedef struct {
    SsSpan span;
    int first_frame;
    bool strips; /* leaves out where, when, with what and by whom it was recorded */
} SsMetadataPlan;

/* Before the header is written. Adds a phrase to `left_out` (strings, which it owns) for each thing that is
 * lost. */
void ss_metadata_carry(AVFormatContext *output, AVStream *video, const AVFormatContext *input,
                       SsMetadataPlan plan, GPtrArray *left_out);
/* The same for an output that holds pictures alone. */
void ss_metadata_leave_all_out(const AVFormatContext *input, GPtrArray *left_out);
/* A track's language, name and disposition. `channel` is -1 unless it holds only that one. */
void ss_metadata_name_track(AVStream *to, const AVStream *from, const AVFormatContext *output, int channel);
/* Whether QuickTime's usual form would drop some of these tags. */
bool ss_metadata_needs_keys(const AVDictionary *tags);
/* Adds the phrase unless it is there. */
void ss_left_out_add(GPtrArray *left_out, const char *phrase);
