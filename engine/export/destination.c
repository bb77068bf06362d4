#include "engine/export/destination.h"

#include "engine/media/audio.h"
#include "engine/media/exr.h"
#include "engine/media/stills.h"

/* The name comes before an image's number, where programs that list sequences expect it. */
static void name_pass(SsDestination *destination, const char *path)
{
    const SsRenderPass *pass = destination->pass;
    g_autofree char *name = g_strconcat(pass->kind == SS_PASS_MATTE ? "matte_" : "", pass->name, NULL);
    SsPattern *pattern = destination->pattern;
    if (!pattern) {
        const char *dot = strrchr(path, '.');
        destination->path = g_strdup_printf("%.*s_%s%s", (int)(dot - path), path, name, dot);
        return;
    }
    g_autofree char *before = pattern->before;
    const char *last = *before ? before + strlen(before) - 1 : "/";
    if (strchr("._-", *last)) {
        pattern->before = g_strdup_printf("%.*s_%s%s", (int)(last - before), before, name, last);
    } else {
        pattern->before = g_strconcat(before, *last == '/' ? "" : "_", name, "_", NULL);
    }
    destination->path = g_strconcat(pattern->before, "#", pattern->after, NULL);
}

static void describe_as_data(SsClipInfo *clip)
{
    clip->colour.transfer = AVCOL_TRC_UNSPECIFIED;
    clip->colour.primaries = AVCOL_PRI_UNSPECIFIED;
    clip->colour.alpha = false;
    clip->brightness = (SsBrightness){0};
    clip->icc_profile = NULL;
    memset(clip->chromaticities, 0, sizeof clip->chromaticities);
}

bool ss_destination_plan(SsDestination *destination, const SsScene *scene, const SsExportSettings *settings,
                         const SsStage *picture, SsWindow range, GError **error)
{
    const SsRenderPass *pass = destination->pass;
    const SsNeeds needs = pass ? (SsNeeds){.is_data = pass->kind != SS_PASS_PLATE} : ss_stage_needs(picture);
    const bool is_image = ss_is_image_name(settings->path);
    SsClipInfo *clip = &destination->clip;
    SsEncoding *encoding = &destination->encoding;
    *clip = *ss_scene_info(scene);
    destination->is_data = needs.is_data;
    destination->fit = ss_delivery_fit(&settings->delivery, picture->output.size, clip->pixel_aspect);
    destination->pattern = is_image && !settings->is_one_file ? ss_pattern_parse(settings->path) : NULL;
    clip->pixel_aspect = destination->fit.pixel_aspect;
    if (needs.is_data) {
        describe_as_data(clip);
    }
    clip->colour.alpha |= needs.alpha;
    if (pass) {
        name_pass(destination, settings->path);
        clip->audio_tracks = 0;
        clip->colour.bits = pass->kind == SS_PASS_DEPTH && is_image ? 16 : clip->colour.bits;
    } else {
        destination->path = g_strdup(settings->path);
    }
    if (!ss_delivery_choose(&settings->delivery, encoding, destination->path, settings->codec,
                            settings->quality, &clip->colour, destination->fit.size, error)) {
        return false;
    }
    if (needs.alpha && !(av_pix_fmt_desc_get(encoding->pixel_format)->flags & AV_PIX_FMT_FLAG_ALPHA)) {
        return ss_fail_usage(error,
                             _("“%s” cannot hold the matte as alpha; write PNG, TIFF or EXR images, or a "
                               ".mov with --codec prores."),
                             settings->path);
    }
    if (!ss_sizes_are_equal(destination->fit.size, clip->size)) {
        ss_encoding_state_matrix(encoding);
    }
    const double seconds = picture->time
                               ? (range.last + 1 - range.first) / av_q2d(picture->time->rate)
                               : ss_clip_seconds(clip, range.last + 1) - ss_clip_seconds(clip, range.first);
    const bool counts_sound = settings->delivery.file_size > 0 && clip->audio_tracks > 0;
    return ss_delivery_set_rate(&settings->delivery, encoding, destination->path, seconds,
                                counts_sound ? ss_audio_count_channels(clip->video_path) : 0, error);
}

void ss_destination_clear(void *destination)
{
    SsDestination *self = destination;
    g_clear_pointer(&self->writer, ss_video_writer_free);
    g_clear_pointer(&self->pattern, ss_pattern_free);
    g_free(self->path);
}

AVFrame *ss_destination_render(SsWork *work, const SsDestination *destination, const SsStage *stage,
                               int frame)
{
    g_autoptr(SsFrame) picture = ss_source_frame_once(work, &stage->output, frame);
    if (!picture || !ss_work_continues(work)) {
        return NULL;
    }
    g_autoptr(SsImage) table = destination->is_data && destination->encoding.image_codec == AV_CODEC_ID_EXR
                                   ? ss_data_table_new(work->device, &ss_scene_info(work->scene)->colour)
                                   : ss_image_ref((SsImage *)work->light_table);
    AVFrame *converted = ss_fit_frame(destination->fit, &destination->encoding, picture, table);
    if (!converted) {
        ss_fail(&work->error, _("There is no memory to convert frame %d for “%s”; close other programs."),
                frame, destination->path);
    }
    return converted;
}

static void to_distances(AVFrame *frame, float nearest)
{
    for (ptrdiff_t y = 0; y < frame->height; y++) {
        float *row = (float *)(frame->data[0] + y * frame->linesize[0]);
        for (int x = 0; x < frame->width; x++) {
            row[x] = ss_depth_from_inverse(row[x] / nearest);
        }
    }
}

static AVPacket *encode_exr(SsScene *scene, const SsDestination *destinations, AVFrame *const *frames,
                            guint count)
{
    g_autoptr(GArray) channels = ss_exr_channels_new();
    for (guint i = 0; i < count; i++) {
        const SsRenderPass *pass = destinations[i].pass;
        if (!pass || pass->kind == SS_PASS_PLATE) {
            ss_exr_add_colour(channels, pass ? pass->name : NULL, frames[i]);
        } else if (pass->kind == SS_PASS_DEPTH) {
            to_distances(frames[i], ss_render_pass_nearest(scene));
            ss_exr_add_data(channels, "Z", frames[i]);
        } else {
            g_autofree char *name = g_strconcat(pass->name, ".A", NULL);
            ss_exr_add_data(channels, name, frames[i]);
        }
    }
    return ss_exr_encode(channels, destinations->fit.size, destinations->clip.pixel_aspect,
                         &destinations->clip);
}

AVPacket *ss_destination_encode(SsScene *scene, const SsDestination *destinations, AVFrame *const *frames,
                                guint count)
{
    if (destinations->encoding.image_codec == AV_CODEC_ID_EXR) {
        return encode_exr(scene, destinations, frames, count);
    }
    GBytes *profile = destinations->clip.icc_profile;
    AVFrameSideData *side =
        profile ? av_frame_new_side_data(*frames, AV_FRAME_DATA_ICC_PROFILE, g_bytes_get_size(profile))
                : NULL;
    if (side) {
        memcpy(side->data, g_bytes_get_data(profile, NULL), side->size);
    }
    (*frames)->sample_aspect_ratio = destinations->clip.pixel_aspect;
    return ss_still_encode(destinations->encoding.image_codec, *frames, &destinations->encoding.colour);
}
