#include "ui/files.h"

#include "engine/base/pattern.h"
#include "engine/media/stills.h"
#include "engine/project/project_paths.h"
#include "ui/controls.h"
#include "ui/message_dialog.h"
#include "ui/model/loading.h"
#include "ui/model/recovery.h"
#include "ui/recent.h"

#define FILES_KEY "ss-files"

typedef void (*Sequel)(SsFiles *self);

struct _SsFiles {
    GObject parent;
    GtkWindow *window;
    SsDocument *document;
    SsRecovery *recovery;
    GMenu *menu;
    Sequel sequel;      /* what waits for the present questions */
    SsProject *waiting; /* to be opened */
    bool waiting_is_saved;
    SsProject *orphan;
    bool may_close;
};

G_DEFINE_FINAL_TYPE(SsFiles, ss_files, G_TYPE_OBJECT)

static SsFiles *files_of(void *window)
{
    return g_object_get_data(window, FILES_KEY);
}

static void ask(SsFiles *self, const char *heading, const char *text, const char *const *responses,
                void (*answer)(SsFiles *, const char *))
{
    SS_WATCH(ss_dialog_show(self->window, heading, text, responses), "response", answer, self);
}

static void go_on(SsFiles *self)
{
    const Sequel sequel = self->sequel;
    self->sequel = NULL;
    if (sequel) {
        sequel(self);
    }
}

static void save_to(void *window, const char *path)
{
    SsFiles *self = files_of(window);
    if (ss_document_save(self->document, path)) {
        go_on(self);
    }
}

static void save(SsFiles *self, bool asks)
{
    const SsProject *project = ss_document_project(self->document);
    if (project && project->path && !asks) {
        save_to(self->window, project->path);
    } else if (project) {
        g_autofree char *stem = ss_project_stem(project);
        g_autofree char *name = g_strconcat(stem, SS_PROJECT_EXTENSION, NULL);
        g_autofree char *folder = g_path_get_dirname(project->path ? project->path : project->source);
        ss_ask_to_save(self->window, (SsFileQuestion){_("Save the Project"), _("_Save"), name, folder},
                       SS_PROJECT_EXTENSION, save_to);
    }
}

static void take_saving_answer(SsFiles *self, const char *response)
{
    if (g_str_equal(response, "save")) {
        save(self, false);
    } else if (g_str_equal(response, "discard")) {
        go_on(self);
    }
}

static void after_saving(SsFiles *self, Sequel sequel)
{
    self->sequel = sequel;
    if (ss_document_is_saved(self->document)) {
        go_on(self);
    } else {
        ask(self, _("Save Changes?"), _("Your edits are lost unless you save them."),
            (const char *[]){"cancel", _("_Cancel"), "discard", _("_Discard"), "save", _("_Save"), NULL},
            take_saving_answer);
    }
}

static void open_waiting(SsFiles *self);

static void relink(void *window, const char *path)
{
    SsFiles *self = files_of(window);
    if (self->waiting) {
        g_free(self->waiting->source);
        self->waiting->source = g_strdup(path);
        self->waiting_is_saved = false;
        open_waiting(self);
    }
}

static void take_finding_answer(SsFiles *self, const char *response)
{
    g_autofree char *folder = g_path_get_dirname(self->waiting->path ? self->waiting->path : ".");
    if (!g_str_equal(response, "cancel")) {
        ss_ask_for_file(
            self->window,
            (SsFileQuestion){_("Find the Clip"), _("_Open"), NULL, folder, g_str_equal(response, "folder")},
            relink);
    }
}

static void open_waiting(SsFiles *self)
{
    if ((self->waiting->path || !self->waiting_is_saved) && ss_project_source_is_missing(self->waiting)) {
        g_autofree char *name = g_filename_display_name(self->waiting->source);
        g_autofree char *text =
            g_strdup_printf(_("It was at “%s”. Find it, and your edits come along."), name);
        ask(self, _("The Clip Has Moved"), text,
            (const char *[]){"cancel", _("_Cancel"), "folder", _("Find a F_older…"), "file", _("_Find…"),
                             NULL},
            take_finding_answer);
    } else {
        ss_document_open(self->document, g_steal_pointer(&self->waiting), self->waiting_is_saved);
    }
}

static void queue(SsFiles *self, SsProject *project, bool is_saved)
{
    /* A file dialog can only name one image of a sequence. */
    char *sequence = project && !project->path && is_saved && ss_is_image_name(project->source)
                         ? ss_pattern_of_sequence(project->source)
                         : NULL;
    if (sequence) {
        g_free(project->source);
        project->source = sequence;
    }
    g_clear_pointer(&self->waiting, ss_project_free);
    self->waiting = project;
    self->waiting_is_saved = is_saved;
}

void ss_files_open(SsFiles *self, const char *path)
{
    g_autoptr(GError) error = NULL;
    queue(self, ss_project_open(path, &error), true);
    if (error) {
        ss_document_report(self->document, _("Cannot Open This"), error->message);
    } else {
        after_saving(self, open_waiting);
    }
}

static void take_restoring_answer(SsFiles *self, const char *response)
{
    if (g_str_equal(response, "restore")) {
        ss_recovery_adopt_orphan(self->recovery);
        queue(self, g_steal_pointer(&self->orphan), false);
    } else if (g_str_equal(response, "discard")) {
        ss_recovery_discard_orphan(self->recovery);
    }
    if (self->waiting) {
        open_waiting(self);
    }
}

void ss_files_start(SsFiles *self, SsProject *project)
{
    queue(self, project, true);
    self->orphan = ss_recovery_find_orphan(self->recovery, project ? project->source : NULL);
    if (!self->orphan) {
        take_restoring_answer(self, "later");
        return;
    }
    g_autofree char *name =
        g_filename_display_basename(self->orphan->path ? self->orphan->path : self->orphan->source);
    g_autofree char *text =
        g_strdup_printf(_("Scenespace ended before your edits to “%s” were saved."), name);
    ask(self, _("Restore Your Edits?"), text,
        (const char *[]){"later", _("_Not Now"), "discard", _("_Discard"), "restore", _("_Restore"), NULL},
        take_restoring_answer);
}

static void close_now(void *data)
{
    g_autoptr(GtkWindow) window = data;
    gtk_window_close(window);
}

/* Later, because a dialog that is still answering must not lose its parent. */
static void close_window(SsFiles *self)
{
    self->may_close = true;
    g_idle_add_once(close_now, g_object_ref(self->window));
}

static void take_stopping_answer(SsFiles *self, const char *response)
{
    if (g_str_equal(response, "discard")) {
        after_saving(self, close_window);
    }
}

bool ss_files_may_close(SsFiles *self)
{
    const bool is_exporting = ss_document_is_busy(self->document, SS_ACTIVITY_EXPORT);
    if (self->may_close || (!is_exporting && ss_document_is_saved(self->document))) {
        ss_recovery_close(self->recovery, false);
        return true;
    }
    if (is_exporting) {
        ask(self, _("Stop the Export?"),
            _("An unfinished video is not kept, and those that wait are not made."),
            (const char *[]){"cancel", _("_Keep Exporting"), "discard", _("_Stop and Close"), NULL},
            take_stopping_answer);
    } else {
        after_saving(self, close_window);
    }
    return false;
}

void ss_files_abandon(SsFiles *self)
{
    ss_recovery_close(self->recovery, true);
    self->may_close = true;
}

static void open_chosen(void *window, const char *path)
{
    ss_files_open(files_of(window), path);
}

static void open_demo(SsFiles *self)
{
    ss_document_open_demo(self->document);
}

static void act(GSimpleAction *action, GVariant *target, void *user)
{
    SsFiles *self = user;
    const char *name = g_action_get_name(G_ACTION(action));
    self->sequel = NULL;
    if (g_str_has_prefix(name, "save")) {
        save(self, g_str_equal(name, "save-as"));
    } else if (g_str_equal(name, "demo")) {
        after_saving(self, open_demo);
    } else if (target) {
        ss_files_open(self, g_variant_get_bytestring(target));
    } else {
        ss_ask_for_file(self->window,
                        (SsFileQuestion){_("Open a Clip or a Project"), _("_Open"),
                                         .wants_folder = g_str_equal(name, "open-folder")},
                        open_chosen);
    }
}

static void remember(SsFiles *self)
{
    const SsProject *project = ss_document_project(self->document);
    ss_recent_add(project->path ? project->path : project->source);
}

GMenuModel *ss_files_open_menu(SsFiles *self)
{
    return G_MENU_MODEL(self->menu);
}

SsFiles *ss_files_new(GtkWindow *window, SsDocument *document)
{
    static const GActionEntry entries[] = {{"open", act}, {"open-folder", act}, {"open-path", act, "ay"},
                                           {"demo", act}, {"save", act},        {"save-as", act}};
    SsFiles *self = g_object_new(SS_TYPE_FILES, NULL);
    self->window = window;
    self->document = document;
    self->recovery = ss_recovery_new(document);
    g_object_set_data(G_OBJECT(window), FILES_KEY, self);
    g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(actions), entries, G_N_ELEMENTS(entries), self);
    gtk_widget_insert_action_group(GTK_WIDGET(window), "file", G_ACTION_GROUP(actions));
    SS_WATCH(document, "opened", remember, self);
    SS_WATCH(document, "saved", remember, self);
    return self;
}

static void finalize(GObject *object)
{
    SsFiles *self = SS_FILES(object);
    g_clear_pointer(&self->waiting, ss_project_free);
    g_clear_pointer(&self->orphan, ss_project_free);
    g_object_unref(self->recovery);
    g_object_unref(self->menu);
    G_OBJECT_CLASS(ss_files_parent_class)->finalize(object);
}

static void ss_files_class_init(SsFilesClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void ss_files_init(SsFiles *self)
{
    g_autoptr(GMenu) recent = ss_recent_menu_new("file.open-path");
    self->menu = g_menu_new();
    g_menu_append_section(self->menu, NULL, G_MENU_MODEL(recent));
    g_menu_append(self->menu, _("Open a _Folder of Images…"), "file.open-folder");
    g_menu_append(self->menu, _("Try the _Demo"), "file.demo");
}
