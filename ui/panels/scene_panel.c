#include "ui/panels/scene_panel.h"

#include "ui/model/loading.h"

struct _SsScenePanel {
    GtkBox parent;
    SsDocument *document;
    GtkLabel *summary;
    GtkButton *analyse;
    const SsSolve *described;
};

G_DEFINE_FINAL_TYPE(SsScenePanel, ss_scene_panel, GTK_TYPE_BOX)

static bool masks_have_changed(SsScenePanel *self)
{
    g_autoptr(GPtrArray) removed = ss_project_removed_regions(ss_document_project(self->document));
    return ss_regions_hash(removed, 0) !=
           ss_regions_hash(ss_scene_distrusted(ss_document_scene(self->document)), 0);
}

static void refresh(SsScenePanel *self)
{
    const SsSolve *solve = ss_document_cameras(self->document);
    const bool is_busy = ss_document_is_busy(self->document, SS_ACTIVITY_ANALYSIS);
    if (!solve || solve != self->described) {
        g_autofree char *summary =
            solve ? ss_solve_summarise(solve)
                  : g_strdup(is_busy ? _("Tracking the camera…")
                                     : _("Effects, depth and 3D need the camera to be tracked."));
        gtk_label_set_text(self->summary, summary);
    }
    self->described = solve;
    gtk_widget_set_visible(GTK_WIDGET(self->analyse), !is_busy && (!solve || masks_have_changed(self)));
    gtk_button_set_label(self->analyse, solve ? _("Analyse Without What Is Masked") : _("Analyse"));
    gtk_widget_set_tooltip_text(
        GTK_WIDGET(self->analyse),
        solve ? _("Helps if something large that you remove has misled the tracking or the depth") : NULL);
}

static void analyse(SsScenePanel *self)
{
    if (ss_document_cameras(self->document)) {
        ss_document_analyse_again(self->document, &ss_document_project(self->document)->analysis);
    } else {
        ss_document_analyse(self->document);
    }
}

void ss_scene_panel_bind(SsScenePanel *self, SsDocument *document)
{
    self->document = document;
    SS_WATCH(document, "edited", refresh, self);
    SS_WATCH(ss_document_activity(document, SS_ACTIVITY_ANALYSIS), "changed", refresh, self);
}

static void ss_scene_panel_class_init(SsScenePanelClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/panels/scene_panel.ui");
    gtk_widget_class_bind_template_child(widget, SsScenePanel, summary);
    gtk_widget_class_bind_template_child(widget, SsScenePanel, analyse);
    gtk_widget_class_bind_template_callback(widget, analyse);
}

static void ss_scene_panel_init(SsScenePanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
