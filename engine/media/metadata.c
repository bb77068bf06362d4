#include "engine/media/metadata.h"

#include <libavutil/timecode.h>

/* These describe the source's own coding, and the muxer writes its own. */
static const char *const stale_tags[] = {
    "encoder",         "major_brand", "minor_version", "compatible_brands", "duration", "timecode",
    "handler_name",    "vendor_id",   "rotate",        "alpha_mode",        "bps",      "number_of_frames",
    "number_of_bytes", NULL};

void ss_left_out_add(GPtrArray *left_out, const char *phrase)
{
    if (!g_ptr_array_find_with_equal_func(left_out, phrase, g_str_equal, NULL)) {
        g_ptr_array_add(left_out, g_strdup(phrase));
    }
}

static bool is_quicktime(const AVFormatContext *output)
{
    return g_str_equal(output->oformat->name, "mov") || g_str_equal(output->oformat->name, "mp4");
}

static const char *tag_of(const AVDictionary *tags, const char *name)
{
    const AVDictionaryEntry *entry = av_dict_get(tags, name, NULL, 0);
    return entry ? entry->value : NULL;
}

void ss_metadata_name_track(AVStream *to, const AVStream *from, const AVFormatContext *output, int channel)
{
    /* QuickTime shows a track's handler as its name, and the muxers' own handlers are no names. */
    const char *handler = tag_of(from->metadata, "handler_name");
    const bool is_generic =
        !handler || strstr(handler, "Handler") || strstr(handler, "Core Media") || strstr(handler, "Handle");
    const char *title =
        tag_of(from->metadata, "title") ? tag_of(from->metadata, "title") : (is_generic ? NULL : handler);
    g_autofree char *numbered =
        channel < 0 ? NULL : g_strdup_printf("%s %d", title ? title : _("Channel"), channel + 1);
    title = numbered ? numbered : title;
    to->disposition = from->disposition & ~(channel > 0 ? AV_DISPOSITION_DEFAULT : 0);
    av_dict_set(&to->metadata, "language", tag_of(from->metadata, "language"), 0);
    av_dict_set(&to->metadata, "title", title, 0);
    av_dict_set(&to->metadata, "handler_name", is_quicktime(output) ? title : NULL, 0);
}

static void carry_tags(AVDictionary **to, const AVDictionary *from)
{
    for (const AVDictionaryEntry *tag = NULL; (tag = av_dict_get(from, "", tag, AV_DICT_IGNORE_SUFFIX));) {
        g_autofree char *name = g_ascii_strdown(tag->key, -1);
        if (g_str_has_suffix(name, "-eng")) {
            name[strlen(name) - 4] = '\0';
        }
        if (!g_strv_contains(stale_tags, name) && !g_str_has_prefix(name, "_statistics")) {
            av_dict_set(to, tag->key, tag->value, AV_DICT_DONT_OVERWRITE);
        }
    }
}

static bool has_tags_but(const AVDictionary *tags, const char *const *known)
{
    AVDictionary *fresh = NULL;
    carry_tags(&fresh, tags);
    for (; *known; known++) {
        av_dict_set(&fresh, *known, NULL, 0);
    }
    const bool has_any = av_dict_count(fresh) > 0;
    av_dict_free(&fresh);
    return has_any;
}

bool ss_metadata_needs_keys(const AVDictionary *tags)
{
    return has_tags_but(tags,
                        (const char *[]){"title", "artist", "album", "date", "comment", "genre", "copyright",
                                         "description", "keywords", "location", "location-eng", "comment-eng",
                                         "title-eng", "date-eng", "creation_time", NULL});
}

/* Only Matroska takes any tag on a track, and only the picture's are carried. */
static void tell_of_track_tags(const AVFormatContext *output, const AVStream *from, GPtrArray *left_out)
{
    const enum AVMediaType type = from->codecpar->codec_type;
    if ((type == AVMEDIA_TYPE_AUDIO || type == AVMEDIA_TYPE_SUBTITLE ||
         (type == AVMEDIA_TYPE_VIDEO && is_quicktime(output) &&
          !(from->disposition & AV_DISPOSITION_ATTACHED_PIC))) &&
        has_tags_but(from->metadata, (const char *[]){"title", "language", "creation_time", NULL})) {
        ss_left_out_add(left_out, _("tags of single tracks, besides their names and languages"));
    }
}

static void carry_timecode(AVFormatContext *output, AVStream *video, const AVFormatContext *input,
                           int first_frame)
{
    const char *text = tag_of(input->metadata, "timecode");
    for (unsigned i = 0; !text && i < input->nb_streams; i++) {
        text = tag_of(input->streams[i]->metadata, "timecode");
    }
    AVTimecode timecode;
    char shifted[AV_TIMECODE_STR_SIZE];
    if (text && av_timecode_init_from_string(&timecode, video->avg_frame_rate, text, NULL) >= 0) {
        timecode.flags |= AV_TIMECODE_FLAG_24HOURSMAX;
        av_dict_set(is_quicktime(output) ? &video->metadata : &output->metadata, "timecode",
                    av_timecode_make_string(&timecode, shifted, first_frame), 0);
    }
}

static void carry_chapters(AVFormatContext *output, const AVFormatContext *input, SsMetadataPlan plan)
{
    output->chapters = av_calloc(input->nb_chapters + 1, sizeof(AVChapter *));
    for (unsigned i = 0; output->chapters && i < input->nb_chapters; i++) {
        const AVChapter *from = input->chapters[i];
        const int64_t start = ss_span_written_ticks(&plan.span, from->start, from->time_base);
        const int64_t end = ss_span_written_ticks(&plan.span, from->end, from->time_base);
        const double seconds = (double)from->start * av_q2d(from->time_base);
        AVChapter *to = end > start || (seconds > plan.span.start && seconds < plan.span.end)
                            ? av_mallocz(sizeof *to)
                            : NULL;
        if (to) {
            *to = (AVChapter){from->id, from->time_base, start, end};
            av_dict_copy(&to->metadata, from->metadata, 0);
            output->chapters[output->nb_chapters++] = to;
        }
    }
}

static void carry_picture_track(AVFormatContext *output, AVStream *video, const AVStream *from, bool strips,
                                GPtrArray *left_out)
{
    ss_metadata_name_track(video, from, output, -1);
    if (!strips) {
        carry_tags(&video->metadata, from->metadata);
    }
    static const enum AVPacketSideDataType still_true[] = {AV_PKT_DATA_SPHERICAL, AV_PKT_DATA_STEREO3D,
                                                           AV_PKT_DATA_ICC_PROFILE};
    for (size_t i = 0; i < G_N_ELEMENTS(still_true); i++) {
        size_t size = 0;
        const void *data = ss_av_side_data(from, still_true[i], &size);
        if (data) {
            ss_av_add_side_data(video, still_true[i], data, size);
            /* MP4 takes the first two only as unofficial boxes. */
            output->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
        }
    }
    if (ss_av_side_data(from, AV_PKT_DATA_DOVI_CONF, NULL)) {
        ss_left_out_add(left_out, _("Dolby Vision's metadata"));
    }
}

static void carry_other_track(AVFormatContext *output, const AVStream *from, GPtrArray *left_out)
{
    const AVCodecParameters *coding = from->codecpar;
    if (coding->codec_type == AVMEDIA_TYPE_ATTACHMENT && g_str_equal(output->oformat->name, "matroska")) {
        AVStream *to = avformat_new_stream(output, NULL);
        avcodec_parameters_copy(to->codecpar, coding);
        av_dict_copy(&to->metadata, from->metadata, 0);
    } else if (coding->codec_type == AVMEDIA_TYPE_ATTACHMENT) {
        ss_left_out_add(left_out, _("attached files"));
    } else if (coding->codec_type == AVMEDIA_TYPE_VIDEO) {
        ss_left_out_add(left_out, from->disposition & AV_DISPOSITION_ATTACHED_PIC
                                      ? _("the cover picture")
                                      : _("further video tracks"));
    } else if (coding->codec_type == AVMEDIA_TYPE_DATA && coding->codec_tag != MKTAG('t', 'm', 'c', 'd') &&
               coding->codec_tag != MKTAG('t', 'e', 'x', 't')) {
        ss_left_out_add(left_out, _("data tracks, such as a camera's sensors"));
    }
}

void ss_metadata_carry(AVFormatContext *output, AVStream *video, const AVFormatContext *input,
                       SsMetadataPlan plan, GPtrArray *left_out)
{
    if (plan.strips) {
        av_dict_set(&output->metadata, "title", tag_of(input->metadata, "title"), 0);
    } else {
        carry_tags(&output->metadata, input->metadata);
    }
    carry_timecode(output, video, input, plan.first_frame);
    carry_chapters(output, input, plan);
    const AVStream *picture = ss_av_find_video(input);
    for (unsigned i = 0; i < input->nb_streams; i++) {
        if (!plan.strips) {
            tell_of_track_tags(output, input->streams[i], left_out);
        }
        if (input->streams[i] == picture) {
            carry_picture_track(output, video, picture, plan.strips, left_out);
        } else {
            carry_other_track(output, input->streams[i], left_out);
        }
    }
}

void ss_metadata_leave_all_out(const AVFormatContext *input, GPtrArray *left_out)
{
    for (unsigned i = 0; i < input->nb_streams; i++) {
        const enum AVMediaType type = input->streams[i]->codecpar->codec_type;
        if (type == AVMEDIA_TYPE_AUDIO || type == AVMEDIA_TYPE_SUBTITLE) {
            ss_left_out_add(left_out, type == AVMEDIA_TYPE_AUDIO ? _("the sound") : _("the subtitles"));
        }
        if (av_dict_get(input->streams[i]->metadata, "timecode", NULL, 0)) {
            ss_left_out_add(left_out, _("the timecode"));
        }
    }
    if (input->nb_chapters > 0) {
        ss_left_out_add(left_out, _("the chapters"));
    }
}
