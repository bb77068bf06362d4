#include "engine/media/video_reader.h"

#include <gio/gio.h>
#include <libavutil/imgutils.h>

/* Frames decoded on the way to a wanted one are usually wanted next. */
#define RECENT_BYTES (96 << 20)
#define MOST_RECENT 64

struct SsVideoReader {
    SsVideoIndex index;

    GMutex lock;
    SsVideoDecoder decoder;
    guint8 *damaged;   /* for each frame */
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

SsVideoReader *ss_video_reader_open(const char *path, int threads, GError **error)
{
    g_autoptr(SsVideoReader) reader = g_new0(SsVideoReader, 1);
    g_mutex_init(&reader->lock);
    reader->decoder = (SsVideoDecoder){g_strdup(path), MIN(threads, 8)};
    reader->next = -1;
    if (!ss_video_decoder_restart(&reader->decoder, error) ||
        !ss_video_index_build(&reader->index, &reader->decoder, error)) {
        return NULL;
    }
    reader->damaged = g_new0(guint8, (gsize)frame_count(reader));
    return g_steal_pointer(&reader);
}

void ss_video_reader_free(SsVideoReader *reader)
{
    for (int i = 0; i < MOST_RECENT; i++) {
        av_frame_free(&reader->recent[i].frame);
    }
    ss_video_decoder_close(&reader->decoder);
    ss_video_index_clear(&reader->index);
    g_mutex_clear(&reader->lock);
    g_free(reader->damaged);
    g_free(reader->decoder.path);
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
    int key = reader->index.counting ? -1 : (int)reader->index.keyframes->len - 1;
    while (key >= 0 && g_array_index(reader->index.keyframes, SsKeyframe, key).shown >
                           ss_video_index_time(&reader->index, index)) {
        key--;
    }
    return key;
}

static bool seek_to_keyframe(SsVideoReader *reader, int key, GError **error)
{
    /* With a broken clock, one time may stand for several places. */
    const bool by_bytes = reader->index.breaks->len > 0;
    const SsKeyframe *keyframe = key > 0 ? &g_array_index(reader->index.keyframes, SsKeyframe, key) : NULL;
    if (!keyframe || !reader->decoder.codec || (by_bytes && keyframe->position < 0) ||
        av_seek_frame(reader->decoder.input, reader->decoder.stream->index,
                      by_bytes ? keyframe->position : keyframe->decoded,
                      by_bytes ? AVSEEK_FLAG_BYTE : AVSEEK_FLAG_BACKWARD) < 0) {
        reader->next = ss_video_decoder_restart(&reader->decoder, error) ? 0 : -1;
        return reader->next == 0;
    }
    avcodec_flush_buffers(reader->decoder.codec);
    reader->next = -1;
    return true;
}

/* The last frame of the index shown at or before this one, or -1. */
static int identify(const SsVideoReader *reader, const AVFrame *frame)
{
    if (reader->index.counting || frame->pts == AV_NOPTS_VALUE) {
        return reader->next;
    }
    int low = -1;
    for (int high = frame_count(reader); high - low > 1;) {
        const int middle = (low + high) / 2;
        *(ss_video_index_time(&reader->index, middle) <= frame->pts ? &low : &high) = middle;
    }
    return low;
}

/* Decodes up to a frame. NULL if the decoder started past it or ended before it. A packet that gives
 * no picture, as some encoders write for a still moment, shows the frame before it. */
static AVFrame *decode_up_to(SsVideoReader *reader, int wanted, GCancellable *cancel)
{
    g_autoptr(AVFrame) previous = reader->next > 0 ? find_recent(reader, reader->next - 1) : NULL;
    while (!g_cancellable_is_cancelled(cancel)) {
        g_autoptr(AVFrame) frame = ss_video_decoder_next(&reader->decoder);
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
                    reader->decoder.path, reader->read_in_a_row, frame_count(reader), index);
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

int ss_video_reader_first_on_way(SsVideoReader *reader, int index)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&reader->lock);
    g_autoptr(AVFrame) recent = find_recent(reader, index);
    const int key = keyframe_before(reader, index);
    const int64_t shown = key > 0 ? g_array_index(reader->index.keyframes, SsKeyframe, key).shown : INT64_MIN;
    while (!recent && index > 0 && index != reader->next &&
           ss_video_index_time(&reader->index, index) > shown) {
        index--;
    }
    return index;
}
