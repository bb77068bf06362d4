#include "engine/media/sound.h"

#include "engine/media/clock.h"
#include "engine/media/stretcher.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <libswresample/swresample.h>
#include <unistd.h>

#define SAMPLES_IN_A_PEAK 240
/* Timestamps are rounded, so samples follow on unless theirs are farther off than this. */
#define GAP_SAMPLES (SS_SOUND_RATE / 50)

struct SsSound {
    char *path;
    GArray *clock_breaks;
    double start;    /* the first frame's time in the file */
    SsTimeMap *time; /* NULL if the speed stays */
    gint64 length;
    int file;
    guint8 *peaks;
};

SsSound *ss_sound_new(const SsClipInfo *clip, const SsTimeMap *time)
{
    if (clip->audio_tracks == 0 || !clip->video_path || (time && time->pitch == SS_PITCH_MUTED)) {
        return NULL;
    }
    SsSound *sound = g_atomic_rc_box_new(SsSound);
    const gint64 length =
        llround(fmin(ss_time_written(time, ss_clip_seconds(clip, clip->frames)), 1e6) * SS_SOUND_RATE);
    *sound = (SsSound){g_strdup(clip->video_path),
                       g_array_copy((GArray *)clip->clock_breaks),
                       (double)clip->timestamps[0] * av_q2d(clip->time_base),
                       ss_time_map_ref(ss_time_changes_speed(time) ? time : NULL),
                       length,
                       -1,
                       g_malloc0((gsize)(length / SAMPLES_IN_A_PEAK + 1))};
    return sound;
}

SsSound *ss_sound_ref(SsSound *sound)
{
    return g_atomic_rc_box_acquire(sound);
}

static void clear_sound(void *data)
{
    SsSound *sound = data;
    if (sound->file >= 0) {
        close(sound->file);
    }
    g_array_unref(sound->clock_breaks);
    ss_time_map_unref(sound->time);
    g_free(sound->path);
    g_free(sound->peaks);
}

void ss_sound_unref(SsSound *sound)
{
    g_atomic_rc_box_release_full(sound, clear_sound);
}

static bool store(SsSound *sound, gint64 first, const SsSoundSample *samples, gint64 count)
{
    const gint64 from = MAX(first, 0);
    const gint64 end = MIN(first + count, sound->length);
    for (gint64 i = from; i < end; i++) {
        const guint8 level = (guint8)(MAX(abs(samples[i - first].left), abs(samples[i - first].right)) / 129);
        guint8 *peak = &sound->peaks[i / SAMPLES_IN_A_PEAK];
        __atomic_store_n(peak, MAX(*peak, level), __ATOMIC_RELAXED);
    }
    const gint64 size = sizeof *samples;
    return from >= end || pwrite(sound->file, samples + (from - first), (size_t)((end - from) * size),
                                 from * size) == (end - from) * size;
}

typedef struct {
    const AVStream *stream;
    AVCodecContext *decoder;
    SwrContext *resampler;
    gint64 next;
    SsStretcher *stretcher;
    gint64 next_taken, next_stretched; /* by the stretcher */
} Track;

/* NULL samples end the sound. */
static bool store_stretched(SsSound *sound, Track *track, const gint16 *samples, int count)
{
    /* After a gap it starts anew. */
    if (samples && (!track->stretcher || track->next != track->next_taken)) {
        const double start = (double)track->next / SS_SOUND_RATE;
        g_clear_pointer(&track->stretcher, ss_stretcher_free);
        track->stretcher = ss_stretcher_new(sound->time, SS_SOUND_RATE, 2, start);
        track->next_stretched = llround(ss_time_written(sound->time, start) * SS_SOUND_RATE);
    }
    track->next_taken = track->next + count;
    g_autofree float *floats = g_new(float, 2 * (size_t)count);
    for (int i = 0; samples && i < 2 * count; i++) {
        floats[i] = (float)samples[i] / G_MAXINT16;
    }
    g_autoptr(GArray) stretched = g_array_new(FALSE, FALSE, sizeof(float));
    if (track->stretcher) {
        ss_stretcher_add(track->stretcher, floats, count, stretched);
    }
    g_autofree gint16 *rounded = g_new(gint16, stretched->len);
    for (guint i = 0; i < stretched->len; i++) {
        rounded[i] = (gint16)(ss_clamp(g_array_index(stretched, float, i), -1, 1) * G_MAXINT16);
    }
    const gint64 first = track->next_stretched;
    track->next_stretched += stretched->len / 2;
    return store(sound, first, (const SsSoundSample *)rounded, stretched->len / 2);
}

static bool take_packet(SsSound *sound, Track *track, const AVPacket *packet)
{
    g_autoptr(AVFrame) decoded = av_frame_alloc();
    /* A damaged packet is a moment of silence. */
    avcodec_send_packet(track->decoder, packet);
    while (avcodec_receive_frame(track->decoder, decoded) >= 0) {
        g_autoptr(AVFrame) stereo = av_frame_alloc();
        stereo->format = AV_SAMPLE_FMT_S16;
        stereo->sample_rate = SS_SOUND_RATE;
        av_channel_layout_default(&stereo->ch_layout, 2);
        if (decoded->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC) {
            av_channel_layout_default(&decoded->ch_layout, decoded->ch_layout.nb_channels);
        }
        if (swr_convert_frame(track->resampler, stereo, decoded) == AVERROR_INPUT_CHANGED) {
            swr_close(track->resampler);
            swr_convert_frame(track->resampler, stereo, decoded);
        }
        const gint64 place =
            decoded->pts == AV_NOPTS_VALUE
                ? track->next
                : llround(((double)decoded->pts * av_q2d(track->stream->time_base) - sound->start) *
                          SS_SOUND_RATE);
        track->next = llabs(place - track->next) > GAP_SAMPLES ? place : track->next;
        if (stereo->nb_samples > 0 &&
            !(sound->time
                  ? store_stretched(sound, track, (const gint16 *)stereo->data[0], stereo->nb_samples)
                  : store(sound, track->next, (const SsSoundSample *)stereo->data[0], stereo->nb_samples))) {
            return false;
        }
        track->next += stereo->nb_samples;
    }
    return true;
}

/* Among the caches, because the folder for temporary files is often in memory. */
static int open_nameless_file(void)
{
    g_autofree char *path = g_build_filename(g_get_user_cache_dir(), "scenespace-sound-XXXXXX", NULL);
    g_mkdir_with_parents(g_get_user_cache_dir(), 0700);
    const int file = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    if (file >= 0) {
        g_unlink(path);
    }
    return file;
}

bool ss_sound_decode(SsSound *sound, const SsJob *job, GError **error)
{
    g_autoptr(AVFormatContext) input = ss_av_open_input(sound->path, error);
    if (!input) {
        return false;
    }
    const AVStream *stream = NULL;
    for (unsigned i = 0; i < input->nb_streams; i++) {
        stream = !stream && input->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO ? input->streams[i]
                                                                                          : stream;
        input->streams[i]->discard = input->streams[i] == stream ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
    }
    g_autoptr(AVCodecContext) decoder = stream ? ss_av_open_decoder(stream, 1) : NULL;
    if (!decoder) {
        return ss_fail(error, _("The sound of “%s” cannot be decoded, so it plays silently."), sound->path);
    }
    g_atomic_int_set(&sound->file, open_nameless_file());
    Track track = {stream, decoder, swr_alloc(), G_MININT32};
    SsClockReader clock = {0};
    g_autoptr(AVPacket) packet = av_packet_alloc();
    bool is_stored = sound->file >= 0;
    for (; is_stored && ss_job_continues(job, NULL) && av_read_frame(input, packet) >= 0;
         av_packet_unref(packet)) {
        if (packet->stream_index == stream->index) {
            ss_clock_mend(sound->clock_breaks, &clock, stream, packet);
            is_stored = take_packet(sound, &track, packet);
        }
    }
    is_stored = is_stored && take_packet(sound, &track, NULL) && store_stretched(sound, &track, NULL, 0);
    g_clear_pointer(&track.stretcher, ss_stretcher_free);
    swr_free(&track.resampler);
    return is_stored ? ss_job_continues(job, error)
                     : ss_fail(error, _("The sound cannot be kept in “%s” (%s), so it plays silently."),
                               g_get_user_cache_dir(), g_strerror(errno));
}

void ss_sound_read(const SsSound *sound, gint64 first, SsSoundSample *samples, size_t count)
{
    const ssize_t got = pread(g_atomic_int_get(&sound->file), samples, count * sizeof *samples,
                              first * (gint64)sizeof *samples);
    memset((char *)samples + MAX(got, 0), 0, count * sizeof *samples - (size_t)MAX(got, 0));
}

float ss_sound_peak(const SsSound *sound, double from_seconds, double to_seconds)
{
    const gint64 last = MIN((gint64)(to_seconds * SS_SOUND_RATE), sound->length) / SAMPLES_IN_A_PEAK;
    guint8 loudest = 0;
    for (gint64 i = (gint64)(fmax(from_seconds, 0) * SS_SOUND_RATE) / SAMPLES_IN_A_PEAK; i <= last; i++) {
        const guint8 peak = __atomic_load_n(&sound->peaks[i], __ATOMIC_RELAXED);
        loudest = MAX(loudest, peak);
    }
    return (float)loudest / 255;
}
