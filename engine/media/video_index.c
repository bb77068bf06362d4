#include "engine/media/video_index.h"

static int compare_timestamps(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

typedef struct {
    int64_t last_shown, last_duration;
    double end; /* seconds, of any track */
    bool broken;
} Scan;

static void scan_video_packet(SsVideoIndex *index, const AVPacket *packet, Scan *scan)
{
    scan->broken = packet->flags & AV_PKT_FLAG_CORRUPT;
    index->counting |= packet->pts == AV_NOPTS_VALUE;
    if (packet->flags & AV_PKT_FLAG_KEY) {
        const SsKeyframe keyframe = {packet->pts, packet->dts == AV_NOPTS_VALUE ? packet->pts : packet->dts,
                                     packet->pos};
        g_array_append_val(index->keyframes, keyframe);
    }
    /* A packet is also called corrupt where two takes were joined, so only a last one is left out. */
    if (!(packet->flags & AV_PKT_FLAG_DISCARD)) {
        g_array_append_val(index->timestamps, packet->pts);
        if (packet->pts >= scan->last_shown && !scan->broken) {
            scan->last_shown = packet->pts;
            scan->last_duration = packet->duration;
        }
    }
}

static Scan scan_packets(SsVideoIndex *index, SsVideoDecoder *decoder)
{
    Scan scan = {.last_shown = INT64_MIN};
    g_autoptr(AVPacket) packet = av_packet_alloc();
    while (index->timestamps->len <= SS_MOST_FRAMES && av_read_frame(decoder->input, packet) >= 0) {
        const int64_t time = packet->pts == AV_NOPTS_VALUE ? packet->dts : packet->pts;
        if (time != AV_NOPTS_VALUE) {
            scan.end = fmax(scan.end, ((double)time + (double)packet->duration) *
                                          av_q2d(decoder->input->streams[packet->stream_index]->time_base));
        }
        if (packet->stream_index == decoder->stream->index && packet->size > 0) {
            ss_clock_listen(index->breaks, &decoder->clock, decoder->input, packet);
            ss_clock_mend_video(index->breaks, &decoder->clock, decoder->stream, packet);
            scan_video_packet(index, packet, &scan);
        }
        av_packet_unref(packet);
    }
    g_array_set_size(index->timestamps, index->timestamps->len - (scan.broken && index->timestamps->len > 0));
    /* A failed read ends the packets just as the file's end does. */
    scan.broken |= decoder->input->pb->error < 0;
    g_array_sort(index->timestamps, compare_timestamps);
    for (guint i = 1; i < index->timestamps->len; i++) {
        index->counting |= ss_video_index_time(index, (int)i) == ss_video_index_time(index, (int)i - 1);
    }
    return scan;
}

/* Whether the file's own header promises more than is there. */
static bool is_cut_off(const SsVideoIndex *index, const SsVideoDecoder *decoder, const Scan *scan)
{
    const int64_t size = avio_size(decoder->input->pb);
    for (int i = 0; i < avformat_index_get_entries_count(decoder->stream); i++) {
        const AVIndexEntry *entry = avformat_index_get_entry(decoder->stream, i);
        if (entry->pos + entry->size > size) {
            return true;
        }
    }
    const char *format = decoder->input->iformat->name;
    double promised = 0;
    if (g_str_equal(format, "avi")) {
        promised = (double)decoder->stream->nb_frames * av_q2d(decoder->stream->time_base);
    } else if (g_str_has_prefix(format, "matroska") &&
               decoder->input->duration_estimation_method == AVFMT_DURATION_FROM_STREAM) {
        promised = (double)decoder->input->duration / AV_TIME_BASE;
    }
    return scan->broken || promised > scan->end * 1.02 + 2.5 / av_q2d(index->frame_rate);
}

/* Any other file that is cut off was whole once, and was copied badly. */
static bool is_written_as_recorded(const SsVideoDecoder *decoder)
{
    const char *format = decoder->input->iformat->name;
    const bool is_fragmented = g_str_has_prefix(format, "mov") &&
                               decoder->stream->nb_frames < avformat_index_get_entries_count(decoder->stream);
    return is_fragmented || g_str_equal(format, "avi") || g_str_equal(format, "flv") ||
           decoder->input->iformat->flags & AVFMT_TS_DISCONT;
}

static int64_t nominal_duration(const SsVideoIndex *index)
{
    return MAX(1, av_rescale_q(1, av_inv_q(index->frame_rate), index->time_base));
}

static void index_by_decoding(SsVideoIndex *index, SsVideoDecoder *decoder)
{
    GArray *timestamps = index->timestamps;
    g_array_set_size(timestamps, 0);
    int64_t time = 0;
    for (AVFrame *frame; timestamps->len <= SS_MOST_FRAMES && (frame = ss_video_decoder_next(decoder));
         av_frame_free(&frame)) {
        const int64_t stated = frame->best_effort_timestamp;
        if (stated != AV_NOPTS_VALUE && (timestamps->len == 0 || stated > time)) {
            time = stated;
        } else if (timestamps->len > 0) {
            time += nominal_duration(index);
        }
        g_array_append_val(timestamps, time);
    }
}

/* A stream that was cut inside a group of pictures starts with frames that nobody can decode. */
static void drop_undecodable_start(SsVideoIndex *index, SsVideoDecoder *decoder)
{
    g_autoptr(AVFrame) first = ss_video_decoder_next(decoder);
    guint lost = 0;
    while (lost < index->timestamps->len && (!first || ss_video_index_time(index, (int)lost) < first->pts)) {
        lost++;
    }
    g_array_remove_range(index->timestamps, 0, lost);
}

static void describe_stream(SsVideoIndex *index, SsVideoDecoder *decoder)
{
    AVStream *stream = decoder->stream;
    index->time_base = stream->time_base;
    index->frame_rate = av_guess_frame_rate(decoder->input, stream, NULL);
    if (index->frame_rate.num <= 0 || index->frame_rate.den <= 0) {
        index->frame_rate = (AVRational){25, 1};
    }
    index->pixel_aspect = av_guess_sample_aspect_ratio(decoder->input, stream, NULL);
    index->codec = avcodec_get_name(stream->codecpar->codec_id);
    for (unsigned i = 0; i < decoder->input->nb_streams; i++) {
        index->audio_tracks += decoder->input->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
    }
    const void *display = ss_av_side_data(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, NULL);
    const void *content = ss_av_side_data(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL, NULL);
    if (display) {
        memcpy(&index->brightness.display, display, sizeof index->brightness.display);
    }
    if (content) {
        memcpy(&index->brightness.content, content, sizeof index->brightness.content);
    }
    const void *matrix = ss_av_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX, NULL);
    if (matrix) {
        index->has_display_matrix = true;
        memcpy(index->display_matrix, matrix, sizeof index->display_matrix);
    }
}

bool ss_video_index_build(SsVideoIndex *index, SsVideoDecoder *decoder, GError **error)
{
    index->timestamps = g_array_new(FALSE, FALSE, sizeof(int64_t));
    index->keyframes = g_array_new(FALSE, FALSE, sizeof(SsKeyframe));
    decoder->breaks = index->breaks = g_array_new(FALSE, FALSE, sizeof(SsClockBreak));
    describe_stream(index, decoder);
    const Scan scan = scan_packets(index, decoder);
    GArray *timestamps = index->timestamps;
    if (timestamps->len > SS_MOST_FRAMES) {
        return ss_fail(error, _("“%s” has more than %d frames; split it into parts."), decoder->path,
                       SS_MOST_FRAMES);
    }
    index->is_interrupted = is_cut_off(index, decoder, &scan);
    if (index->is_interrupted && !is_written_as_recorded(decoder)) {
        return ss_fail(error,
                       _("“%s” is cut off after %u frames; copy it again, or save what is there with “ffmpeg "
                         "-i FILE -c copy”."),
                       decoder->path, timestamps->len);
    }
    if (!ss_video_decoder_restart(decoder, error)) {
        return false;
    }
    if (index->counting) {
        index_by_decoding(index, decoder);
    } else {
        drop_undecodable_start(index, decoder);
    }
    if (timestamps->len == 0) {
        return ss_fail(error,
                       _("No frame of “%s” can be decoded; it is damaged or cut off, so copy it again."),
                       decoder->path);
    }
    const int64_t end = ss_video_index_time(index, (int)timestamps->len - 1) +
                        (scan.last_duration > 0 ? scan.last_duration : nominal_duration(index));
    g_array_append_val(timestamps, end);
    return true;
}

void ss_video_index_clear(SsVideoIndex *index)
{
    g_clear_pointer(&index->timestamps, g_array_unref);
    g_clear_pointer(&index->breaks, g_array_unref);
    g_clear_pointer(&index->keyframes, g_array_unref);
}
