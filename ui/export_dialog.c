#include "ui/export_dialog.h"

#include "engine/export/passes.h"
#include "engine/project/preset.h"
#include "engine/project/readiness.h"
#include "ui/controls.h"
#include "ui/model/edits.h"
#include "ui/model/exports.h"

#define ORDER_KEY "ss-export-order"
#define FOLDER_KEY "ss-export-folder"

struct _SsExportDialog {
    AdwWindow parent;
    SsDocument *document;
    GtkListBox *kinds;
    GtkCheckButton *whole, *part, *others, *numbers, *choices[SS_EXPORT_KINDS];
    GtkCheckButton *hardware, *mattes, *depth, *plate;
    GtkDropDown *size, *aim;
    GtkWidget *amount, *rate;
    SsSize picture; /* as the stack renders it */
};

G_DEFINE_FINAL_TYPE(SsExportDialog, ss_export_dialog, ADW_TYPE_WINDOW)

/* What was chosen. The editor's window keeps it while the file dialog is open. */
typedef struct {
    SsDocument *document;
    SsExportChoice choice;
} Order;

static void export_this(void *window, const char *path)
{
    const Order *order = g_object_get_data(window, ORDER_KEY);
    g_object_set_data_full(window, FOLDER_KEY, g_path_get_dirname(path), g_free);
    ss_document_export(order->document, order->choice, path);
}

static void export_other(void *window, const char *clip)
{
    const Order *order = g_object_get_data(window, ORDER_KEY);
    ss_document_export_other(order->document, order->choice, clip);
}

enum { BY_QUALITY, BY_FILE_SIZE, BY_BIT_RATE };

static const SsExportKind *chosen_kind(const SsExportDialog *self)
{
    int kind = SS_EXPORT_KINDS - 1;
    while (kind > 0 && !gtk_check_button_get_active(self->choices[kind])) {
        kind--;
    }
    return &ss_export_kinds[kind];
}

static void show_what_applies(SsExportDialog *self)
{
    gtk_widget_set_sensitive(self->rate, chosen_kind(self)->purpose == SS_PURPOSE_SHARE);
    gtk_widget_set_sensitive(self->amount, gtk_drop_down_get_selected(self->aim) != BY_QUALITY);
}

/* A size names the shorter side, so that it suits an upright picture too. */
static SsDelivery chosen_delivery(const SsExportDialog *self)
{
    static const int sides[] = {0, 2160, 1080, 720, 480};
    const int side = sides[gtk_drop_down_get_selected(self->size)];
    SsDelivery delivery = {.size = self->picture.width < self->picture.height ? (SsSize){side, 0}
                                                                              : (SsSize){0, side}};
    if (chosen_kind(self)->purpose == SS_PURPOSE_SHARE) {
        gtk_spin_button_update(GTK_SPIN_BUTTON(self->amount));
        const double millions = 1e6 * gtk_spin_button_get_value(GTK_SPIN_BUTTON(self->amount));
        const guint aim = gtk_drop_down_get_selected(self->aim);
        delivery.file_size = aim == BY_FILE_SIZE ? (size_t)millions : 0;
        delivery.bit_rate = aim == BY_BIT_RATE ? llround(fmin(millions, 2e9)) : 0;
        delivery.wants_hardware = gtk_check_button_get_active(self->hardware);
    }
    return delivery;
}

/* This dialog closes first. If the file dialog's parent went with it, a window manager would give the
 * keyboard to no window at all. */
static void choose_name(SsExportDialog *self)
{
    const unsigned passes = (unsigned)gtk_check_button_get_active(self->mattes) << SS_PASS_MATTE |
                            (unsigned)gtk_check_button_get_active(self->depth) << SS_PASS_DEPTH |
                            (unsigned)gtk_check_button_get_active(self->plate) << SS_PASS_PLATE;
    const Order order = {self->document,
                         {chosen_kind(self), gtk_check_button_get_active(self->whole),
                          gtk_check_button_get_active(self->numbers), chosen_delivery(self), passes}};
    const SsProject *project = ss_document_project(self->document);
    const bool is_for_others = gtk_check_button_get_active(self->others);
    GtkWindow *window = gtk_window_get_transient_for(GTK_WINDOW(self));
    g_autofree char *name = ss_export_name(project, order.choice);
    g_autofree char *folder = g_path_get_dirname(project->path ? project->path : project->source);
    g_object_set_data_full(G_OBJECT(window), ORDER_KEY, g_memdup2(&order, sizeof order), g_free);
    gtk_window_close(GTK_WINDOW(self));
    if (is_for_others) {
        ss_ask_for_file(
            window, (SsFileQuestion){_("Choose the Clips"), _("_Export"), NULL, folder, .wants_many = true},
            export_other);
    } else {
        const char *last = g_object_get_data(G_OBJECT(window), FOLDER_KEY);
        ss_ask_to_save(window, (SsFileQuestion){_("Export To"), _("_Export"), name, last ? last : folder},
                       order.choice.kind->extension, export_this);
    }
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
    g_autoptr(SsProject) other = ss_project_for_another_clip(ss_document_project(document), "");
    g_autoptr(SsStage) stage =
        ss_stage_new(ss_document_scene(document), ss_document_project(document)->effects, (SsDraft){0});
    self->document = document;
    self->picture = stage->output.size;
    gtk_check_button_set_label(self->whole, whole);
    gtk_check_button_set_label(self->part, part);
    gtk_widget_set_sensitive(GTK_WIDGET(self->part), has_range);
    gtk_widget_set_sensitive(GTK_WIDGET(self->others), other->effects->len > 0);
    gtk_widget_set_visible(GTK_WIDGET(self->numbers), !info->video_path);
    gtk_check_button_set_active(has_range ? self->part : self->whole, TRUE);
    gtk_check_button_set_active(self->choices[info->colour.bits > 8], TRUE);
    gtk_window_present(GTK_WINDOW(self));
    gtk_widget_grab_focus(gtk_window_get_default_widget(GTK_WINDOW(self)));
}

static void ss_export_dialog_class_init(SsExportDialogClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/export_dialog.ui");
    gtk_widget_class_bind_template_child(widget, SsExportDialog, kinds);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, whole);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, part);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, others);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, numbers);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, hardware);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, mattes);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, depth);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, plate);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, size);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, aim);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, amount);
    gtk_widget_class_bind_template_child(widget, SsExportDialog, rate);
    gtk_widget_class_bind_template_callback(widget, choose_name);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void ss_export_dialog_init(SsExportDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_swapped(self->aim, "notify::selected", G_CALLBACK(show_what_applies), self);
    for (int i = 0; i < SS_EXPORT_KINDS; i++) {
        const SsExportKind *kind = &ss_export_kinds[i];
        self->choices[i] = g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, "group",
                                        i ? self->choices[0] : NULL, NULL);
        GtkWidget *row =
            g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title", _(kind->title), "subtitle",
                         _(kind->help), "use-underline", TRUE, "activatable-widget", self->choices[i], NULL);
        ss_widget_set_name(self->choices[i], _(kind->help));
        adw_action_row_add_prefix(ADW_ACTION_ROW(row), GTK_WIDGET(self->choices[i]));
        gtk_list_box_append(self->kinds, row);
        g_signal_connect_swapped(self->choices[i], "toggled", G_CALLBACK(show_what_applies), self);
        if (!kind->extension) {
            g_object_bind_property(self->choices[i], "active", self->numbers, "sensitive",
                                   G_BINDING_SYNC_CREATE);
        }
    }
}
