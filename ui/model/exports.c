#include "ui/model/exports.h"

#include "engine/export/export.h"
#include "engine/project/preset.h"
#include "engine/project/project_paths.h"

const SsExportKind ss_export_kinds[SS_EXPORT_KINDS] = {
    {N_("To _share"), N_("H.264 in MP4. Plays everywhere."), ".mp4", "h264", SS_PURPOSE_SHARE},
    {N_("To share, s_maller"), N_("HEVC in MP4. The one for HDR; slower to write."), ".mp4", "hevc",
     SS_PURPOSE_SHARE},
    {N_("To e_dit"), N_("ProRes in QuickTime, with any alpha. For other editors."), ".mov", "prores",
     SS_PURPOSE_EDIT},
    {N_("To archive, _lossless"), N_("FFV1 in Matroska. Every pixel exact."), ".mkv", "ffv1",
     SS_PURPOSE_ARCHIVE},
    {N_("_Image sequence"), N_("A new folder of numbered images, with any alpha. EXR if it has passes.")},
};

typedef struct {
    SsDocument *document;
    SsScene *scene; /* NULL for another clip, which is opened when its turn comes */
    SsProject *project;
    char *path;
    SsExportChoice choice;
    bool overwrites;
    SsGuard *guard; /* from when it is queued */
} Export;

static void free_export(void *data)
{
    g_autofree Export *export = data;
    g_object_unref(export->document);
    g_clear_pointer(&export->scene, ss_scene_unref);
    ss_project_free(export->project);
    ss_guard_free(export->guard);
    g_free(export->path);
}

static bool run(void *data, const SsJob *job, GError **error)
{
    const Export *export = data;
    SsResources resources = *ss_document_resources(export->document);
    resources.keeps_samples = false;
    g_autoptr(SsScene) scene = export->scene ? ss_scene_ref(export->scene)
                                             : ss_project_open_scene(export->project, &resources, error);
    const SsExportKind *kind = export->choice.kind;
    if (!scene) {
        return false;
    }
    SsExportSettings settings = {export->path,
                                 kind->codec,
                                 -1,
                                 export->overwrites,
                                 .delivery = export->choice.delivery,
                                 .passes = export->choice.passes};
    settings.delivery.purpose = kind->purpose;
    if (kind->extension) {
        return ss_export(scene, export->project, &settings, job, error);
    }
    if (g_file_test(export->path, G_FILE_TEST_EXISTS)) {
        return ss_fail(error, _("“%s” already exists; give the folder a new name."), export->path);
    }
    settings.numbering = export->choice.keeps_numbers ? SS_NUMBERING_SOURCE : SS_NUMBERING_FRAMES;
    return ss_export_to_folder(scene, export->project, settings,
                               ss_scene_info(scene)->colour.floating || settings.passes ? ".exr" : ".png",
                               job, error);
}

static void announce(void *data)
{
    ss_document_announce_export(((Export *)data)->document, ((Export *)data)->path);
}

static void queue(Export export)
{
    static const SsActivityType type = {N_("Exporting"), N_("Export Failed"), run, NULL,
                                        announce,        free_export};
    g_object_ref(export.document);
    export.guard = ss_project_guard(export.project);
    Export *queued = g_memdup2(&export, sizeof export);
    g_autoptr(GError) error = NULL;
    if (ss_guard_reserve(export.guard, export.path, &error)) {
        ss_activity_queue(ss_document_activity(export.document, SS_ACTIVITY_EXPORT), &type, queued);
    } else {
        ss_document_report(export.document, _(type.failure), error->message);
        free_export(queued);
    }
}

char *ss_export_name(const SsProject *project, SsExportChoice choice)
{
    g_autofree char *stem = ss_project_stem(project);
    return g_strdup_printf(_("%s-export%s"), stem, choice.kind->extension ? choice.kind->extension : "");
}

void ss_document_export(SsDocument *document, SsExportChoice choice, const char *path)
{
    SsProject *project = ss_project_copy(ss_document_project(document));
    if (choice.is_whole) {
        project->first = 0;
        project->last = -1;
    }
    queue((Export){document, ss_scene_ref(ss_document_scene(document)), project, g_strdup(path), choice,
                   g_file_test(path, G_FILE_TEST_EXISTS)});
}

void ss_document_export_other(SsDocument *document, SsExportChoice choice, const char *clip)
{
    SsProject *project = ss_project_for_another_clip(ss_document_project(document), clip);
    g_autofree char *folder = g_path_get_dirname(clip);
    g_autofree char *name = ss_export_name(project, choice);
    queue((Export){document, NULL, project, g_build_filename(folder, name, NULL), choice});
}
