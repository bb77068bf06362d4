/*
 * A timecode names a frame as minutes, seconds and frames, such as 1:05:12, with hours in front if there are
 * any. It counts from the clip's start, at its rate rounded to whole frames.
 */
#pragma once

#include "engine/media/clip.h"

int ss_timecode_rate(const SsClipInfo *clip);
char *ss_timecode_format(const SsClipInfo *clip, int frame);
/* A frame's number, or a timecode whose larger parts may be left out. -1 if it is neither. */
int ss_timecode_parse(const SsClipInfo *clip, const char *text);
