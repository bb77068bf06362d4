#include "engine/media/subtitles.h"

#include "engine/media/metadata.h"

#define LONGEST_TEXT 16384

typedef struct {
    AVStream *to;
    AVCodecContext *decoder, *encoder; /* NULL for a copy */
    SsClockReader clock;
    int64_t end; /* of the last one written */
} Track;

struct SsSubtitles {
    AVFormatContext *input, *output;
    SsSpan span;
    Track *tracks; /* one for each of the streams that the input had at first */
    unsigned count;
    bool has_any;
    int overlaps;
    AVPacket *waiting; /* read, but not yet due */
};

static bool open_converter(Track *track, const AVStream *from, const AVFormatContext *output)
{
    const AVCodecDescriptor *kind = avcodec_descriptor_get(from->codecpar->codec_id);
    const char *muxer = output->oformat->name;
    const AVCodec *codec =
        avcodec_find_encoder(g_str_equal(muxer, "matroska")
                                 ? AV_CODEC_ID_SUBRIP
                                 : (g_str_equal(muxer, "webm") ? AV_CODEC_ID_WEBVTT : AV_CODEC_ID_MOV_TEXT));
    track->decoder =
        codec && kind && kind->props & AV_CODEC_PROP_TEXT_SUB ? ss_av_open_decoder(from, 1) : NULL;
    if (!track->decoder || !track->decoder->subtitle_header) {
        return false;
    }
    AVCodecContext *encoder = track->encoder = avcodec_alloc_context3(codec);
    encoder->time_base = from->time_base;
    encoder->subtitle_header = (uint8_t *)av_strdup((const char *)track->decoder->subtitle_header);
    encoder->subtitle_header_size = track->decoder->subtitle_header_size;
    return avcodec_open2(encoder, codec, NULL) >= 0;
}

static bool can_copy(const AVFormatContext *output, enum AVCodecID codec)
{
    const char *muxer = output->oformat->name;
    if (g_str_equal(muxer, "matroska")) {
        return codec != AV_CODEC_ID_MOV_TEXT &&
               avformat_query_codec(output->oformat, codec, FF_COMPLIANCE_NORMAL) == 1;
    }
    return codec == (g_str_equal(muxer, "webm") ? AV_CODEC_ID_WEBVTT : AV_CODEC_ID_MOV_TEXT);
}

SsSubtitles *ss_subtitles_open(AVFormatContext *input, AVFormatContext *output, SsSpan span,
                               GPtrArray *left_out)
{
    SsSubtitles *subtitles = g_new(SsSubtitles, 1);
    *subtitles = (SsSubtitles){input,
                               output,
                               span,
                               g_new0(Track, input->nb_streams + 1),
                               input->nb_streams,
                               .waiting = av_packet_alloc()};
    for (unsigned i = 0; i < input->nb_streams; i++) {
        AVStream *from = input->streams[i];
        Track *track = &subtitles->tracks[i];
        if (from->codecpar->codec_type != AVMEDIA_TYPE_SUBTITLE) {
            from->discard = AVDISCARD_ALL;
        } else if (can_copy(output, from->codecpar->codec_id) || open_converter(track, from, output)) {
            track->to = avformat_new_stream(output, NULL);
            track->to->time_base = from->time_base;
            if (track->encoder) {
                avcodec_parameters_from_context(track->to->codecpar, track->encoder);
            } else {
                avcodec_parameters_copy(track->to->codecpar, from->codecpar);
            }
            track->to->codecpar->codec_tag = 0;
            ss_metadata_name_track(track->to, from, output, -1);
            subtitles->has_any = true;
            if (track->encoder && from->codecpar->codec_id == AV_CODEC_ID_ASS) {
                ss_left_out_add(left_out, _("the subtitles' styles and places"));
            }
        } else {
            ss_left_out_add(left_out, _("subtitles that are pictures"));
        }
    }
    return subtitles;
}

void ss_subtitles_free(SsSubtitles *subtitles)
{
    for (unsigned i = 0; i < subtitles->count; i++) {
        avcodec_free_context(&subtitles->tracks[i].decoder);
        avcodec_free_context(&subtitles->tracks[i].encoder);
    }
    avformat_close_input(&subtitles->input);
    av_packet_free(&subtitles->waiting);
    g_free(subtitles->tracks);
    g_free(subtitles);
}

/* NULL for a packet that shows nothing. */
static AVPacket *converted(const Track *track, AVPacket *packet)
{
    AVSubtitle subtitle;
    int is_there = 0;
    if (avcodec_decode_subtitle2(track->decoder, &subtitle, &is_there, packet) < 0 || !is_there) {
        return NULL;
    }
    g_autoptr(AVPacket) result = av_packet_alloc();
    subtitle.start_display_time = 0;
    const int size = subtitle.num_rects > 0 && av_new_packet(result, LONGEST_TEXT) >= 0
                         ? avcodec_encode_subtitle(track->encoder, result->data, LONGEST_TEXT, &subtitle)
                         : 0;
    avsubtitle_free(&subtitle);
    av_shrink_packet(result, MAX(size, 0));
    return size > 0 ? g_steal_pointer(&result) : NULL;
}

static int write_packet(SsSubtitles *subtitles, AVPacket *packet)
{
    Track *track = &subtitles->tracks[packet->stream_index];
    const AVRational unit = subtitles->input->streams[packet->stream_index]->time_base;
    const int64_t start = llround(subtitles->span.start / av_q2d(unit));
    const int64_t from = ss_span_written_ticks(&subtitles->span, packet->pts, unit);
    const int64_t to = ss_span_written_ticks(&subtitles->span, packet->pts + packet->duration, unit);
    const bool is_shown = packet->duration > 0 ? to > from : packet->pts >= start;
    g_autoptr(AVPacket) result =
        !is_shown ? NULL : (track->encoder ? converted(track, packet) : av_packet_clone(packet));
    if (!result) {
        return 0;
    }
    subtitles->overlaps += track->to->codecpar->codec_id == AV_CODEC_ID_MOV_TEXT && from < track->end;
    track->end = to;
    result->pts = result->dts = from;
    result->duration = MAX(to - from, 0);
    result->stream_index = track->to->index;
    result->flags |= AV_PKT_FLAG_KEY;
    result->pos = -1;
    av_packet_rescale_ts(result, unit, track->to->time_base);
    return av_interleaved_write_frame(subtitles->output, result);
}

int ss_subtitles_write_until(SsSubtitles *subtitles, double seconds)
{
    AVPacket *packet = subtitles->waiting;
    int status = 0;
    while (subtitles->has_any && status >= 0) {
        const bool is_new = packet->size == 0;
        if (is_new && av_read_frame(subtitles->input, packet) < 0) {
            subtitles->has_any = false;
            break;
        }
        const AVStream *from = subtitles->input->streams[packet->stream_index];
        if ((unsigned)from->index < subtitles->count && subtitles->tracks[from->index].to &&
            packet->pts != AV_NOPTS_VALUE && packet->size > 0) {
            ss_clock_mend(is_new ? subtitles->span.clock_breaks : NULL, &subtitles->tracks[from->index].clock,
                          from, packet);
            if ((double)packet->pts * av_q2d(from->time_base) >= seconds) {
                break;
            }
            status = write_packet(subtitles, packet);
        }
        av_packet_unref(packet);
    }
    return status;
}

int ss_subtitles_count_shortened(const SsSubtitles *subtitles)
{
    return subtitles->overlaps;
}
