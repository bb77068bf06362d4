#include "engine/export/export.h"

#include "engine/base/pattern.h"
#include "engine/base/text.h"
#include "engine/effects/stage.h"
#include "engine/export/pieces.h"
#include "engine/frames/sequence.h"
#include "engine/media/stills.h"
#include "engine/media/video_writer.h"
#include "engine/project/project_paths.h"
#include "engine/project/readiness.h"

#include <errno.h>
#include <glib/gstdio.h>

typedef struct {
    const char *path;
    const SsExportSettings *settings;
    const SsClip *clip;
    const SsStage *stage;
    SsEncoding encoding;
    SsPattern *pattern; /* NULL for one file */
    SsSize size;
    SsWindow range;
    SsGuard *guard;
    SsStore *pieces;
    SsVideoWriter *writer;
    GPtrArray *held; /* SsOutput: images that replace older ones only once all are there; or NULL */
} Export;

static void clear_export(Export *export)
{
    g_clear_pointer(&export->writer, ss_video_writer_free);
    g_clear_pointer(&export->held, g_ptr_array_unref);
    g_clear_pointer(&export->guard, ss_guard_free);
    g_clear_pointer(&export->pattern, ss_pattern_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Export, clear_export)

static char *path_of(const Export *export, int frame)
{
    const SsExportSettings *settings = export->settings;
    const int numbers[] = {[SS_NUMBERING_FRAMES] = frame,
                           [SS_NUMBERING_SOURCE] = settings->numbering == SS_NUMBERING_SOURCE
                                                       ? ss_clip_number(export->clip, frame)
                                                       : 0,
                           [SS_NUMBERING_GIVEN] = settings->start_number + frame - export->range.first};
    return export->pattern ? ss_pattern_path(export->pattern, numbers[settings->numbering])
                           : g_strdup(export->path);
}

static void *render_frame(SsWork *work, int frame, void *user)
{
    const Export *export = user;
    AVFrame *piece =
        export->pieces ? ss_piece_load(export->pieces, frame, &export->encoding, export->size) : NULL;
    if (piece) {
        return piece;
    }
    g_autoptr(SsFrame) picture = ss_source_frame_once(work, &export->stage->output, frame);
    AVFrame *converted = picture && ss_work_continues(work)
                             ? ss_encoding_make_frame(&export->encoding, picture, work->light_table)
                             : NULL;
    if (picture && !converted && ss_work_continues(work)) {
        ss_fail(&work->error, _("There is no memory to convert frame %d for “%s”; close other programs."),
                frame, export->path);
    }
    return converted;
}

static bool write_video_frame(void *product, int frame, void *user, GError **error)
{
    g_autoptr(AVFrame) converted = product;
    return ss_video_writer_add(((Export *)user)->writer, frame, converted, error);
}

static bool write_piece(void *product, int frame, void *user, GError **error)
{
    g_autoptr(AVFrame) converted = product;
    return ss_piece_save(((Export *)user)->pieces, frame, converted, error);
}

static void *render_still(SsWork *work, int frame, void *user)
{
    const Export *export = user;
    g_autoptr(AVFrame) converted = render_frame(work, frame, user);
    if (!converted) {
        return NULL;
    }
    converted->sample_aspect_ratio = ss_scene_info(work->scene)->pixel_aspect;
    GBytes *profile = ss_scene_info(work->scene)->icc_profile;
    AVFrameSideData *side =
        profile ? av_frame_new_side_data(converted, AV_FRAME_DATA_ICC_PROFILE, g_bytes_get_size(profile))
                : NULL;
    if (side) {
        memcpy(side->data, g_bytes_get_data(profile, NULL), side->size);
    }
    AVPacket *packet = ss_still_encode(export->encoding.image_codec, converted);
    if (!packet) {
        ss_fail(&work->error, _("Frame %d cannot be encoded for “%s”; choose another file type."), frame,
                export->path);
    }
    return packet;
}

static bool write_still(void *product, int frame, void *user, GError **error)
{
    g_autoptr(AVPacket) packet = product;
    g_autofree char *path = path_of(user, frame);
    GPtrArray *held = ((Export *)user)->held;
    if (!held) {
        return ss_output_write_file(path, packet->data, (size_t)packet->size, error);
    }
    SsOutput *output = ss_output_begin(path, error);
    g_ptr_array_add(held, output);
    return output && ss_output_append(output, packet->data, (size_t)packet->size, error);
}

static bool check_outputs(Export *export, GError **error)
{
    const SsWindow *frames = &export->range;
    if (!export->encoding.muxer && !export->pattern && frames->last > frames->first) {
        return ss_fail_usage(error,
                             _("“%s” is one image but there are %d frames; put %%05d or #### in its name."),
                             export->path, frames->last - frames->first + 1);
    }
    if (!export->pattern && export->settings->numbering != SS_NUMBERING_FRAMES) {
        return ss_fail_usage(error, _("--start-number is for numbered images, and “%s” is one file."),
                             export->path);
    }
    for (int frame = frames->first; frame <= (export->pattern ? frames->last : frames->first); frame++) {
        g_autofree char *path = path_of(export, frame);
        if (export->settings->numbering == SS_NUMBERING_SOURCE && frame > frames->first &&
            ss_clip_number(export->clip, frame) <= ss_clip_number(export->clip, frame - 1)) {
            return ss_fail(
                error,
                _("The numbers of the source's images do not rise at “%s”; give --start-number a number."),
                ss_clip_file(export->clip, frame));
        }
        if (!ss_path_check_writable(path, export->settings->overwrite, error)) {
            return false;
        }
        if (export->pattern && !export->held && g_file_test(path, G_FILE_TEST_EXISTS)) {
            export->held = g_ptr_array_new_with_free_func((GDestroyNotify)ss_output_free);
        }
    }
    return true;
}

static void tell_of_doubts(SsScene *scene, const SsStage *stage, SsWindow range, const SsJob *job)
{
    for (; stage; stage = stage->below) {
        g_autoptr(GArray) frames = g_array_new(FALSE, FALSE, sizeof(int));
        const guint64 effect = stage->effect ? ss_effect_hash(stage->effect, 0, 0) : 0;
        for (int frame = range.first; effect && frame <= range.last; frame++) {
            g_array_append_vals(frames, &frame, ss_tally_has_doubt(ss_scene_tallies(scene), effect, frame));
        }
        g_autofree char *list = ss_format_frames(frames);
        if (list) {
            ss_job_notify(job, _(stage->effect->type->doubt), list);
        }
        range = (SsWindow){ss_time_filmed_frame(stage->time, range.first),
                           ss_time_filmed_frame(stage->time, range.last)};
    }
}

static bool run(SsScene *scene, SsProject *project, Export *export, const SsSequence *frames,
                const SsJob *job, GError **error)
{
    if (!ss_project_prepare(project, scene, job, error)) {
        return false;
    }
    /* Only now, because preparing may have carried boxes over to a new solve. */
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    export->stage = stage;

    bool is_done = ss_sequence_run(scene, frames, job, error);
    for (guint i = 0; is_done && export->held && i < export->held->len; i++) {
        is_done = ss_output_commit(g_ptr_array_index(export->held, i), error);
    }
    if (is_done) {
        ss_clip_tell_of_damage(ss_scene_clip(scene), job);
        tell_of_doubts(scene, stage, export->range, job);
    }
    return is_done;
}

static bool plan(Export *export, SsScene *scene, const SsProject *project, const SsExportSettings *settings,
                 GError **error)
{
    if (!ss_project_check(project, scene, error) ||
        !ss_project_range(project, scene, &export->range, error)) {
        return false;
    }
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    export->path = settings->path;
    export->settings = settings;
    export->clip = ss_scene_clip(scene);
    export->pieces = settings->pieces;
    export->size = stage->output.size;
    SsColourFormat colour = ss_scene_info(scene)->colour;
    colour.alpha |= ss_stage_needs(stage).alpha;
    if (!ss_encoding_choose(&export->encoding, settings->path, settings->codec, settings->quality, &colour,
                            stage->output.size, error)) {
        return false;
    }
    if (ss_stage_needs(stage).alpha &&
        !(av_pix_fmt_desc_get(export->encoding.pixel_format)->flags & AV_PIX_FMT_FLAG_ALPHA)) {
        return ss_fail_usage(error,
                             _("“%s” cannot hold the matte as alpha; write PNG, TIFF or EXR images, or a "
                               ".mov with --codec prores."),
                             settings->path);
    }
    if (stage->time && settings->numbering == SS_NUMBERING_SOURCE) {
        return ss_fail_usage(error,
                             _("New frames have no numbers in the source; give --start-number a number."));
    }
    if (!ss_sizes_are_equal(export->size, ss_scene_info(scene)->size)) {
        ss_encoding_state_matrix(&export->encoding);
    }
    export->pattern =
        export->encoding.muxer || settings->is_one_file ? NULL : ss_pattern_parse(settings->path);
    export->guard = ss_project_guard(project);
    return true;
}

bool ss_export_check(SsScene *scene, const SsProject *project, const SsExportSettings *settings,
                     GError **error)
{
    g_auto(Export) export = {0};
    return plan(&export, scene, project, settings, error) && check_outputs(&export, error);
}

static SsSequence converted_frames(Export *export, bool (*write)(void *, int, void *, GError **))
{
    return (SsSequence){_("Rendering"),
                        export->range.first,
                        export->range.last,
                        render_frame,
                        write,
                        (GDestroyNotify)ss_av_frame_free,
                        export};
}

bool ss_export_pieces(SsScene *scene, SsProject *project, const SsExportSettings *settings, const SsJob *job,
                      GError **error)
{
    g_auto(Export) export = {0};
    if (!plan(&export, scene, project, settings, error)) {
        return false;
    }
    const SsSequence pieces = converted_frames(&export, write_piece);
    return run(scene, project, &export, &pieces, job, error);
}

bool ss_export(SsScene *scene, SsProject *project, const SsExportSettings *settings, const SsJob *job,
               GError **error)
{
    g_auto(Export) export = {0};
    if (!plan(&export, scene, project, settings, error) || !check_outputs(&export, error)) {
        return false;
    }
    const SsWindow range = export.range;
    if (!export.encoding.muxer) {
        const SsSequence stills = {_("Rendering"), range.first, range.last,
                                   render_still,   write_still, (GDestroyNotify)ss_av_packet_free,
                                   &export};
        return run(scene, project, &export, &stills, job, error);
    }
    const SsSequence video = converted_frames(&export, write_video_frame);
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    const SsClipInfo *clip = ss_scene_info(scene);
    export.writer = ss_video_writer_open(
        &(SsVideoPlan){settings->path, &export.encoding, clip, export.size, range.first, range.last, job,
                       settings->strips_metadata, stage->output.fields != clip->fields, stage->time},
        error);
    /* Checked again, because a file may have appeared under the name meanwhile. */
    return export.writer && run(scene, project, &export, &video, job, error) &&
           ss_path_check_writable(settings->path, settings->overwrite, error) &&
           ss_video_writer_finish(export.writer, error);
}

bool ss_export_to_folder(SsScene *scene, SsProject *project, SsExportSettings settings, const char *extension,
                         const SsJob *job, GError **error)
{
    const char *folder = settings.path;
    const bool is_new = g_mkdir(folder, 0777) == 0;
    if (!is_new && errno != EEXIST) {
        return ss_fail_to_write(error, folder, errno);
    }
    g_autofree char *pattern = g_strconcat(folder, "/%05d", extension, NULL);
    settings.path = pattern;
    const bool is_done = ss_export(scene, project, &settings, job, error);
    if (is_new) {
        g_rmdir(folder); /* if nothing was written */
    }
    return is_done;
}
