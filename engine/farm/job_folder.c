#include "engine/farm/job_folder.h"

#include "engine/analysis/analysis.h"
#include "engine/base/pattern.h"
#include "engine/effects/stage.h"
#include "engine/export/pieces.h"
#include "engine/media/stills.h"
#include "engine/project/readiness.h"

#include <errno.h>
#include <glib/gstdio.h>

#define PIECES "pieces"
#define REHEARSAL_SPACING 48

const char *const ss_step_names[] = {"solve", "depth", "render", "join", NULL};

SsJobFolder ss_job_folder_at(const char *folder)
{
    g_autofree char *pieces = g_build_filename(folder, PIECES, NULL);
    return (SsJobFolder){g_strdup(folder),
                         g_build_filename(folder, "plan" SS_PROJECT_EXTENSION, NULL),
                         g_build_filename(folder, "solved" SS_PROJECT_EXTENSION, NULL),
                         g_build_filename(folder, "cache", NULL),
                         g_build_filename(folder, "logs", NULL),
                         g_build_filename(folder, "receipt", NULL),
                         ss_store_open(pieces, "00000000000000000000000000000000", G_MAXINT64)};
}

void ss_job_folder_clear(SsJobFolder *job_folder)
{
    char *const paths[] = {job_folder->folder, job_folder->plan, job_folder->solved,
                           job_folder->cache,  job_folder->logs, job_folder->receipt};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_free(paths[i]);
    }
    g_clear_pointer(&job_folder->pieces, ss_store_free);
}

/* Zero for a path that is not there. */
static guint64 stamp_of(const char *path)
{
    GStatBuf status;
    if (g_stat(path, &status) != 0) {
        return 0;
    }
    const gint64 parts[] = {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
    return ss_hash_bytes(0, parts, sizeof parts);
}

/* Of a file, or of the files in a folder or beside a pattern. */
static guint64 stamp_of_import(const char *path)
{
    g_autoptr(SsPattern) pattern = ss_pattern_of_input(path);
    g_autofree char *folder = pattern ? g_path_get_dirname(path) : g_strdup(path);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    guint64 stamp = ss_hash_text(listing ? 0 : stamp_of(path), path);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *file = g_build_filename(folder, name, NULL);
        stamp += !pattern || ss_pattern_matches_name(pattern, name) ? stamp_of(file) : 0;
    }
    return stamp;
}

static bool hash_edits(SsScene *scene, const SsProject *project, guint64 *hash, const SsJob *job,
                       GError **error)
{
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    const SsAnalysisSettings *analysis = &project->analysis;
    const double numbers[] = {analysis->rate,         analysis->focal,
                              analysis->depth_method, analysis->matrix,
                              analysis->depth_scale,  project->first,
                              project->last,          project->counts_written && stage->time};
    *hash = ss_hash_bytes(stage->output.key + (analysis->cameras ? stamp_of_import(analysis->cameras) : 0) +
                              (analysis->depth ? stamp_of_import(analysis->depth) : 0),
                          numbers, sizeof numbers);
    *hash = ss_hash_text(*hash, analysis->movers ? analysis->movers : "");
    if (project->cameras) {
        *hash = ss_hash_bytes(*hash, g_bytes_get_data(project->cameras->solve, NULL),
                              g_bytes_get_size(project->cameras->solve));
    }
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        for (guint k = 0; effect->enabled && k < effect->regions->len; k++) {
            if (!ss_region_hash_content(g_ptr_array_index(effect->regions, k), hash, job->cancel, error)) {
                return false;
            }
        }
    }
    return true;
}

char *ss_job_folder_name(SsScene *scene, const SsProject *project, const SsExportSettings *settings,
                         const SsJob *job, GError **error)
{
    g_autofree char *footage = ss_clip_hash(ss_scene_clip(scene), job->cancel, error);
    guint64 hash = 0;
    if (!footage || !hash_edits(scene, project, &hash, job, error)) {
        return NULL;
    }
    g_autofree char *output = g_canonicalize_filename(settings->path, NULL);
    g_autofree char *beside = g_path_get_dirname(output);
    const SsDelivery *delivery = &settings->delivery;
    g_autofree char *rest = g_strdup_printf("%s %s %s %d %u %dx%d %" PRId64 " %zu %u " SS_VERSION, footage,
                                            output, settings->codec ? settings->codec : "", settings->quality,
                                            delivery->purpose, delivery->size.width, delivery->size.height,
                                            delivery->bit_rate, delivery->file_size, settings->passes);
    return g_strdup_printf("%s/scenespace-farm-%016" G_GINT64_MODIFIER "x", beside, ss_hash_text(hash, rest));
}

bool ss_job_folder_set_up(const SsJobFolder *job_folder, const SsProject *project, GError **error)
{
    g_remove(job_folder->receipt);
    return g_mkdir_with_parents(job_folder->logs, 0777) == 0
               ? ss_project_save(project, job_folder->plan, error)
               : ss_fail_to_write(error, job_folder->logs, errno);
}

static char *receipt_for(const char *output, SsWindow range)
{
    g_autoptr(SsPattern) pattern = ss_is_image_name(output) ? ss_pattern_parse(output) : NULL;
    guint64 stamp = stamp_of(output);
    for (int frame = range.first; pattern && frame <= range.last; frame++) {
        g_autofree char *path = ss_pattern_path(pattern, frame);
        stamp += stamp_of(path);
    }
    return g_strdup_printf("%" G_GUINT64_FORMAT "\n", stamp);
}

bool ss_job_folder_has_delivered(const SsJobFolder *job_folder, const char *output, SsWindow range)
{
    g_autofree char *kept = NULL;
    g_autofree char *present = receipt_for(output, range);
    return g_file_get_contents(job_folder->receipt, &kept, NULL, NULL) && g_str_equal(kept, present);
}

int ss_job_folder_count_pieces(const SsJobFolder *job_folder, SsWindow range)
{
    int count = 0;
    for (int frame = range.first; frame <= range.last; frame++) {
        count += ss_piece_exists(job_folder->pieces, frame);
    }
    return count;
}

static bool deliver(const SsJobFolder *job_folder, const char *output, SsWindow range, GError **error)
{
    g_autofree char *receipt = receipt_for(output, range);
    g_autofree char *pieces = g_build_filename(job_folder->folder, PIECES, NULL);
    ss_remove_tree(pieces);
    ss_remove_tree(job_folder->cache);
    return ss_output_write_file(job_folder->receipt, receipt, strlen(receipt), error);
}

static void *render_once(SsWork *work, int frame, void *stage)
{
    ss_record_unref(ss_source_frame_once(work, &((const SsStage *)stage)->output, frame));
    return stage;
}

/* Rendering a few frames leaves the fills and the movers' outlines that every task would otherwise work out.
 */
static bool rehearse(SsScene *scene, const SsProject *project, SsWindow range, const SsJob *job,
                     GError **error)
{
    int last = -1;
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        last = effect->enabled && (effect->type->regions == SS_REGIONS_REMOVED ||
                                   ss_effect_needs(effect).analysis >= SS_ANALYSIS_MOVERS)
                   ? (int)i
                   : last;
    }
    g_autoptr(SsStage) stage = ss_stage_new_through(scene, project->effects, last, (SsDraft){0});
    for (int frame = range.first; last >= 0 && frame < range.last + REHEARSAL_SPACING;
         frame += REHEARSAL_SPACING) {
        if (!ss_scene_run(scene, job, render_once, NULL, MIN(frame, range.last), stage, error)) {
            return false;
        }
    }
    return true;
}

bool ss_job_folder_take_step(const SsJobFolder *job_folder, SsStep step, SsScene *scene, SsProject *project,
                             SsExportSettings settings, const SsJob *job, GError **error)
{
    SsWindow range;
    if (!ss_project_range(project, scene, &range, error)) {
        return false;
    }
    settings.pieces = job_folder->pieces;
    switch (step) {
    case SS_STEP_SOLVE:
        return ss_project_prepare(project, scene, job, error) &&
               rehearse(scene, project, range, job, error) &&
               ss_project_save(project, job_folder->solved, error);
    case SS_STEP_DEPTH:
        return !project->cameras || ss_analysis_run_part(scene, range.first, range.last, job, error);
    case SS_STEP_RENDER:
        return ss_export_pieces(scene, project, &settings, job, error);
    default:
        return ss_export(scene, project, &settings, job, error) &&
               deliver(job_folder, settings.path, range, error);
    }
}
