#include "ui/model/document.h"

#include "engine/project/named_layers.h"
#include "engine/project/project_paths.h"
#include "ui/model/history.h"

struct _SsDocument {
    GObject parent;
    SsResources resources;
    SsProject *project;
    SsScene *scene;
    bool has_cameras;
    SsHistory *history;
    bool is_held, has_edited_while_held;
    SsSelection selection;
    SsActivity *activities[SS_ACTIVITIES];
};

G_DEFINE_FINAL_TYPE(SsDocument, ss_document, G_TYPE_OBJECT)

void ss_document_tell(SsDocument *self, const char *message)
{
    g_signal_emit_by_name(self, "message", message);
}

void ss_document_report(SsDocument *self, const char *heading, const char *message)
{
    g_signal_emit_by_name(self, "failed", heading, message);
}

void ss_document_announce_export(SsDocument *self, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *uri = g_file_get_uri(file);
    g_signal_emit_by_name(self, "exported", uri);
}

void ss_document_replace(SsDocument *self, SsProject *project, SsScene *scene, bool is_saved)
{
    g_signal_emit_by_name(self, "leaving");
    ss_activity_cancel(self->activities[SS_ACTIVITY_ANALYSIS]);
    ss_activity_cancel(self->activities[SS_ACTIVITY_MASK]);
    ss_activity_cancel(self->activities[SS_ACTIVITY_OUTLINING]);
    /* The old ones stay alive until the widgets have let go of them. */
    g_autoptr(SsProject) old_project = self->project;
    g_autoptr(SsScene) old_scene = self->scene;
    /* The window's in and out points are filmed frames. */
    SsWindow range;
    if (project->counts_written && scene && ss_project_filmed_range(project, scene, &range, NULL)) {
        project->first = range.first;
        project->last = range.last;
    }
    project->counts_written = false;
    self->project = project;
    self->scene = scene;
    self->has_cameras = false;
    self->selection = (SsSelection){-1, -1};
    g_clear_pointer(&self->history, ss_history_free);
    self->history = ss_history_new(project, is_saved);
    g_signal_emit_by_name(self, "opened");
}

void ss_document_replace_scene(SsDocument *self, SsScene *scene)
{
    g_autoptr(SsScene) old_scene = self->scene;
    self->scene = scene;
    self->has_cameras = false;
    ss_history_set_saved(self->history, false);
    ss_document_look_for_cameras(self);
}

void ss_document_look_for_cameras(SsDocument *self)
{
    if (!self->has_cameras && self->scene && ss_scene_cameras(self->scene)) {
        self->has_cameras = true;
        ss_project_adopt_cameras(self->project, self->scene);
        ss_project_adopt_cameras(ss_history_present(self->history), self->scene);
        g_signal_emit_by_name(self, "analysed");
    }
}

void ss_document_close(SsDocument *self)
{
    g_signal_emit_by_name(self, "leaving");
    for (int kind = 0; kind < SS_ACTIVITIES; kind++) {
        ss_activity_cancel(self->activities[kind]);
    }
    g_clear_pointer(&self->scene, ss_scene_unref);
    self->has_cameras = false;
}

const SsResources *ss_document_resources(SsDocument *self)
{
    return &self->resources;
}

SsProject *ss_document_project(SsDocument *self)
{
    return self->project;
}

SsScene *ss_document_scene(SsDocument *self)
{
    return self->scene;
}

const SsSolve *ss_document_cameras(SsDocument *self)
{
    return self->has_cameras ? ss_scene_cameras(self->scene) : NULL;
}

SsEffect *ss_document_effect(SsDocument *self, int index)
{
    return self->project && index >= 0 && index < (int)self->project->effects->len
               ? g_ptr_array_index(self->project->effects, index)
               : NULL;
}

SsEffect *ss_document_selected_effect(SsDocument *self)
{
    return ss_document_effect(self, self->selection.effect);
}

SsRegion *ss_document_selected_region(SsDocument *self)
{
    const SsEffect *effect = ss_document_selected_effect(self);
    const int index = self->selection.region;
    return effect && index >= 0 && index < (int)effect->regions->len
               ? g_ptr_array_index(effect->regions, index)
               : NULL;
}

SsSelection ss_document_selection(SsDocument *self)
{
    return (SsSelection){ss_document_selected_effect(self) ? self->selection.effect : -1,
                         ss_document_selected_region(self) ? self->selection.region : -1};
}

void ss_document_select(SsDocument *self, int effect, int region)
{
    if (effect != self->selection.effect || region != self->selection.region) {
        self->selection = (SsSelection){effect, region};
        g_signal_emit_by_name(self, "selected");
    }
}

void ss_document_edited(SsDocument *self)
{
    if (ss_document_selected_region(self)) {
        ss_project_share_layer(self->project, ss_document_selected_region(self));
    }
    ss_project_name_layers(self->project);
    if (ss_history_record(self->history, self->project, self->has_edited_while_held)) {
        self->has_edited_while_held = self->is_held;
        g_signal_emit_by_name(self, "edited");
    }
}

void ss_document_hold(SsDocument *self, bool is_held)
{
    self->is_held = is_held;
    self->has_edited_while_held = false;
}

bool ss_document_is_held(SsDocument *self)
{
    return self->is_held;
}

bool ss_document_can_step(SsDocument *self, int direction)
{
    return self->history && ss_history_can_move(self->history, direction);
}

void ss_document_step(SsDocument *self, int direction)
{
    if (!ss_document_can_step(self, direction)) {
        return;
    }
    g_autoptr(SsProject) old = self->project;
    self->project = ss_history_move(self->history, direction);
    self->has_edited_while_held = false;
    g_free(self->project->path);
    self->project->path = g_strdup(old->path);
    if (self->has_cameras) {
        ss_project_adopt_cameras(self->project, self->scene);
        ss_project_adopt_cameras(ss_history_present(self->history), self->scene);
    }
    g_signal_emit_by_name(self, "edited");
}

bool ss_document_is_saved(SsDocument *self)
{
    return !self->history || ss_history_is_saved(self->history);
}

bool ss_document_save(SsDocument *self, const char *path)
{
    g_autoptr(GError) error = NULL;
    if (!ss_project_check_path(self->project, path, true, &error) ||
        !ss_project_save(self->project, path, &error)) {
        ss_document_report(self, _("Cannot Save"), error->message);
        return false;
    }
    g_autofree char *old_path = self->project->path;
    self->project->path = g_strdup(path);
    ss_history_set_saved(self->history, true);
    g_signal_emit_by_name(self, "saved");
    return true;
}

SsActivity *ss_document_activity(SsDocument *self, SsActivityKind kind)
{
    return self->activities[kind];
}

bool ss_document_is_busy(SsDocument *self, SsActivityKind kind)
{
    return ss_activity_text(self->activities[kind]) != NULL;
}

static void finalize(GObject *object)
{
    SsDocument *self = SS_DOCUMENT(object);
    for (int kind = 0; kind < SS_ACTIVITIES; kind++) {
        g_object_unref(self->activities[kind]);
    }
    g_clear_pointer(&self->history, ss_history_free);
    g_clear_pointer(&self->project, ss_project_free);
    g_clear_pointer(&self->scene, ss_scene_unref);
    G_OBJECT_CLASS(ss_document_parent_class)->finalize(object);
}

static void ss_document_class_init(SsDocumentClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    const char *const plain[] = {"leaving", "opened", "edited", "selected", "analysed", "saved"};
    for (size_t i = 0; i < G_N_ELEMENTS(plain); i++) {
        ss_signal_declare(class, plain[i], 0);
    }
    ss_signal_declare(class, "exported", 1);
    ss_signal_declare(class, "message", 1);
    ss_signal_declare(class, "failed", 2);
}

static void ss_document_init(SsDocument *self)
{
    for (int kind = 0; kind < SS_ACTIVITIES; kind++) {
        self->activities[kind] = g_object_new(SS_TYPE_ACTIVITY, NULL);
        SS_WATCH(self->activities[kind], "message", ss_document_tell, self);
        SS_WATCH(self->activities[kind], "failed", ss_document_report, self);
    }
}

SsDocument *ss_document_new(const SsResources *resources)
{
    SsDocument *self = g_object_new(SS_TYPE_DOCUMENT, NULL);
    self->resources = *resources;
    self->resources.keeps_samples = true;
    /* The last third is for finished frames. */
    self->resources.memory -= resources->memory / 3;
    return self;
}
