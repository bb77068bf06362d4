/*
 * In a transport or program stream the clock may restart, leap or wrap, as where two takes were joined. This
 * module mends that. It finds the breaks in the video, and shifts every track's packets by the same amounts.
 */
#pragma once

#include "engine/media/libav.h"

/* From this byte of the file on, this much is added to timestamps. */
typedef struct {
    int64_t position;
    int64_t microseconds;
} SsClockBreak;

/* One track's place in the file. Starts zeroed, and again after a seek. */
typedef struct {
    guint breaks_passed;
    bool has_next;
    int64_t next; /* when its next packet should be decoded, in microseconds */
} SsClockReader;

/* For the video's packets, in order, the first time through: adds any break before this one to `breaks`. */
void ss_clock_listen(GArray *breaks, SsClockReader *reader, const AVFormatContext *input,
                     const AVPacket *packet);
/* For the video's packets. */
void ss_clock_mend_video(const GArray *breaks, SsClockReader *reader, const AVStream *stream,
                         AVPacket *packet);
/* For another track's, in order from the start. `breaks` may be NULL. */
void ss_clock_mend(const GArray *breaks, SsClockReader *reader, const AVStream *stream, AVPacket *packet);
