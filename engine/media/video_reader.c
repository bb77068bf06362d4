#include "engine/media/video_reader.h"

#include <glib/gi18n.h>
#include <libavutil/imgutils.h>

/* Frames decoded on the way to a wanted one are usually wanted next. */
#define RECENT_BYTES (96 << 20)
#define MOST_RECENT 64
#define MOST_BAD_FRAMES_IN_A_ROW 32

typedef struct {
    int64_t shown, decoded;
} Keyframe;

struct SsVideoReader {
    char *path;
    int threads;
    SsVideoIndex index;
    GArray *keyframes;
    bool counting; /* the timestamps are unusable, so frames are found by counting from the first */

    GMutex lock;
    guint8 *damaged; /* for each frame */
    AVFormatContext *input;
    AVStream *stream;
    AVCodecContext *decoder;
    int read_in_a_row; /* from the first frame on */
    int next;          /* the frame that the decoder gives next; -1 if unknown */
    struct {
        int index;
        AVFrame *frame;
    } recent[MOST_RECENT];
};

static int frame_count(const SsVideoReader *reader)
{
    return (int)reader->index.timestamps->len - 1;
}
static int64_t timestamp_of(const SsVideoReader *reader, int index)
{
    return g_array_index(reader->index.timestamps, int64_t, index);
}

static AVStream *find_video(const AVFormatContext *input)
{
    for (unsigned i = 0; i < input->nb_streams; i++) {
        AVStream *stream = input->streams[i];
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
            !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC)) {
            return stream;
        }
    }
    return NULL;
}

static bool start_from_the_top(SsVideoReader *reader, GError **error)
{
    avcodec_free_context(&reader->decoder);
    avformat_close_input(&reader->input);
    reader->next = -1;
    reader->input = ss_av_open_input(reader->path, error);
    if (!reader->input) {
        return false;
    }
    reader->stream = find_video(reader->input);
    if (!reader->stream) {
        return ss_fail(error, _("“%s” has no video track; choose a video file."), reader->path);
    }
    reader->decoder = ss_av_open_decoder(reader->stream, reader->threads);
    if (!reader->decoder) {
        return ss_fail(error,
                       _("The %s video in “%s” cannot be decoded; convert it to H.264 or ProRes first."),
                       avcodec_get_name(reader->stream->codecpar->codec_id), reader->path);
    }
    reader->next = 0;
    return true;
}

/* NULL at the end of the file. Packets that the decoder refuses are passed over. */
static AVFrame *decode_next(SsVideoReader *reader)
{
    g_autoptr(AVFrame) frame = av_frame_alloc();
    g_autoptr(AVPacket) packet = av_packet_alloc();
    bool draining = false;
    for (int status, failures = 0; (status = avcodec_receive_frame(reader->decoder, frame)) < 0;) {
        /* Good frames can wait behind a bad one, and the decoder takes no packet until they are out. */
        if (status != AVERROR_EOF && status != AVERROR(EAGAIN) && failures++ < MOST_BAD_FRAMES_IN_A_ROW) {
            continue;
        }
        if (status == AVERROR_EOF || draining) {
            return NULL;
        }
        if (av_read_frame(reader->input, packet) < 0) {
            avcodec_send_packet(reader->decoder, NULL);
            draining = true;
        } else if (packet->stream_index == reader->stream->index && packet->size > 0) {
            avcodec_send_packet(reader->decoder, packet);
        }
        av_packet_unref(packet);
    }
    return g_steal_pointer(&frame);
}

static int compare_timestamps(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

typedef struct {
    int64_t last_shown, last_duration;
    double end; /* seconds, of any track */
    bool broken;
} Scan;

static void scan_video_packet(SsVideoReader *reader, const AVPacket *packet, Scan *scan)
{
    scan->broken = packet->flags & AV_PKT_FLAG_CORRUPT;
    reader->counting |= packet->pts == AV_NOPTS_VALUE;
    if (packet->flags & AV_PKT_FLAG_KEY) {
        const Keyframe keyframe = {packet->pts, packet->dts == AV_NOPTS_VALUE ? packet->pts : packet->dts};
        g_array_append_val(reader->keyframes, keyframe);
    }
    if (!(packet->flags & AV_PKT_FLAG_DISCARD) && !scan->broken) {
        g_array_append_val(reader->index.timestamps, packet->pts);
        if (packet->pts >= scan->last_shown) {
            scan->last_shown = packet->pts;
            scan->last_duration = packet->duration;
        }
    }
}

static Scan scan_packets(SsVideoReader *reader)
{
    Scan scan = {.last_shown = INT64_MIN};
    g_autoptr(AVPacket) packet = av_packet_alloc();
    while (reader->index.timestamps->len <= SS_MOST_FRAMES && av_read_frame(reader->input, packet) >= 0) {
        const int64_t time = packet->pts == AV_NOPTS_VALUE ? packet->dts : packet->pts;
        if (time != AV_NOPTS_VALUE) {
            scan.end = fmax(scan.end, ((double)time + (double)packet->duration) *
                                          av_q2d(reader->input->streams[packet->stream_index]->time_base));
        }
        if (packet->stream_index == reader->stream->index && packet->size > 0) {
            scan_video_packet(reader, packet, &scan);
        }
        av_packet_unref(packet);
    }
    /* A failed read ends the packets just as the file's end does. */
    scan.broken |= reader->input->pb->error < 0;
    g_array_sort(reader->index.timestamps, compare_timestamps);
    for (guint i = 1; i < reader->index.timestamps->len; i++) {
        reader->counting |= timestamp_of(reader, (int)i) == timestamp_of(reader, (int)i - 1);
    }
    return scan;
}

/* Whether the file's own header promises more than is there. */
static bool is_cut_off(const SsVideoReader *reader, const Scan *scan)
{
    const int64_t size = avio_size(reader->input->pb);
    for (int i = 0; i < avformat_index_get_entries_count(reader->stream); i++) {
        const AVIndexEntry *entry = avformat_index_get_entry(reader->stream, i);
        if (entry->pos + entry->size > size) {
            return true;
        }
    }
    const char *format = reader->input->iformat->name;
    double promised = 0;
    if (g_str_equal(format, "avi")) {
        promised = (double)reader->stream->nb_frames * av_q2d(reader->stream->time_base);
    } else if (g_str_has_prefix(format, "matroska") &&
               reader->input->duration_estimation_method == AVFMT_DURATION_FROM_STREAM) {
        promised = (double)reader->input->duration / AV_TIME_BASE;
    }
    return scan->broken || promised > scan->end * 1.02 + 2.5 / av_q2d(reader->index.frame_rate);
}

static int64_t nominal_duration(const SsVideoIndex *index)
{
    return MAX(1, av_rescale_q(1, av_inv_q(index->frame_rate), index->time_base));
}

static void index_by_decoding(SsVideoReader *reader)
{
    GArray *timestamps = reader->index.timestamps;
    g_array_set_size(timestamps, 0);
    int64_t time = 0;
    for (AVFrame *frame; timestamps->len <= SS_MOST_FRAMES && (frame = decode_next(reader));
         av_frame_free(&frame)) {
        const int64_t stated = frame->best_effort_timestamp;
        if (stated != AV_NOPTS_VALUE && (timestamps->len == 0 || stated > time)) {
            time = stated;
        } else if (timestamps->len > 0) {
            time += nominal_duration(&reader->index);
        }
        g_array_append_val(timestamps, time);
    }
}

/* A stream that was cut inside a group of pictures starts with frames that nobody can decode. */
static void drop_undecodable_start(SsVideoReader *reader)
{
    g_autoptr(AVFrame) first = decode_next(reader);
    guint lost = 0;
    while (lost < reader->index.timestamps->len && (!first || timestamp_of(reader, (int)lost) < first->pts)) {
        lost++;
    }
    g_array_remove_range(reader->index.timestamps, 0, lost);
}

static void describe_stream(SsVideoReader *reader)
{
    SsVideoIndex *index = &reader->index;
    AVStream *stream = reader->stream;
    index->time_base = stream->time_base;
    index->frame_rate = av_guess_frame_rate(reader->input, stream, NULL);
    if (index->frame_rate.num <= 0 || index->frame_rate.den <= 0) {
        index->frame_rate = (AVRational){25, 1};
    }
    index->pixel_aspect = av_guess_sample_aspect_ratio(reader->input, stream, NULL);
    index->codec = avcodec_get_name(stream->codecpar->codec_id);
    for (unsigned i = 0; i < reader->input->nb_streams; i++) {
        index->audio_tracks += reader->input->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
    }
    const void *display = ss_av_side_data(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA);
    const void *content = ss_av_side_data(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL);
    if (display) {
        memcpy(&index->brightness.display, display, sizeof index->brightness.display);
    }
    if (content) {
        memcpy(&index->brightness.content, content, sizeof index->brightness.content);
    }
    const void *matrix = ss_av_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX);
    if (matrix) {
        index->has_display_matrix = true;
        memcpy(index->display_matrix, matrix, sizeof index->display_matrix);
    }
}

static bool build_index(SsVideoReader *reader, GError **error)
{
    describe_stream(reader);
    const Scan scan = scan_packets(reader);
    GArray *timestamps = reader->index.timestamps;
    if (timestamps->len > SS_MOST_FRAMES) {
        return ss_fail(error, _("“%s” has more than %d frames; split it into parts."), reader->path,
                       SS_MOST_FRAMES);
    }
    if (is_cut_off(reader, &scan)) {
        return ss_fail(error,
                       _("“%s” is cut off after %u frames; copy it again, or save what is there with “ffmpeg "
                         "-i FILE -c copy”."),
                       reader->path, timestamps->len);
    }
    if (!start_from_the_top(reader, error)) {
        return false;
    }
    if (reader->counting) {
        index_by_decoding(reader);
    } else {
        drop_undecodable_start(reader);
    }
    reader->next = -1;
    if (timestamps->len == 0) {
        return ss_fail(error,
                       _("No frame of “%s” can be decoded; it is damaged or cut off, so copy it again."),
                       reader->path);
    }
    const int64_t end = timestamp_of(reader, (int)timestamps->len - 1) +
                        (scan.last_duration > 0 ? scan.last_duration : nominal_duration(&reader->index));
    reader->damaged = g_new0(guint8, timestamps->len);
    g_array_append_val(timestamps, end);
    return true;
}

SsVideoReader *ss_video_reader_open(const char *path, int threads, GError **error)
{
    g_autoptr(SsVideoReader) reader = g_new0(SsVideoReader, 1);
    g_mutex_init(&reader->lock);
    reader->path = g_strdup(path);
    reader->threads = MIN(threads, 8);
    reader->index.timestamps = g_array_new(FALSE, FALSE, sizeof(int64_t));
    reader->keyframes = g_array_new(FALSE, FALSE, sizeof(Keyframe));
    return start_from_the_top(reader, error) && build_index(reader, error) ? g_steal_pointer(&reader) : NULL;
}

void ss_video_reader_free(SsVideoReader *reader)
{
    for (int i = 0; i < MOST_RECENT; i++) {
        av_frame_free(&reader->recent[i].frame);
    }
    avcodec_free_context(&reader->decoder);
    avformat_close_input(&reader->input);
    g_array_unref(reader->index.timestamps);
    g_array_unref(reader->keyframes);
    g_mutex_clear(&reader->lock);
    g_free(reader->damaged);
    g_free(reader->path);
    g_free(reader);
}

const SsVideoIndex *ss_video_reader_index(const SsVideoReader *reader)
{
    return &reader->index;
}

static AVFrame *find_recent(const SsVideoReader *reader, int index)
{
    for (int i = 0; i < MOST_RECENT; i++) {
        if (reader->recent[i].frame && reader->recent[i].index == index) {
            return av_frame_clone(reader->recent[i].frame);
        }
    }
    return NULL;
}

static void remember(SsVideoReader *reader, int index, const AVFrame *frame)
{
    const int bytes = MAX(1, av_image_get_buffer_size(frame->format, frame->width, frame->height, 1));
    const int slot = index % CLAMP(RECENT_BYTES / bytes, 2, MOST_RECENT);
    av_frame_free(&reader->recent[slot].frame);
    reader->recent[slot].index = index;
    reader->recent[slot].frame = av_frame_clone(frame);
}

/* The last keyframe shown at or before a frame, or -1. */
static int keyframe_before(const SsVideoReader *reader, int index)
{
    int key = reader->counting ? -1 : (int)reader->keyframes->len - 1;
    while (key >= 0 && g_array_index(reader->keyframes, Keyframe, key).shown > timestamp_of(reader, index)) {
        key--;
    }
    return key;
}

static bool seek_to_keyframe(SsVideoReader *reader, int key, GError **error)
{
    if (key <= 0 || !reader->decoder ||
        av_seek_frame(reader->input, reader->stream->index,
                      g_array_index(reader->keyframes, Keyframe, key).decoded, AVSEEK_FLAG_BACKWARD) < 0) {
        return start_from_the_top(reader, error);
    }
    avcodec_flush_buffers(reader->decoder);
    reader->next = -1;
    return true;
}

/* The last frame of the index shown at or before this one, or -1. */
static int identify(const SsVideoReader *reader, const AVFrame *frame)
{
    if (reader->counting || frame->pts == AV_NOPTS_VALUE) {
        return reader->next;
    }
    int low = -1;
    for (int high = frame_count(reader); high - low > 1;) {
        const int middle = (low + high) / 2;
        *(timestamp_of(reader, middle) <= frame->pts ? &low : &high) = middle;
    }
    return low;
}

/* Decodes up to a frame. NULL if the decoder started past it or ended before it. A packet that gives
 * no picture, as some encoders write for a still moment, shows the frame before it. */
static AVFrame *decode_up_to(SsVideoReader *reader, int wanted, GCancellable *cancel)
{
    g_autoptr(AVFrame) previous = reader->next > 0 ? find_recent(reader, reader->next - 1) : NULL;
    while (!g_cancellable_is_cancelled(cancel)) {
        g_autoptr(AVFrame) frame = decode_next(reader);
        const int index = frame ? identify(reader, frame) : frame_count(reader);
        if (index < 0) {
            continue;
        }
        const bool is_short_gap = previous && index - reader->next <= 2;
        reader->read_in_a_row = frame && index <= reader->read_in_a_row + 2
                                    ? MAX(reader->read_in_a_row, index + 1)
                                    : reader->read_in_a_row;
        reader->next = frame ? index + 1 : -1;
        if (frame) {
            remember(reader, index, frame);
        }
        if (frame && index < frame_count(reader) &&
            (frame->decode_error_flags || frame->flags & AV_FRAME_FLAG_CORRUPT)) {
            reader->damaged[index] = true;
        }
        if (index >= wanted) {
            return index == wanted ? g_steal_pointer(&frame)
                                   : (is_short_gap ? g_steal_pointer(&previous) : NULL);
        }
        av_frame_free(&previous);
        previous = g_steal_pointer(&frame);
    }
    return NULL;
}

AVFrame *ss_video_reader_get(SsVideoReader *reader, int index, GCancellable *cancel, GError **error)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&reader->lock);
    AVFrame *frame = find_recent(reader, index);
    int key = keyframe_before(reader, index);
    if (!frame && reader->next >= 0 && reader->next <= index &&
        (index - reader->next < 8 || keyframe_before(reader, reader->next) == key)) {
        frame = decode_up_to(reader, index, cancel);
    }
    /* Some containers land past the keyframe that was asked for, so each try starts earlier. */
    for (int step = 1; !frame; key -= step, step *= 2) {
        if (g_cancellable_set_error_if_cancelled(cancel, error) || !seek_to_keyframe(reader, key, error)) {
            return NULL;
        }
        frame = decode_up_to(reader, index, cancel);
        if (!frame && key <= 0 && !g_cancellable_is_cancelled(cancel)) {
            ss_fail(error,
                    _("“%s” is damaged: %d of its %d frames could be read before frame %d, which cannot; "
                      "copy it again, or leave that part out with --frames."),
                    reader->path, reader->read_in_a_row, frame_count(reader), index);
            return NULL;
        }
    }
    return frame;
}

int ss_video_reader_count_damaged(SsVideoReader *reader, int *first)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&reader->lock);
    int count = 0;
    for (int index = frame_count(reader) - 1; index >= 0; index--) {
        count += reader->damaged[index];
        *first = reader->damaged[index] ? index : *first;
    }
    return count;
}
