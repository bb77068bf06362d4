#include "engine/export/export.h"

#include "engine/base/text.h"
#include "engine/export/destination.h"
#include "engine/export/pieces.h"
#include "engine/frames/sequence.h"
#include "engine/media/hardware.h"
#include "engine/project/project_paths.h"
#include "engine/project/readiness.h"

#include <errno.h>
#include <glib/gstdio.h>

typedef struct {
    const SsExportSettings *settings;
    SsScene *scene;
    SsStage *stage;
    GArray *passes;       /* SsRenderPass; NULL until they are planned */
    GArray *destinations; /* SsDestination: the picture's, then one for each pass */
    SsWindow range;
    SsGuard *guard;
    GPtrArray *held; /* SsOutput: images that replace older ones only once all are there; or NULL */
} Export;

static void clear_export(Export *export)
{
    g_clear_pointer(&export->destinations, g_array_unref);
    g_clear_pointer(&export->passes, g_array_unref);
    g_clear_pointer(&export->stage, ss_stage_free);
    g_clear_pointer(&export->held, g_ptr_array_unref);
    g_clear_pointer(&export->guard, ss_guard_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Export, clear_export)

static SsDestination *destination_at(const Export *export, guint index)
{
    return &g_array_index(export->destinations, SsDestination, index);
}

/* Of the destinations, the first so many have files of their own. An EXR holds its passes. */
static guint count_files(const Export *export)
{
    return destination_at(export, 0)->encoding.image_codec == AV_CODEC_ID_EXR ? 1 : export->destinations->len;
}

static char *path_of(const Export *export, guint index, int frame)
{
    const SsExportSettings *settings = export->settings;
    const SsDestination *destination = destination_at(export, index);
    const int numbers[] = {[SS_NUMBERING_FRAMES] = frame,
                           [SS_NUMBERING_SOURCE] = settings->numbering == SS_NUMBERING_SOURCE
                                                       ? ss_clip_number(ss_scene_clip(export->scene), frame)
                                                       : 0,
                           [SS_NUMBERING_GIVEN] = settings->start_number + frame - export->range.first};
    return destination->pattern ? ss_pattern_path(destination->pattern, numbers[settings->numbering])
                                : g_strdup(destination->path);
}

/* An AVFrame for each destination. */
static void *render_frames(SsWork *work, int frame, void *user)
{
    const Export *export = user;
    g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func((GDestroyNotify)ss_av_frame_free);
    for (guint i = 0; i < export->destinations->len; i++) {
        const SsDestination *to = destination_at(export, i);
        SsStore *pieces = to->pass ? NULL : export->settings->pieces;
        AVFrame *made = pieces ? ss_piece_load(pieces, frame, &to->encoding, to->fit.size) : NULL;
        made =
            made ? made : ss_destination_render(work, to, to->pass ? to->pass->stage : export->stage, frame);
        if (!made) {
            return NULL;
        }
        g_ptr_array_add(frames, made);
    }
    return g_steal_pointer(&frames);
}

static bool write_video_frames(void *product, int frame, void *user, GError **error)
{
    g_autoptr(GPtrArray) frames = product;
    bool is_written = true;
    for (guint i = 0; is_written && i < frames->len; i++) {
        is_written = ss_video_writer_add(destination_at(user, i)->writer, frame, frames->pdata[i], error);
    }
    return is_written;
}

static bool write_piece(void *product, int frame, void *user, GError **error)
{
    g_autoptr(GPtrArray) frames = product;
    return ss_piece_save(((Export *)user)->settings->pieces, frame, frames->pdata[0], error);
}

/* An AVPacket for each file. */
static void *render_stills(SsWork *work, int frame, void *user)
{
    const Export *export = user;
    g_autoptr(GPtrArray) frames = render_frames(work, frame, user);
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)ss_av_packet_free);
    for (guint i = 0; frames && i < count_files(export); i++) {
        AVPacket *file = ss_destination_encode(work->scene, destination_at(export, i),
                                               (AVFrame **)frames->pdata + i, frames->len - i);
        if (!file) {
            ss_fail(&work->error, _("Frame %d cannot be encoded for “%s”; choose another file type."), frame,
                    destination_at(export, i)->path);
            return NULL;
        }
        g_ptr_array_add(files, file);
    }
    return frames ? g_steal_pointer(&files) : NULL;
}

static bool write_still(GPtrArray *held, const char *path, const AVPacket *file, GError **error)
{
    if (!held) {
        return ss_output_write_file(path, file->data, (size_t)file->size, error);
    }
    SsOutput *output = ss_output_begin(path, error);
    g_ptr_array_add(held, output);
    return output && ss_output_append(output, file->data, (size_t)file->size, error);
}

static bool write_stills(void *product, int frame, void *user, GError **error)
{
    g_autoptr(GPtrArray) files = product;
    bool is_written = true;
    for (guint i = 0; is_written && i < files->len; i++) {
        g_autofree char *path = path_of(user, i, frame);
        is_written = write_still(((Export *)user)->held, path, files->pdata[i], error);
    }
    return is_written;
}

static bool check_names(const Export *export, GError **error)
{
    const SsDestination *picture = destination_at(export, 0);
    const SsWindow frames = export->range;
    const SsNumbering numbering = export->settings->numbering;
    const SsClip *clip = ss_scene_clip(export->scene);
    if (!picture->encoding.muxer && !picture->pattern && frames.last > frames.first) {
        return ss_fail_usage(error,
                             _("“%s” is one image but there are %d frames; put %%05d or #### in its name."),
                             picture->path, frames.last - frames.first + 1);
    }
    if (!picture->pattern && numbering != SS_NUMBERING_FRAMES) {
        return ss_fail_usage(error, _("--start-number is for numbered images, and “%s” is one file."),
                             picture->path);
    }
    for (int frame = frames.first + 1; numbering == SS_NUMBERING_SOURCE && frame <= frames.last; frame++) {
        if (ss_clip_number(clip, frame) <= ss_clip_number(clip, frame - 1)) {
            return ss_fail(
                error,
                _("The numbers of the source's images do not rise at “%s”; give --start-number a number."),
                ss_clip_file(clip, frame));
        }
    }
    return true;
}

static bool check_files(Export *export, GError **error)
{
    const bool is_sequence = destination_at(export, 0)->pattern != NULL;
    for (guint i = 0; i < count_files(export); i++) {
        for (int frame = export->range.first;
             frame <= (is_sequence ? export->range.last : export->range.first); frame++) {
            g_autofree char *path = path_of(export, i, frame);
            if (!ss_path_check_writable(path, export->settings->overwrite, error)) {
                return false;
            }
            if (is_sequence && !export->held && g_file_test(path, G_FILE_TEST_EXISTS)) {
                export->held = g_ptr_array_new_with_free_func((GDestroyNotify)ss_output_free);
            }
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
        if (list && stage->effect) {
            ss_job_notify(job, _(stage->effect->type->doubt), list);
        }
        range = (SsWindow){ss_time_filmed_frame(stage->time, range.first),
                           ss_time_filmed_frame(stage->time, range.last)};
    }
}

static void tell_of_changes(const Export *export, const SsJob *job)
{
    const SsDestination *picture = destination_at(export, 0);
    const SsClip *clip = ss_scene_clip(export->scene);
    ss_clip_tell_of_damage(ss_scene_clip(export->scene), job);
    tell_of_doubts(export->scene, export->stage, export->range, job);
    if (export->stage->output.fields != picture->clip.fields) {
        ss_job_notify(
            job,
            export->stage->time && export->stage->input->fields
                ? _("“%s” is interlaced, and is written progressive, from both fields of each frame.")
                : _("“%s” is interlaced, and is written progressive, from the first field of each frame."),
            ss_clip_path(clip));
    }
    if (picture->encoding.image_codec == AV_CODEC_ID_TIFF && ss_colour_format_is_hdr(&picture->clip.colour)) {
        ss_job_notify(job, _("TIFF has no tag for HDR, so “%s” will look flat; PNG and EXR keep it."),
                      picture->path);
    }
    for (guint i = 1; i < export->destinations->len; i++) {
        const SsRenderPass *pass = destination_at(export, i)->pass;
        if (pass->kind == SS_PASS_PLATE) {
            tell_of_doubts(export->scene, pass->stage, export->range, job);
        } else if (pass->kind == SS_PASS_DEPTH && i < count_files(export)) {
            ss_job_notify(job, _("In “%s”, a distance is %.4g over the pixel's share of white."),
                          destination_at(export, i)->path, (double)ss_render_pass_nearest(export->scene));
        }
    }
}

static void build_stack(Export *export, const SsProject *project)
{
    const SsSize size = export->settings->delivery.size;
    ss_stage_free(export->stage);
    export->stage =
        ss_stage_new(export->scene, project->effects,
                     (SsDraft){.is_progressive = export->settings->passes || size.width + size.height > 0});
}

static bool run(Export *export, SsProject *project, SsWorkFunction produce,
                bool (*write)(void *, int, void *, GError **), const SsJob *job, GError **error)
{
    bool is_done = ss_project_prepare(project, export->scene, job, error);
    /* Preparing may have carried boxes over to a new solve. The writers borrow the earlier stack's time. */
    g_autoptr(SsStage) planned = g_steal_pointer(&export->stage);
    build_stack(export, project);
    for (guint i = 1; is_done && i < export->destinations->len; i++) {
        is_done = ss_render_pass_start(destination_at(export, i)->pass, export->scene, project, export->stage,
                                       job, error);
    }
    const SsSequence frames = {_("Rendering"),
                               export->range.first,
                               export->range.last,
                               produce,
                               write,
                               (GDestroyNotify)g_ptr_array_unref,
                               export};
    is_done = is_done && ss_sequence_run(export->scene, &frames, job, error);
    for (guint i = 0; is_done && export->held && i < export->held->len; i++) {
        is_done = ss_output_commit(g_ptr_array_index(export->held, i), error);
    }
    /* Checked again, because a file may have appeared under the name meanwhile. */
    for (guint i = 0; is_done && i < export->destinations->len && destination_at(export, i)->writer; i++) {
        is_done =
            ss_path_check_writable(destination_at(export, i)->path, export->settings->overwrite, error) &&
            ss_video_writer_finish(destination_at(export, i)->writer, error);
    }
    if (is_done) {
        tell_of_changes(export, job);
    }
    return is_done;
}

static bool add_destination(Export *export, SsRenderPass *pass, GError **error)
{
    g_array_append_vals(export->destinations, &(SsDestination){.pass = pass}, 1);
    return ss_destination_plan(destination_at(export, export->destinations->len - 1), export->scene,
                               export->settings, export->stage, export->range, error);
}

static bool plan(Export *export, const SsProject *project, GError **error)
{
    if (!ss_project_check(project, export->scene, error) ||
        !ss_project_range(project, export->scene, &export->range, error)) {
        return false;
    }
    build_stack(export, project);
    export->guard = ss_project_guard(project);
    export->destinations = g_array_new(FALSE, FALSE, sizeof(SsDestination));
    g_array_set_clear_func(export->destinations, ss_destination_clear);
    if (export->stage->time && export->settings->numbering == SS_NUMBERING_SOURCE) {
        return ss_fail_usage(error,
                             _("New frames have no numbers in the source; give --start-number a number."));
    }
    return add_destination(export, NULL, error);
}

/* Which layers there are may take analysis, so the picture's own checks come first. */
static bool plan_passes(Export *export, const SsProject *project, const SsJob *job, GError **error)
{
    export->passes = ss_passes_plan(project, export->scene, export->settings->passes, job, error);
    bool is_planned = export->passes != NULL;
    for (guint i = 0; is_planned && i < export->passes->len; i++) {
        is_planned = add_destination(export, &g_array_index(export->passes, SsRenderPass, i), error);
    }
    return is_planned && (export->passes->len == 0 || check_files(export, error));
}

bool ss_export_check(SsScene *scene, const SsProject *project, const SsExportSettings *settings,
                     GError **error)
{
    g_auto(Export) export = {settings, scene};
    return plan(&export, project, error) && check_names(&export, error) && check_files(&export, error);
}

bool ss_export_pieces(SsScene *scene, SsProject *project, const SsExportSettings *settings, const SsJob *job,
                      GError **error)
{
    g_auto(Export) export = {settings, scene};
    return plan(&export, project, error) && run(&export, project, render_frames, write_piece, job, error);
}

static bool open_writers(Export *export, const SsJob *job, GError **error)
{
    const SsExportSettings *settings = export->settings;
    SsDestination *picture = destination_at(export, 0);
    /* Frames that were rendered ahead are in the software encoder's format. */
    if (settings->delivery.wants_hardware &&
        (settings->pieces || !ss_hardware_choose(&picture->encoding, picture->fit.size))) {
        ss_job_notify(job, _("No hardware encoder here takes “%s”, so the processor encodes it."),
                      picture->path);
    }
    for (guint i = 0; i < export->destinations->len && picture->encoding.muxer; i++) {
        SsDestination *to = destination_at(export, i);
        to->writer = ss_video_writer_open(
            &(SsVideoPlan){to->path, &to->encoding, &to->clip, to->fit.size, export->range.first,
                           export->range.last, to->pass ? NULL : job, settings->strips_metadata,
                           export->stage->output.fields != to->clip.fields, export->stage->time,
                           settings->delivery.purpose == SS_PURPOSE_SHARE},
            error);
        if (!to->writer) {
            return false;
        }
    }
    return true;
}

static void tell_if_too_large(const SsExportSettings *settings, const SsJob *job)
{
    GStatBuf status;
    if (settings->delivery.file_size > 0 && g_stat(settings->path, &status) == 0 &&
        (size_t)status.st_size > settings->delivery.file_size) {
        g_autofree char *size = g_format_size((guint64)status.st_size);
        ss_job_notify(job, _("“%s” came to %s, which is more than was asked; choose a smaller picture."),
                      settings->path, size);
    }
}

bool ss_export(SsScene *scene, SsProject *project, const SsExportSettings *settings, const SsJob *job,
               GError **error)
{
    g_auto(Export) export = {settings, scene};
    if (!plan(&export, project, error) || !check_names(&export, error) || !check_files(&export, error) ||
        !plan_passes(&export, project, job, error) || !open_writers(&export, job, error)) {
        return false;
    }
    const bool is_video = destination_at(&export, 0)->writer != NULL;
    if (!run(&export, project, is_video ? render_frames : render_stills,
             is_video ? write_video_frames : write_stills, job, error)) {
        return false;
    }
    tell_if_too_large(settings, job);
    return true;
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
