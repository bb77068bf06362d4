/*
 * A span is the part of a file's timeline that an export writes, and says when each moment of it is written.
 */
#pragma once

#include "engine/media/time_map.h"

typedef struct {
    double start, end; /* seconds on the source's timeline */
    bool whole;
    const GArray *clock_breaks; /* SsClockBreak */
    const SsTimeMap *time;      /* NULL if the speed stays */
    double origin;              /* the clip's first frame, on that timeline */
} SsSpan;

/* From the source's timeline to the output's. */
static inline double ss_span_written(const SsSpan *span, double seconds)
{
    return ss_time_written(span->time, seconds - span->origin) -
           ss_time_written(span->time, span->start - span->origin);
}

/* The same in a time base, and kept within the span. */
static inline int64_t ss_span_written_ticks(const SsSpan *span, int64_t ticks, AVRational unit)
{
    return llround(ss_span_written(span, CLAMP((double)ticks * av_q2d(unit), span->start, span->end)) /
                   av_q2d(unit));
}
