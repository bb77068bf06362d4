#include "engine/media/clock.h"

/* As in FFmpeg: a shorter step forward is a gap in the recording, and is kept. */
#define LEAST_LEAP ((int64_t)10 * AV_TIME_BASE)
#define LEAST_STEP_BACK (AV_TIME_BASE / 10)

static int64_t shift_after(const GArray *breaks, guint passed)
{
    return passed > 0 ? g_array_index(breaks, SsClockBreak, passed - 1).microseconds : 0;
}

static int64_t decoding_time(const AVStream *stream, const AVPacket *packet)
{
    const int64_t time = packet->dts == AV_NOPTS_VALUE ? packet->pts : packet->dts;
    return time == AV_NOPTS_VALUE ? time : av_rescale_q(time, stream->time_base, AV_TIME_BASE_Q);
}

static void shift(const GArray *breaks, SsClockReader *reader, const AVStream *stream, AVPacket *packet)
{
    const int64_t ticks =
        av_rescale_q(shift_after(breaks, reader->breaks_passed), AV_TIME_BASE_Q, stream->time_base);
    packet->pts += packet->pts == AV_NOPTS_VALUE ? 0 : ticks;
    packet->dts += packet->dts == AV_NOPTS_VALUE ? 0 : ticks;
    const int64_t time = decoding_time(stream, packet);
    if (time != AV_NOPTS_VALUE) {
        const bool has_rate = packet->duration <= 0 && stream->r_frame_rate.num > 0;
        reader->has_next = true;
        reader->next = time + av_rescale_q(has_rate ? 1 : packet->duration,
                                           has_rate ? av_inv_q(stream->r_frame_rate) : stream->time_base,
                                           AV_TIME_BASE_Q);
    }
}

void ss_clock_listen(GArray *breaks, SsClockReader *reader, const AVFormatContext *input,
                     const AVPacket *packet)
{
    const int64_t time = decoding_time(input->streams[packet->stream_index], packet);
    if (!(input->iformat->flags & AVFMT_TS_DISCONT) || !reader->has_next || packet->dts == AV_NOPTS_VALUE ||
        packet->pos < 0) {
        return;
    }
    const int64_t step = time + shift_after(breaks, breaks->len) - reader->next;
    if (step > LEAST_LEAP || step < -LEAST_STEP_BACK) {
        const SsClockBreak found = {packet->pos, reader->next - time};
        g_array_append_val(breaks, found);
    }
}

static guint breaks_before(const GArray *breaks, int64_t position)
{
    guint count = 0;
    while (count < breaks->len && g_array_index(breaks, SsClockBreak, count).position <= position) {
        count++;
    }
    return count;
}

void ss_clock_mend_video(const GArray *breaks, SsClockReader *reader, const AVStream *stream,
                         AVPacket *packet)
{
    reader->breaks_passed = packet->pos >= 0 ? breaks_before(breaks, packet->pos) : reader->breaks_passed;
    shift(breaks, reader, stream, packet);
}

/* Tracks lie a little apart in the file, so of the takes round a packet, its own is the one that continues
 * it. */
void ss_clock_mend(const GArray *breaks, SsClockReader *reader, const AVStream *stream, AVPacket *packet)
{
    const int64_t time = decoding_time(stream, packet);
    if (!breaks || breaks->len == 0 || time == AV_NOPTS_VALUE) {
        return;
    }
    const guint here = packet->pos >= 0 ? breaks_before(breaks, packet->pos) : reader->breaks_passed;
    const bool is_sparse = stream->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE;
    guint best = here;
    for (guint passed = MAX(here, 1) - 1;
         reader->has_next && !is_sparse && passed <= MIN(here + 1, breaks->len); passed++) {
        best = llabs(time + shift_after(breaks, passed) - reader->next) <
                       llabs(time + shift_after(breaks, best) - reader->next)
                   ? passed
                   : best;
    }
    reader->breaks_passed = best;
    shift(breaks, reader, stream, packet);
}
