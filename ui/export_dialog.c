#include "ui/export_dialog.h"

#include "engine/export/export.h"
#include "engine/project/readiness.h"
#include "ui/controls.h"
#include "ui/model/edits.h"

#include <glib/gstdio.h>

/* With no extension it is a folder of images. */
static const struct {
    const char *title, *help, *extension, *codec;
} presets[] = {
    {N_("To _share"), N_("H.264 in MP4. Plays everywhere."), ".mp4", "h264"},
    {N_("To share, s_maller"), N_("HEVC in MP4. The one for HDR; slower to write."), ".mp4", "hevc"},
    {N_("To e_dit"), N_("ProRes in QuickTime. Large; for other editors."), ".mov", "prores"},
    {N_("_Lossless"), N_("FFV1 in Matroska. Every pixel exact."), ".mkv", "ffv1"},
    {N_("_Image sequence"), N_("A new folder of numbered images, without sound.")},
};

struct _SsExportDialog {
    AdwWindow parent;
    SsDocument *document;
    GtkListBox *presets;
    GtkCheckButton *whole, *part, *choices[G_N_ELEMENTS(presets)];
};

G_DEFINE_FINAL_TYPE(SsExportDialog, ss_export_dialog, ADW_TYPE_WINDOW)

typedef struct {
    SsDocument *document;
    SsScene *scene;
    SsProject *project;
    char *path;
    size_t preset;
} Export;

static void free_export(void *data)
{
    g_autofree Export *export = data;
    g_object_unref(export->document);
    ss_scene_unref(export->scene);
    ss_project_free(export->project);
    g_free(export->path);
}

static bool run(void *data, const SsJob *job, GError **error)
{
    const Export *export = data;
    if (presets[export->preset].extension) {
        /* The file dialog has asked about replacing. */
        return ss_export(export->scene, export->project,
                         &(SsExportSettings){export->path, presets[export->preset].codec, -1,
                                             g_file_test(export->path, G_FILE_TEST_EXISTS)},
                         job, error);
    }
    if (g_mkdir(export->path, 0777) != 0) {
        return errno == EEXIST
                   ? ss_fail(error, _("“%s” already exists; give the folder a new name."), export->path)
                   : ss_output_fail(error, export->path, errno);
    }
    g_autofree char *pattern = g_build_filename(
        export->path, ss_scene_info(export->scene)->colour.floating ? "%05d.exr" : "%05d.png", NULL);
    const bool is_done =
        ss_export(export->scene, export->project, &(SsExportSettings){pattern, NULL, -1}, job, error);
    g_rmdir(export->path); /* if nothing was written */
    return is_done;
}

static void announce(void *data)
{
    ss_document_announce_export(((Export *)data)->document, ((Export *)data)->path);
}

static size_t chosen_preset(SsExportDialog *self)
{
    size_t preset = G_N_ELEMENTS(presets) - 1;
    while (preset > 0 && !gtk_check_button_get_active(self->choices[preset])) {
        preset--;
    }
    return preset;
}

static void start(void *owner, const char *path)
{
    static const SsActivityType type = {N_("Exporting"), N_("Export Failed"), run, NULL,
                                        announce,        free_export};
    SsExportDialog *self = owner;
    Export export = {g_object_ref(self->document), ss_scene_ref(ss_document_scene(self->document)),
                     ss_project_copy(ss_document_project(self->document)), g_strdup(path),
                     chosen_preset(self)};
    if (gtk_check_button_get_active(self->whole)) {
        export.project->first = 0;
        export.project->last = -1;
    }
    ss_activity_start(ss_document_activity(self->document, SS_ACTIVITY_EXPORT), &type,
                      g_memdup2(&export, sizeof export));
    gtk_window_close(GTK_WINDOW(self));
}

static void choose_name(SsExportDialog *self)
{
    const SsProject *project = ss_document_project(self->document);
    const char *extension = presets[chosen_preset(self)].extension;
    g_autofree char *stem = ss_project_stem(project);
    g_autofree char *name = g_strdup_printf(_("%s-export%s"), stem, extension ? extension : "");
    g_autofree char *folder = g_path_get_dirname(project->path ? project->path : project->source);
    ss_ask_to_save(self, (SsFileQuestion){_("Export To"), _("_Export"), name, folder}, extension, start);
}

void ss_export_dialog_show(GtkWindow *parent, SsDocument *document)
{
    g_autoptr(GError) error = NULL;
    if (!ss_project_check(ss_document_project(document), ss_document_scene(document), &error)) {
        ss_document_report(document, _("Not Ready to Export"), error->message);
        return;
    }
    SsExportDialog *self = g_object_new(SS_TYPE_EXPORT_DIALOG, "transient-for", parent, NULL);
    const SsClipInfo *info = ss_scene_info(ss_document_scene(document));
    const SsWindow range = ss_document_range(document);
    const bool has_range = range.last - range.first + 1 < info->frames;
    g_autofree char *whole = g_strdup_printf(
        ngettext("_Whole clip, %d frame", "_Whole clip, %d frames", (gulong)info->frames), info->frames);
    g_autofree char *part = g_strdup_printf(_("In to _out, %d–%d"), range.first, range.last);
    self->document = document;
    gtk_check_button_set_label(self->whole, whole);
    gtk_check_button_set_label(self->part, part);
    gtk_widget_set_sensitive(GTK_WIDGET(self->part), has_range);
    gtk_check_button_set_active(has_range ? self->part : self->whole, TRUE);
    gtk_check_button_set_active(self->choices[info->colour.bits > 8], TRUE);
    gtk_window_present(GTK_WINDOW(self));
    gtk_widget_grab_focus(gtk_window_get_default_widget(GTK_WINDOW(self)));
}

static void ss_export_dialog_class_init(SsExportDialogClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/export_dialog.ui");
    gtk_widget_class_bind_template_child(widget, SsExportDialog, presets);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, whole);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, part);
    gtk_widget_class_bind_template_callback(widget, choose_name);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void ss_export_dialog_init(SsExportDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (size_t i = 0; i < G_N_ELEMENTS(presets); i++) {
        self->choices[i] = g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, "group",
                                        i ? self->choices[0] : NULL, NULL);
        GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title", _(presets[i].title),
                                      "subtitle", _(presets[i].help), "use-underline", TRUE,
                                      "activatable-widget", self->choices[i], NULL);
        ss_widget_set_name(self->choices[i], _(presets[i].help));
        adw_action_row_add_prefix(ADW_ACTION_ROW(row), GTK_WIDGET(self->choices[i]));
        gtk_list_box_append(self->presets, row);
    }
}
