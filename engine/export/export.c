#include "engine/export/export.h"

#include "engine/base/pattern.h"
#include "engine/media/stills.h"
#include "engine/media/video_writer.h"
#include "engine/project/readiness.h"
#include "engine/scene/sequence.h"
#include "engine/scene/stage.h"

typedef struct {
    const char *path;
    const SsStage *stage;
    SsEncoding encoding;
    const SsPattern *pattern; /* NULL for one file */
    SsVideoWriter *writer;
    GPtrArray *held; /* SsOutput: images that replace older ones only once all are there; or NULL */
} Export;

static char *path_of(const Export *export, int frame)
{
    return export->pattern ? ss_pattern_path(export->pattern, frame) : g_strdup(export->path);
}

static void *render_frame(SsWork *work, int frame, void *user)
{
    const Export *export = user;
    g_autoptr(SsImage) picture = ss_stage_picture(work, export->stage, frame);
    AVFrame *converted =
        picture ? ss_encoding_make_frame(&export->encoding, picture, work->light_table) : NULL;
    if (picture && !converted) {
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

static void *render_still(SsWork *work, int frame, void *user)
{
    const Export *export = user;
    g_autoptr(AVFrame) converted = render_frame(work, frame, user);
    if (!converted) {
        return NULL;
    }
    converted->sample_aspect_ratio = ss_scene_info(work->scene)->pixel_aspect;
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

static bool check_outputs(Export *export, SsGuard *guard, const SsSequence *frames, GError **error)
{
    if (!export->encoding.muxer && !export->pattern && frames->last > frames->first) {
        return ss_fail_usage(error,
                             _("“%s” is one image but there are %d frames; put %%05d or #### in its name."),
                             export->path, frames->last - frames->first + 1);
    }
    for (int frame = frames->first; frame <= (export->pattern ? frames->last : frames->first); frame++) {
        g_autofree char *path = path_of(export, frame);
        if (!ss_guard_check(guard, path, error)) {
            return false;
        }
        if (export->pattern && !export->held && g_file_test(path, G_FILE_TEST_EXISTS)) {
            export->held = g_ptr_array_new_with_free_func((GDestroyNotify)ss_output_free);
        }
    }
    return true;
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
        ss_scene_tell_of_damage(scene, job);
    }
    return is_done;
}

bool ss_export(SsScene *scene, SsProject *project, const SsExportSettings *settings, const SsJob *job,
               GError **error)
{
    const SsClipInfo *info = ss_scene_info(scene);
    SsWindow range;
    if (!ss_project_check(project, scene, error) || !ss_project_range(project, scene, &range, error)) {
        return false;
    }
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    Export export = {.path = settings->path};
    if (!ss_encoding_choose(&export.encoding, settings->path, settings->codec, settings->quality,
                            &info->colour, stage->size, error)) {
        return false;
    }
    g_autoptr(SsPattern) pattern = export.encoding.muxer ? NULL : ss_pattern_parse(settings->path);
    g_autoptr(SsGuard) guard = ss_project_guard(project, scene, settings->overwrite);
    export.pattern = pattern;
    const SsSequence stills = {_("Rendering"), range.first, range.last,
                               render_still,   write_still, (GDestroyNotify)ss_av_packet_free,
                               &export};
    const bool may_write = check_outputs(&export, guard, &stills, error);
    g_autoptr(GPtrArray) held = export.held;
    if (!may_write) {
        return false;
    }
    if (!export.encoding.muxer) {
        return run(scene, project, &export, &stills, job, error);
    }
    const SsVideoPlan plan = {settings->path, &export.encoding,        info, stage->size, range.first,
                              range.last,     ss_scene_threads(scene), job};
    const SsSequence video = {_("Rendering"), range.first,       range.last,
                              render_frame,   write_video_frame, (GDestroyNotify)ss_av_frame_free,
                              &export};
    g_autoptr(SsVideoWriter) writer = export.writer = ss_video_writer_open(&plan, error);
    /* Checked again, because a file may have appeared under the name meanwhile. */
    return writer && run(scene, project, &export, &video, job, error) &&
           ss_guard_check(guard, settings->path, error) && ss_video_writer_finish(writer, error);
}
