#include "engine/media/video_writer.h"

#include "engine/media/audio.h"
#include "engine/media/hardware.h"
#include "engine/media/metadata.h"
#include "engine/media/subtitles.h"

/* Fixed, because lossy encoders make other pictures with another number. More would hold more frames. */
#define ENCODER_THREADS 4

struct SsVideoWriter {
    SsVideoPlan plan;
    SsOutput *file;
    AVFormatContext *output;
    AVStream *stream;
    AVCodecContext *encoder;
    SsAudio *audio;
    SsSubtitles *subtitles;
};

static bool check(const SsVideoWriter *writer, int status, GError **error)
{
    if (status >= 0) {
        return true;
    }
    if (status == AVERROR(ENOSPC) || status == AVERROR(EDQUOT) || status == AVERROR(EFBIG) ||
        status == AVERROR(EIO)) {
        return ss_fail_to_write(error, writer->plan.path, AVUNERROR(status));
    }
    return ss_fail(error,
                   _("“%s” cannot be encoded with %s at %d×%d (%s); try another --codec or file type."),
                   writer->plan.path, writer->plan.encoding->encoder, writer->plan.size.width,
                   writer->plan.size.height, av_err2str(status));
}

/* Y4M has one rate and no timestamps. */
static bool has_fixed_rate(const SsVideoWriter *writer)
{
    return g_str_equal(writer->plan.encoding->muxer, "yuv4mpegpipe");
}

static int64_t time_of(const SsVideoWriter *writer, int index)
{
    const SsVideoPlan *plan = &writer->plan;
    return has_fixed_rate(writer) || plan->time
               ? index - plan->first
               : plan->source->timestamps[index] - plan->source->timestamps[plan->first];
}

/* Of a written frame, on the source's timeline. */
static double source_seconds(const SsVideoPlan *plan, int index)
{
    const double tick = av_q2d(plan->source->time_base);
    return plan->time ? (double)plan->source->timestamps[0] * tick +
                            ss_time_filmed(plan->time, index / av_q2d(plan->time->rate))
                      : (double)plan->source->timestamps[index] * tick;
}

/* The stated rate, unless uneven timestamps make the mean a different one. */
static AVRational mean_rate(const SsClipInfo *source)
{
    const double mean = source->frames / ss_clip_seconds(source, source->frames);
    return fabs(mean / av_q2d(source->frame_rate) - 1) < 0.02 ? source->frame_rate : av_d2q(mean, 60000);
}

static SsFields fields_of(const SsVideoPlan *plan)
{
    return plan->is_progressive ? SS_FIELDS_NONE : plan->source->fields;
}

static void describe_brightness(AVStream *stream, const SsBrightness *brightness)
{
    if (brightness->display.has_primaries || brightness->display.has_luminance) {
        ss_av_add_side_data(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, &brightness->display,
                            sizeof brightness->display);
    }
    if (brightness->content.MaxCLL) {
        ss_av_add_side_data(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL, &brightness->content,
                            sizeof brightness->content);
    }
}

static int open_encoder(SsVideoWriter *writer)
{
    const SsVideoPlan *plan = &writer->plan;
    const SsColourFormat *colour = &plan->encoding->colour;
    AVCodecContext *encoder = writer->encoder =
        avcodec_alloc_context3(avcodec_find_encoder_by_name(plan->encoding->encoder));
    encoder->width = plan->size.width;
    encoder->height = plan->size.height;
    encoder->pix_fmt = plan->encoding->pixel_format;
    encoder->framerate = plan->time ? plan->time->rate : mean_rate(plan->source);
    encoder->time_base =
        has_fixed_rate(writer) || plan->time ? av_inv_q(encoder->framerate) : plan->source->time_base;
    encoder->sample_aspect_ratio = plan->source->pixel_aspect;
    encoder->colorspace = colour->matrix;
    encoder->color_range = colour->range;
    encoder->color_primaries = colour->primaries;
    encoder->color_trc = colour->transfer;
    encoder->chroma_sample_location = colour->chroma_location;
    encoder->field_order =
        (enum AVFieldOrder[]){AV_FIELD_PROGRESSIVE, AV_FIELD_TT, AV_FIELD_BB}[fields_of(plan)];
    /* H.264 codes 4:2:0 fields only if each has an even number of rows. */
    encoder->flags |= fields_of(plan) && plan->size.height % 4 == 0
                          ? AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME
                          : 0;
    encoder->thread_count = ENCODER_THREADS;
    if (writer->output->oformat->flags & AVFMT_GLOBALHEADER) {
        encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    }
    AVDictionary *options = ss_encoding_options(plan->encoding, &plan->source->brightness, plan->size);
    int status = ss_hardware_prepare(encoder);
    status = status < 0 ? status : avcodec_open2(encoder, NULL, &options);
    av_dict_free(&options);

    AVStream *stream = writer->stream = avformat_new_stream(writer->output, NULL);
    stream->time_base = encoder->time_base;
    stream->avg_frame_rate = encoder->framerate;
    stream->sample_aspect_ratio = encoder->sample_aspect_ratio;
    status = status < 0 ? status : avcodec_parameters_from_context(stream->codecpar, encoder);
    describe_brightness(stream, &plan->source->brightness);
    if (encoder->codec_id == AV_CODEC_ID_HEVC && !g_str_equal(plan->encoding->muxer, "matroska")) {
        stream->codecpar->codec_tag = MKTAG('h', 'v', 'c', '1'); /* Apple's players take no other */
    }
    return status;
}

static void tell_of_losses(const SsVideoPlan *plan, GPtrArray *left_out)
{
    if (plan->source->icc_profile && !plan->source->video_path) {
        ss_left_out_add(left_out, _("the ICC colour profile"));
    }
    if (g_str_equal(plan->encoding->muxer, "yuv4mpegpipe") &&
        !g_str_equal(ss_matrix_name(plan->encoding->colour.matrix),
                     ss_size_is_hd(plan->size) ? "BT.709" : "BT.601")) {
        g_autofree char *phrase =
            g_strdup_printf(_("the tag of its colour matrix, %s, which players will guess wrong"),
                            ss_matrix_name(plan->encoding->colour.matrix));
        ss_left_out_add(left_out, phrase);
    }
    g_ptr_array_add(left_out, NULL);
    g_autofree char *list = g_strjoinv("; ", (char **)left_out->pdata);
    if (*list && plan->job) {
        ss_job_notify(plan->job, _("Left out of “%s”: %s."), plan->path, list);
    }
    const bool is_for_players = g_str_has_prefix(plan->encoding->encoder, "libx26");
    if (is_for_players && (plan->size.width | plan->size.height) & 1 && plan->job) {
        ss_job_notify(plan->job,
                      _("“%s” is %d×%d, and at an odd size it must be 4:4:4, which most players refuse; "
                        "write .webm or ProRes instead."),
                      plan->path, plan->size.width, plan->size.height);
    }
}

/* Y4M holds pictures and nothing else, which is what it is chosen for. */
static bool open_other_tracks(SsVideoWriter *writer, GError **error)
{
    const SsVideoPlan *plan = &writer->plan;
    const SsTimeMap *time = plan->time;

    const SsSpan span = {source_seconds(plan, plan->first),
                         source_seconds(plan, plan->last + 1),
                         plan->first == 0 && plan->last == (time ? time->frames : plan->source->frames) - 1,
                         plan->source->clock_breaks,
                         ss_time_changes_speed(time) ? time : NULL,
                         source_seconds(plan, 0)};
    g_autoptr(GPtrArray) left_out = g_ptr_array_new_with_free_func(g_free);
    if (plan->source->video_path && !has_fixed_rate(writer)) {
        const bool has_sound = plan->source->audio_tracks > 0 && !(time && time->pitch == SS_PITCH_MUTED);
        writer->audio =
            has_sound
                ? ss_audio_open(plan->source->video_path, writer->output,
                                (SsAudioCoding){plan->encoding->audio_codec, plan->encoding->has_small_sound},
                                span, plan->job, error)
                : NULL;
        AVFormatContext *input =
            writer->audio || !has_sound ? ss_av_open_input(plan->source->video_path, error) : NULL;
        if (!input) {
            return false;
        }
        writer->subtitles = ss_subtitles_open(input, writer->output, span, left_out);
        ss_metadata_carry(writer->output, writer->stream, input,
                          (SsMetadataPlan){span, plan->first, plan->strips_metadata}, left_out);
    } else if (plan->source->video_path) {
        g_autoptr(AVFormatContext) input = ss_av_open_input(plan->source->video_path, NULL);
        if (input) {
            ss_metadata_leave_all_out(input, left_out);
        }
    }
    tell_of_losses(plan, left_out);
    return true;
}

static int write_header(SsVideoWriter *writer)
{
    g_autofree char *address = g_strconcat("file:", writer->file->temporary, NULL);
    const int status = avio_open(&writer->output->pb, address, AVIO_FLAG_WRITE);
    if (has_fixed_rate(writer)) {
        writer->output->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL; /* for more than 8 bits */
    }
    AVDictionary *options = NULL;
    /* Such as a phone's model and place. */
    av_dict_set(&options, "movflags",
                ss_metadata_needs_keys(writer->output->metadata) ? "+use_metadata_tags" : NULL, 0);
    if (writer->plan.starts_fast) {
        /* The muxer reads the file again, by this name. */
        av_free(writer->output->url);
        writer->output->url = av_strdup(address);
        av_dict_set(&options, "movflags", "+faststart", AV_DICT_APPEND);
    }
    const int result = status < 0 ? status : avformat_write_header(writer->output, &options);
    av_dict_free(&options);
    return result;
}

SsVideoWriter *ss_video_writer_open(const SsVideoPlan *plan, GError **error)
{
    ss_av_silence();
    g_autoptr(SsVideoWriter) writer = g_new0(SsVideoWriter, 1);
    writer->plan = *plan;
    writer->file = ss_output_begin(plan->path, error);
    const bool opened =
        writer->file &&
        check(writer, avformat_alloc_output_context2(&writer->output, NULL, plan->encoding->muxer, NULL),
              error) &&
        check(writer, open_encoder(writer), error) && open_other_tracks(writer, error) &&
        check(writer, write_header(writer), error);
    return opened ? g_steal_pointer(&writer) : NULL;
}

/* Encoders drop durations, and without one the last frame would not be shown. */
static void restore_duration(AVPacket *packet, void *user)
{
    const SsVideoWriter *writer = user;
    int low = writer->plan.first;
    for (int high = writer->plan.last + 1; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(time_of(writer, middle) <= packet->pts ? &low : &high) = middle;
    }
    packet->duration = time_of(writer, low + 1) - time_of(writer, low);
}

static int encode(SsVideoWriter *writer, const AVFrame *frame)
{
    return ss_av_encode(writer->output, writer->stream, writer->encoder, frame, restore_duration, writer);
}

bool ss_video_writer_add(SsVideoWriter *writer, int index, AVFrame *frame, GError **error)
{
    const SsFields fields = fields_of(&writer->plan);
#ifdef AV_FRAME_FLAG_INTERLACED
    frame->flags |= (fields ? AV_FRAME_FLAG_INTERLACED : 0) |
                    (fields == SS_FIELDS_TOP_FIRST ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
#else
    frame->interlaced_frame = fields != SS_FIELDS_NONE;
    frame->top_field_first = fields == SS_FIELDS_TOP_FIRST;
#endif
    frame->pts = time_of(writer, index);
    frame->sample_aspect_ratio = writer->encoder->sample_aspect_ratio;
    const double now = source_seconds(&writer->plan, index);
    const double next = source_seconds(&writer->plan, index + 1);
    g_autoptr(AVFrame) uploaded = ss_hardware_upload(writer->encoder, frame);
    return check(writer, uploaded ? encode(writer, uploaded) : AVERROR(ENOMEM), error) &&
           (!writer->audio || check(writer, ss_audio_write_until(writer->audio, now), error)) &&
           (!writer->subtitles || check(writer, ss_subtitles_write_until(writer->subtitles, next), error));
}

bool ss_video_writer_finish(SsVideoWriter *writer, GError **error)
{
    const int shortened = writer->subtitles ? ss_subtitles_count_shortened(writer->subtitles) : 0;
    if (shortened > 0 && writer->plan.job) {
        ss_job_notify(writer->plan.job,
                      _("“%s” cannot hold subtitles that overlap, so the timing of %d has changed; write "
                        ".mkv to keep it."),
                      writer->plan.path, shortened);
    }
    return check(writer, encode(writer, NULL), error) &&
           (!writer->audio || check(writer, ss_audio_finish(writer->audio), error)) &&
           check(writer, av_write_trailer(writer->output), error) &&
           check(writer, avio_closep(&writer->output->pb), error) && ss_output_commit(writer->file, error);
}

void ss_video_writer_free(SsVideoWriter *writer)
{
    g_clear_pointer(&writer->audio, ss_audio_free);
    g_clear_pointer(&writer->subtitles, ss_subtitles_free);
    avcodec_free_context(&writer->encoder);
    if (writer->output) {
        avio_closep(&writer->output->pb);
        avformat_free_context(writer->output);
    }
    ss_output_free(writer->file);
    g_free(writer);
}
