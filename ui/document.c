#include "ui/document.h"

#include "engine/export/export.h"
#include "engine/scene/analysis.h"
#include "ui/task.h"

struct _SsDocument {
    GObject parent;
    SsResources resources;
    SsProject *project;
    SsScene *scene;
    SsTask *task;
    SsProgress progress;
    SsEstimate estimate;
    bool has_announced_cameras;
};

G_DEFINE_FINAL_TYPE(SsDocument, ss_document, G_TYPE_OBJECT)

/* A worker's own snapshot. */
typedef struct {
    SsResources resources;
    SsProject *project;
    SsScene *scene;
    char *path;
} Work;

static void free_work(void *data)
{
    Work *work = data;
    g_clear_pointer(&work->project, ss_project_free);
    g_clear_pointer(&work->scene, ss_scene_unref);
    g_free(work->path);
    g_free(work);
}

void ss_document_tell(SsDocument *self, const char *message)
{
    g_signal_emit_by_name(self, "message", message);
}

static void show_notice(GObject *owner, const char *message)
{
    ss_document_tell(SS_DOCUMENT(owner), message);
}

static void announce_cameras(SsDocument *self)
{
    if (!self->has_announced_cameras && self->scene && ss_scene_cameras(self->scene)) {
        self->has_announced_cameras = true;
        g_signal_emit_by_name(self, "analysed");
    }
}

static void show_progress(GObject *owner, const char *task, int done, int total)
{
    SsDocument *self = SS_DOCUMENT(owner);
    g_autofree char *left = ss_estimate_time_left(&self->estimate, task, done, total);
    g_snprintf(self->progress.text, sizeof self->progress.text, "%s %d/%d%s%s", task, done, total,
               *left ? " · " : "", left);
    self->progress.fraction = (double)done / MAX(total, 1);
    announce_cameras(self);
    g_signal_emit_by_name(self, "busy");
}

static void begin(SsDocument *self, const SsTaskType *type, SsActivity activity, const char *text, Work work)
{
    ss_task_abandon(&self->task);
    self->task = ss_task_start(type, self, g_memdup2(&work, sizeof work));
    self->progress = (SsProgress){.activity = activity};
    self->estimate = (SsEstimate){0};
    g_strlcpy(self->progress.text, text, sizeof self->progress.text);
    g_signal_emit_by_name(self, "busy");
}

/* Returns whether the job succeeded. */
static bool end(SsDocument *self, const char *heading, const GError *error)
{
    self->task = NULL;
    self->progress = (SsProgress){0};
    announce_cameras(self);
    g_signal_emit_by_name(self, "busy");
    if (error && !ss_error_is_cancelled(error)) {
        g_signal_emit_by_name(self, "failed", heading, error->message);
    }
    return !error;
}

static bool run_analysis(void *data, const SsJob *job, GError **error)
{
    return ss_analysis_run(((Work *)data)->scene, job, error);
}

static void end_analysis(GObject *owner, void *data G_GNUC_UNUSED, const GError *error)
{
    end(SS_DOCUMENT(owner), _("Analysis Failed"), error);
}

void ss_document_analyse(SsDocument *self)
{
    static const SsTaskType type = {run_analysis, end_analysis, show_progress, show_notice, free_work};
    begin(self, &type, SS_ACTIVITY_ANALYSING, _("Analysing"), (Work){.scene = ss_scene_ref(self->scene)});
}

static bool run_opening(void *data, const SsJob *job G_GNUC_UNUSED, GError **error)
{
    Work *work = data;
    work->project = work->project ? work->project : ss_project_open(work->path, error);
    work->scene = work->project ? ss_project_open_scene(work->project, &work->resources, error) : NULL;
    return work->scene != NULL;
}

static void end_opening(GObject *owner, void *data, const GError *error)
{
    SsDocument *self = SS_DOCUMENT(owner);
    Work *work = data;
    if (!end(self, _("Cannot Open This"), error)) {
        return;
    }
    /* The old ones stay alive until the widgets have let go of them. */
    g_autoptr(SsProject) old_project = self->project;
    g_autoptr(SsScene) old_scene = self->scene;
    self->project = g_steal_pointer(&work->project);
    self->scene = g_steal_pointer(&work->scene);
    self->has_announced_cameras = false;
    if (!self->project->path) {
        /* Most people come for this one, so it waits in the stack, switched off. */
        SsEffect *denoise = ss_effect_new(ss_effect_type_find("denoise", NULL));
        denoise->enabled = false;
        g_ptr_array_add(self->project->effects, denoise);
    }
    g_signal_emit_by_name(self, "opened");
    ss_document_analyse(self);
}

static void open_work(SsDocument *self, Work work)
{
    static const SsTaskType type = {run_opening, end_opening, NULL, show_notice, free_work};
    work.resources = self->resources;
    begin(self, &type, SS_ACTIVITY_OPENING, _("Opening"), work);
}

void ss_document_open(SsDocument *self, SsProject *project)
{
    open_work(self, (Work){.project = project});
}
void ss_document_open_path(SsDocument *self, const char *path)
{
    open_work(self, (Work){.path = g_strdup(path)});
}

static bool run_export(void *data, const SsJob *job, GError **error)
{
    const Work *work = data;
    /* The file dialog has asked about replacing the name that was typed, but not a pattern's files. */
    const SsExportSettings settings = {
        .path = work->path, .quality = -1, .overwrite = g_file_test(work->path, G_FILE_TEST_EXISTS)};
    return ss_export(work->scene, work->project, &settings, job, error);
}

static void end_export(GObject *owner, void *data, const GError *error)
{
    SsDocument *self = SS_DOCUMENT(owner);
    if (end(self, _("Export Failed"), error)) {
        g_autofree char *name = g_filename_display_basename(((Work *)data)->path);
        g_autofree char *message = g_strdup_printf(_("Exported “%s”"), name);
        ss_document_tell(self, message);
    }
}

void ss_document_export(SsDocument *self, const char *path)
{
    static const SsTaskType type = {run_export, end_export, show_progress, show_notice, free_work};
    begin(self, &type, SS_ACTIVITY_EXPORTING, _("Exporting"),
          (Work){.project = ss_project_copy(self->project),
                 .scene = ss_scene_ref(self->scene),
                 .path = g_strdup(path)});
}

void ss_document_cancel(SsDocument *self)
{
    if (self->progress.activity == SS_ACTIVITY_OPENING) {
        ss_task_abandon(&self->task);
        end(self, NULL, NULL);
    } else if (self->task) {
        ss_task_cancel(self->task);
    }
}

void ss_document_close(SsDocument *self)
{
    ss_task_abandon(&self->task);
    g_clear_pointer(&self->scene, ss_scene_unref);
}
SsProject *ss_document_project(SsDocument *self)
{
    return self->project;
}
SsScene *ss_document_scene(SsDocument *self)
{
    return self->scene;
}
const SsProgress *ss_document_progress(SsDocument *self)
{
    return &self->progress;
}
void ss_document_edited(SsDocument *self)
{
    g_signal_emit_by_name(self, "edited");
}

static void finalize(GObject *object)
{
    SsDocument *self = SS_DOCUMENT(object);
    g_clear_pointer(&self->project, ss_project_free);
    g_clear_pointer(&self->scene, ss_scene_unref);
    G_OBJECT_CLASS(ss_document_parent_class)->finalize(object);
}

static void ss_document_class_init(SsDocumentClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    const char *const plain[] = {"opened", "edited", "analysed", "busy"};
    for (size_t i = 0; i < G_N_ELEMENTS(plain); i++) {
        g_signal_new(plain[i], SS_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    }
    g_signal_new("message", SS_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_STRING);
    g_signal_new("failed", SS_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                 G_TYPE_STRING, G_TYPE_STRING);
}

static void ss_document_init(SsDocument *self G_GNUC_UNUSED) {}

SsDocument *ss_document_new(const SsResources *resources)
{
    SsDocument *self = g_object_new(SS_TYPE_DOCUMENT, NULL);
    self->resources = *resources;
    return self;
}
