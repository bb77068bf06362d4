#include "engine/media/audio.h"

#include "engine/media/metadata.h"
#include "engine/media/stretcher.h"

#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>

/* Decoders need some packets before the first one that is heard. */
#define LEAD_IN_SECONDS 1.0

typedef struct {
    AVStream *from, *to;
    int channel;                       /* the one that it takes; -1 for all */
    AVCodecContext *decoder, *encoder; /* NULL for a copy */
    SwrContext *resampler;
    AVAudioFifo *waiting;
    int64_t received; /* where the next decoded sample lies, counted from the span's start */
    int64_t sent;     /* where the first waiting one goes in the output */
    bool started;
    SsClockReader clock;
    /* If the speed changes, the resampler gives floats, which go through these two. */
    SsStretcher *stretcher;
    SwrContext *converter;
} Track;

struct SsAudio {
    AVFormatContext *input, *output;
    SsSpan span;
    SsAudioCoding coding;
    GArray *tracks; /* Track, ending in one that is zeroed */
    double reached;
};

static bool can_copy(const SsAudio *audio, const AVStream *stream)
{
    const enum AVCodecID codec = stream->codecpar->codec_id;
    /* The MOV muxer has tags for these but refuses them when the header is written. */
    const bool is_refused =
        (codec == AV_CODEC_ID_OPUS && g_str_equal(audio->output->oformat->name, "mov")) ||
        ((codec == AV_CODEC_ID_FLAC || codec == AV_CODEC_ID_TRUEHD || codec == AV_CODEC_ID_VORBIS) &&
         !g_str_equal(audio->output->oformat->name, "matroska"));
    /* From FFmpeg 6.1 an MP4 can hold PCM, which few players take. */
    const bool is_unplayable =
        av_get_exact_bits_per_sample(codec) > 0 && g_str_equal(audio->output->oformat->name, "mp4");
    const bool lacks_header = codec == AV_CODEC_ID_AAC && stream->codecpar->extradata_size == 0;
    return !audio->coding.is_small && audio->span.whole && !audio->span.time &&
           audio->span.clock_breaks->len == 0 && !is_refused && !is_unplayable && !lacks_header &&
           avformat_query_codec(audio->output->oformat, codec, FF_COMPLIANCE_NORMAL) == 1;
}

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
static const void *supported(const AVCodec *codec, enum AVCodecConfig config)
{
    const void *list = NULL;
    avcodec_get_supported_config(NULL, codec, config, 0, &list, NULL);
    return list;
}
#define SAMPLE_RATES(codec) ((const int *)supported(codec, AV_CODEC_CONFIG_SAMPLE_RATE))
#define SAMPLE_FORMATS(codec) ((const enum AVSampleFormat *)supported(codec, AV_CODEC_CONFIG_SAMPLE_FORMAT))
#else
#define SAMPLE_RATES(codec) ((codec)->supported_samplerates)
#define SAMPLE_FORMATS(codec) ((codec)->sample_fmts)
#endif

static int choose_sample_rate(const AVCodec *codec, int wanted)
{
    for (const int *rate = SAMPLE_RATES(codec); rate && *rate; rate++) {
        if (*rate == wanted) {
            return wanted;
        }
    }
    return SAMPLE_RATES(codec) ? 48000 : wanted;
}

/* The source's speakers if the codec has them. Opus has one layout for each count, and gets the least that
 * holds them. False if none does, or if the channels are no speakers at all. */
static bool choose_layout(enum AVCodecID codec, const AVChannelLayout *source, AVChannelLayout *layout)
{
    static const uint64_t opus[] = {
        AV_CH_LAYOUT_MONO,         AV_CH_LAYOUT_STEREO,       AV_CH_LAYOUT_SURROUND, AV_CH_LAYOUT_QUAD,
        AV_CH_LAYOUT_5POINT0_BACK, AV_CH_LAYOUT_5POINT1_BACK, AV_CH_LAYOUT_6POINT1,  AV_CH_LAYOUT_7POINT1};
    av_channel_layout_default(layout, source->nb_channels);
    if (source->order == AV_CHANNEL_ORDER_NATIVE) {
        av_channel_layout_copy(layout, source);
    }
    if (source->order != AV_CHANNEL_ORDER_NATIVE) {
        return source->nb_channels <= 2;
    }
    /* A pair at the sides serves as the pair at the back where there is none, which is all that Opus and
     * plain AAC know. */
    const uint64_t sides = AV_CH_SIDE_LEFT | AV_CH_SIDE_RIGHT;
    const uint64_t backs = AV_CH_BACK_LEFT | AV_CH_BACK_RIGHT;
    uint64_t mask = layout->u.mask;
    if ((codec == AV_CODEC_ID_OPUS || codec == AV_CODEC_ID_AAC) &&
        (mask & (sides | backs | AV_CH_BACK_CENTER)) == sides) {
        mask ^= sides | backs;
    }
    size_t choice = 0;
    while (choice + 1 < G_N_ELEMENTS(opus) && (opus[choice] & mask) != mask) {
        choice++;
    }
    const bool is_free =
        codec != AV_CODEC_ID_OPUS && (codec != AV_CODEC_ID_AAC || mask == AV_CH_LAYOUT_4POINT0);
    av_channel_layout_from_mask(layout, is_free ? mask : opus[choice]);
    return (layout->u.mask & mask) == mask && (codec != AV_CODEC_ID_FLAC || layout->nb_channels <= 8);
}

static bool open_transcoder(const SsAudio *audio, Track *track)
{
    const enum AVCodecID id = audio->coding.codec;
    const AVCodec *codec = avcodec_find_encoder(id);
    track->decoder = ss_av_open_decoder(track->from, 1);
    if (!codec || !track->decoder) {
        return false;
    }
    AVCodecContext *encoder = track->encoder = avcodec_alloc_context3(codec);
    choose_layout(id,
                  track->channel < 0 ? &track->decoder->ch_layout : &(AVChannelLayout)AV_CHANNEL_LAYOUT_MONO,
                  &encoder->ch_layout);
    encoder->sample_rate = choose_sample_rate(codec, track->decoder->sample_rate);
    encoder->sample_fmt = id == AV_CODEC_ID_FLAC ? AV_SAMPLE_FMT_S32 : SAMPLE_FORMATS(codec)[0];
    encoder->bit_rate =
        (int64_t)(audio->coding.is_small ? SS_SMALL_SOUND_BITS : 128000) * encoder->ch_layout.nb_channels;
    encoder->time_base = (AVRational){1, encoder->sample_rate};
    if (audio->output->oformat->flags & AVFMT_GLOBALHEADER) {
        encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    }
    track->resampler = swr_alloc();
    track->waiting = av_audio_fifo_alloc(encoder->sample_fmt, encoder->ch_layout.nb_channels, 1);
    track->to->time_base = encoder->time_base;
    return track->waiting && avcodec_open2(encoder, codec, NULL) >= 0 &&
           avcodec_parameters_from_context(track->to->codecpar, encoder) >= 0;
}

static bool open_track(SsAudio *audio, AVStream *from, int channel)
{
    g_array_append_vals(audio->tracks, &(Track){from, avformat_new_stream(audio->output, NULL), channel}, 1);
    Track *track = &g_array_index(audio->tracks, Track, audio->tracks->len - 1);
    ss_metadata_name_track(track->to, from, audio->output, channel);
    if (!can_copy(audio, track->from)) {
        return open_transcoder(audio, track);
    }
    track->to->time_base = track->from->time_base;
    const int status = avcodec_parameters_copy(track->to->codecpar, track->from->codecpar);
    track->to->codecpar->codec_tag = 0;
    return status >= 0;
}

/* A downmix would lose channels, and wrong speakers would be filtered or misplaced. */
static bool open_tracks(SsAudio *audio, AVStream *from, const char *source, const SsJob *job)
{
    const AVChannelLayout *layout = &from->codecpar->ch_layout;
    if (can_copy(audio, from) || choose_layout(audio->coding.codec, layout, &(AVChannelLayout){0})) {
        return open_track(audio, from, -1);
    }
    if (job) {
        ss_job_notify(job,
                      _("The %d channels of track %d of “%s” are not speakers that %s knows, so each is "
                        "written as a sound track of its own."),
                      layout->nb_channels, from->index + 1, source, avcodec_get_name(audio->coding.codec));
    }
    bool is_open = true;
    for (int channel = 0; is_open && channel < layout->nb_channels; channel++) {
        is_open = open_track(audio, from, channel);
    }
    return is_open;
}

int ss_audio_count_channels(const char *source)
{
    g_autoptr(AVFormatContext) input = ss_av_open_input(source, NULL);
    int count = 0;
    for (unsigned i = 0; input && i < input->nb_streams; i++) {
        count += input->streams[i]->codecpar->ch_layout.nb_channels;
    }
    return count;
}

SsAudio *ss_audio_open(const char *source, AVFormatContext *output, SsAudioCoding coding, SsSpan span,
                       const SsJob *job, GError **error)
{
    g_autoptr(SsAudio) audio = g_new0(SsAudio, 1);
    *audio = (SsAudio){ss_av_open_input(source, error),        output,      span, coding,
                       g_array_new(TRUE, TRUE, sizeof(Track)), -G_MAXDOUBLE};
    if (!audio->input) {
        return NULL;
    }
    for (unsigned i = 0; i < audio->input->nb_streams; i++) {
        AVStream *stream = audio->input->streams[i];
        if (stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO) {
            stream->discard = AVDISCARD_ALL;
        } else if (job && !can_copy(audio, stream) &&
                   (!avcodec_find_decoder(stream->codecpar->codec_id) ||
                    stream->codecpar->ch_layout.nb_channels == 0)) {
            ss_job_notify(job,
                          _("Track %u of “%s” is left out, because its sound is empty or in a format that "
                            "FFmpeg cannot read."),
                          i + 1, source);
        } else if (!open_tracks(audio, stream, source, job)) {
            ss_fail(
                error,
                _("The %s sound of “%s” cannot be converted to %s; export the whole clip to .mkv instead."),
                avcodec_get_name(stream->codecpar->codec_id), source, avcodec_get_name(coding.codec));
            return NULL;
        }
    }
    return g_steal_pointer(&audio);
}

static Track *first_track(const SsAudio *audio)
{
    return (Track *)audio->tracks->data;
}

void ss_audio_free(SsAudio *audio)
{
    for (Track *track = first_track(audio); track->from; track++) {
        avcodec_free_context(&track->decoder);
        avcodec_free_context(&track->encoder);
        swr_free(&track->resampler);
        swr_free(&track->converter);
        g_clear_pointer(&track->stretcher, ss_stretcher_free);
        g_clear_pointer(&track->waiting, av_audio_fifo_free);
    }
    avformat_close_input(&audio->input);
    g_array_unref(audio->tracks);
    g_free(audio);
}

static AVFrame *frame_for(const AVCodecContext *encoder, bool is_float)
{
    AVFrame *frame = av_frame_alloc();
    frame->format = is_float ? AV_SAMPLE_FMT_FLT : encoder->sample_fmt;
    frame->sample_rate = encoder->sample_rate;
    av_channel_layout_copy(&frame->ch_layout, &encoder->ch_layout);
    return frame;
}

static AVFrame *silence_for(const AVCodecContext *encoder, bool is_float, int samples)
{
    g_autoptr(AVFrame) frame = frame_for(encoder, is_float);
    frame->nb_samples = samples;
    if (av_frame_get_buffer(frame, 0) < 0) {
        return NULL;
    }
    av_samples_set_silence(frame->extended_data, 0, samples, encoder->ch_layout.nb_channels, frame->format);
    return g_steal_pointer(&frame);
}

/* Sends the waiting samples that lie in the span: whole frames only, until the end. */
static int encode_waiting(const SsAudio *audio, Track *track, bool ending)
{
    AVCodecContext *encoder = track->encoder;
    const int early = (int)CLAMP(-track->sent, 0, av_audio_fifo_size(track->waiting));
    av_audio_fifo_drain(track->waiting, early);
    track->sent += early;
    const int64_t length = llround(ss_span_written(&audio->span, audio->span.end) * encoder->sample_rate);
    const int whole = encoder->frame_size > 0 ? encoder->frame_size : 1024;
    for (int status = 0; status >= 0;) {
        const int count = (int)MIN(MIN(whole, av_audio_fifo_size(track->waiting)), length - track->sent);
        if (count <= 0 || (count < whole && !ending)) {
            return ending ? ss_av_encode(audio->output, track->to, encoder, NULL, NULL, NULL) : 0;
        }
        g_autoptr(AVFrame) frame = silence_for(encoder, false, count);
        if (!frame) {
            break;
        }
        av_audio_fifo_read(track->waiting, (void **)frame->extended_data, count);
        frame->pts = track->sent;
        track->sent += count;
        status = ss_av_encode(audio->output, track->to, encoder, frame, NULL, NULL);
        if (status < 0) {
            return status;
        }
    }
    return AVERROR(ENOMEM);
}

/* A frame of NULL ends the sound. */
static int queue_stretched(Track *track, const AVFrame *frame)
{
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(float));
    int status = ss_stretcher_add(track->stretcher, frame ? (const float *)frame->data[0] : NULL,
                                  frame ? frame->nb_samples : 0, samples);
    if (status < 0 || samples->len == 0) {
        return status;
    }
    g_autoptr(AVFrame) stretched = frame_for(track->encoder, true);
    g_autoptr(AVFrame) converted = frame_for(track->encoder, false);
    stretched->data[0] = (uint8_t *)samples->data;
    stretched->nb_samples = (int)samples->len / stretched->ch_layout.nb_channels;
    status = swr_convert_frame(track->converter, converted, stretched);
    return status < 0 ? status
                      : av_audio_fifo_write(track->waiting, (void **)converted->extended_data,
                                            converted->nb_samples);
}

static int queue_samples(Track *track, AVFrame *frame)
{
    if (!frame || frame->nb_samples == 0) {
        return 0;
    }
    track->received += frame->nb_samples;
    return track->stretcher
               ? queue_stretched(track, frame)
               : av_audio_fifo_write(track->waiting, (void **)frame->extended_data, frame->nb_samples);
}

static bool start_at(const SsSpan *span, Track *track, int64_t place)
{
    const int rate = track->encoder->sample_rate;
    const double seconds = span->start + (double)place / rate;
    track->started = true;
    track->received = place;
    track->sent = llround(ss_span_written(span, seconds) * rate);
    if (span->time) {
        track->converter = swr_alloc();
        track->stretcher =
            ss_stretcher_new(span->time, rate, track->encoder->ch_layout.nb_channels, seconds - span->origin);
    }
    return !span->time || track->stretcher;
}

/* Places a decoded frame by its timestamp. A hole in the sound becomes silence, to keep it in step. */
static int take_decoded(const SsAudio *audio, Track *track, AVFrame *decoded)
{
    const int rate = track->encoder->sample_rate;
    const int64_t place =
        decoded->pts == AV_NOPTS_VALUE
            ? track->received
            : llround(((double)decoded->pts * av_q2d(track->from->time_base) - audio->span.start) * rate);
    if (!track->started && !start_at(&audio->span, track, place)) {
        return AVERROR_FILTER_NOT_FOUND;
    }
    /* Where takes were joined, their sound may overlap. */
    if (audio->span.clock_breaks->len > 0 && track->received - place > rate / 50) {
        return 0;
    }
    if (place - track->received > rate / (audio->span.clock_breaks->len > 0 ? 50 : 20)) {
        g_autoptr(AVFrame) silence = silence_for(track->encoder, track->stretcher != NULL,
                                                 (int)MIN(place - track->received, (int64_t)rate * 60));
        queue_samples(track, silence);
    }
    if (decoded->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC) {
        av_channel_layout_default(&decoded->ch_layout, decoded->ch_layout.nb_channels);
    }
    g_autoptr(AVFrame) converted = frame_for(track->encoder, track->stretcher != NULL);
    int status = swr_convert_frame(track->resampler, converted, decoded);
    if (status == AVERROR_INPUT_CHANGED) {
        swr_close(track->resampler);
        status = swr_convert_frame(track->resampler, converted, decoded);
    }
    status = status < 0 ? status : queue_samples(track, converted);
    return status < 0 ? status : encode_waiting(audio, track, false);
}

/* In place. A frame whose sound has fewer channels by now gives silence. */
static void keep_channel(AVFrame *frame, int channel)
{
    const int count = frame->ch_layout.nb_channels;
    const bool is_planar = av_sample_fmt_is_planar(frame->format);
    const ptrdiff_t bytes = av_get_bytes_per_sample(frame->format);
    for (ptrdiff_t i = 0; channel < count && i < frame->nb_samples; i++) {
        memmove(frame->extended_data[0] + i * bytes,
                frame->extended_data[is_planar ? channel : 0] + (is_planar ? i : i * count + channel) * bytes,
                (size_t)bytes);
    }
    if (channel >= count) {
        av_samples_set_silence(frame->extended_data, 0, frame->nb_samples, 1, frame->format);
    }
    av_channel_layout_uninit(&frame->ch_layout);
    av_channel_layout_default(&frame->ch_layout, 1);
}

static int transcode(const SsAudio *audio, Track *track, const AVPacket *packet)
{
    avcodec_send_packet(track->decoder, packet);
    g_autoptr(AVFrame) decoded = av_frame_alloc();
    int status = 0;
    while (status >= 0 && avcodec_receive_frame(track->decoder, decoded) >= 0) {
        status = track->channel < 0 ? 0 : av_frame_make_writable(decoded);
        if (track->channel >= 0 && status >= 0) {
            keep_channel(decoded, track->channel);
        }
        status = status < 0 ? status : take_decoded(audio, track, decoded);
    }
    return status;
}

static int copy_packet(const SsAudio *audio, const Track *track, AVPacket *packet)
{
    const int64_t shift = llround(audio->span.start / av_q2d(track->from->time_base));
    packet->pts -= packet->pts == AV_NOPTS_VALUE ? 0 : shift;
    packet->dts -= packet->dts == AV_NOPTS_VALUE ? 0 : shift;
    packet->stream_index = track->to->index;
    packet->pos = -1;
    av_packet_rescale_ts(packet, track->from->time_base, track->to->time_base);
    return av_interleaved_write_frame(audio->output, packet);
}

static Track *track_of(const SsAudio *audio, const AVPacket *packet)
{
    for (Track *track = first_track(audio); track->from; track++) {
        if (track->from->index == packet->stream_index) {
            return track;
        }
    }
    return NULL;
}

int ss_audio_write_until(SsAudio *audio, double seconds)
{
    g_autoptr(AVPacket) packet = av_packet_alloc();
    int status = 0;
    while (status >= 0 && audio->reached < seconds && av_read_frame(audio->input, packet) >= 0) {
        Track *track = track_of(audio, packet);
        if (track && packet->pts != AV_NOPTS_VALUE) {
            ss_clock_mend(audio->span.clock_breaks, &track->clock, track->from, packet);
            audio->reached = (double)packet->pts * av_q2d(track->from->time_base);
        }
        /* What lies further back was cut by an edit list, which Matroska could not hide again. */
        if (track && !track->encoder && audio->reached > audio->span.start - 0.1) {
            status = copy_packet(audio, track, packet);
        } else if (track && track->encoder && audio->reached > audio->span.start - LEAD_IN_SECONDS) {
            for (const AVStream *from = track->from; status >= 0 && track->from == from; track++) {
                status = transcode(audio, track, packet);
            }
        }
        av_packet_unref(packet);
    }
    return status < 0 ? status : audio->input->pb->error;
}

/* A change of rate holds some samples back. */
static int drain_resampler(Track *track)
{
    g_autoptr(AVFrame) rest = frame_for(track->encoder, track->stretcher != NULL);
    const bool holds_some = swr_is_initialized(track->resampler) &&
                            swr_get_delay(track->resampler, track->encoder->sample_rate) > 0;
    const int status = holds_some ? swr_convert_frame(track->resampler, rest, NULL) : 0;
    return status < 0 ? status : queue_samples(track, rest);
}

int ss_audio_finish(SsAudio *audio)
{
    /* Tracks may lie some seconds apart in the file. */
    int status = ss_audio_write_until(audio, audio->span.whole ? G_MAXDOUBLE : audio->span.end + 10);
    for (Track *track = first_track(audio); status >= 0 && track->from; track++) {
        if (track->encoder) {
            status = transcode(audio, track, NULL);
            status = status < 0 ? status : drain_resampler(track);
            status = status < 0 || !track->stretcher ? status : queue_stretched(track, NULL);
            status = status < 0 ? status : encode_waiting(audio, track, true);
        }
    }
    return status;
}
