#include "ui/model/loading.h"

#include "engine/analysis/analysis.h"
#include "engine/demo/demo.h"

#include <glib/gstdio.h>

/* A worker's own snapshot. */
typedef struct {
    SsDocument *document;
    SsResources resources;
    SsProject *project;
    SsScene *scene;
    bool is_saved;
} Load;

static void free_load(void *data)
{
    g_autofree Load *load = data;
    g_clear_pointer(&load->project, ss_project_free);
    g_clear_pointer(&load->scene, ss_scene_unref);
    g_object_unref(load->document);
}

static void start(SsDocument *document, SsActivityKind kind, const SsActivityType *type, Load load)
{
    load.document = g_object_ref(document);
    load.resources = *ss_document_resources(document);
    ss_activity_start(ss_document_activity(document, kind), type, g_memdup2(&load, sizeof load));
}

static bool analyse(void *data, const SsJob *job, GError **error)
{
    return ss_analysis_run(((Load *)data)->scene, job, error);
}

static void look_for_cameras(void *data)
{
    ss_document_look_for_cameras(((Load *)data)->document);
}

void ss_document_analyse(SsDocument *document)
{
    static const SsActivityType type = {N_("Analysing"),  N_("Analysis Failed"), analyse,
                                        look_for_cameras, look_for_cameras,      free_load};
    start(document, SS_ACTIVITY_ANALYSIS, &type, (Load){.scene = ss_scene_ref(ss_document_scene(document))});
}

static bool open_scene(void *data, const SsJob *job, GError **error)
{
    Load *load = data;
    load->scene = ss_project_open_scene(load->project, &load->resources, error);
    g_autofree char *advice = ss_device_take_advice();
    if (advice) {
        ss_job_notify(job, "%s", advice);
    }
    return load->scene != NULL;
}

static void show_opened(void *data)
{
    Load *load = data;
    ss_document_replace(load->document, g_steal_pointer(&load->project), g_steal_pointer(&load->scene),
                        load->is_saved);
    ss_document_analyse(load->document);
}

void ss_document_open(SsDocument *document, SsProject *project, bool is_saved)
{
    static const SsActivityType type = {N_("Opening"), N_("Cannot Open This"), open_scene, NULL, show_opened,
                                        free_load};
    start(document, SS_ACTIVITY_OPENING, &type, (Load){.project = project, .is_saved = is_saved});
}

static bool write_and_open_demo(void *data, const SsJob *job, GError **error)
{
    const char *clip = ((Load *)data)->project->source;
    g_autofree char *folder = g_path_get_dirname(clip);
    const SsDemoWorld world = ss_demo_world();
    g_mkdir_with_parents(folder, 0777);
    return (g_file_test(clip, G_FILE_TEST_EXISTS) || ss_demo_write(&world, folder, true, job, error)) &&
           open_scene(data, job, error);
}

void ss_document_open_demo(SsDocument *document)
{
    static const SsActivityType type = {
        N_("Making the demo"), N_("Cannot Make the Demo"), write_and_open_demo, NULL, show_opened, free_load};
    g_autofree char *clip = g_build_filename(g_get_user_data_dir(), "scenespace", "demo", SS_DEMO_CLIP, NULL);
    start(document, SS_ACTIVITY_OPENING, &type, (Load){.project = ss_project_new(clip), .is_saved = true});
}

static bool solve_again(void *data, const SsJob *job, GError **error)
{
    return open_scene(data, job, error) && ss_analysis_find_cameras(((Load *)data)->scene, job, error);
}

static void show_solved(void *data)
{
    Load *load = data;
    ss_document_replace_scene(load->document, g_steal_pointer(&load->scene));
    ss_document_analyse(load->document);
}

void ss_document_analyse_again(SsDocument *document, const SsAnalysisSettings *settings)
{
    static const SsActivityType type = {
        N_("Analysing"), N_("Analysis Failed"), solve_again, NULL, show_solved, free_load};
    SsProject *project = ss_project_copy(ss_document_project(document));
    project->analysis = *settings;
    project->wants_new_solve = true;
    start(document, SS_ACTIVITY_ANALYSIS, &type, (Load){.project = project});
}
