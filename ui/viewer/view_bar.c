#include "ui/viewer/view_bar.h"

#include "ui/controls.h"

struct _SsViewBar {
    GtkBox parent;
    SsViewer *viewer;
    SsDocument *document;
    GtkLabel *hint, *status;
    GtkMenuButton *zoom;
    GtkWidget *brush, *sharp, *confidence, *whole_scene, *before, *wipe;
};

G_DEFINE_FINAL_TYPE(SsViewBar, ss_view_bar, GTK_TYPE_BOX)

void ss_tool_bar_fill(GtkBox *bar)
{
    for (const SsTool *const *tool = ss_tools; *tool; tool++) {
        g_autofree char *action = g_strconcat("view.tool::", (*tool)->name, NULL);
        if (*tool == &ss_tool_brush || *tool == &ss_tool_samples) {
            gtk_box_append(bar, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
        }
        if ((*tool)->icon) {
            gtk_box_append(
                bar, ss_icon_button_new(GTK_TYPE_TOGGLE_BUTTON, (*tool)->icon, _((*tool)->label), action));
        }
    }
}

static char *hint_for(SsViewBar *self)
{
    const SsPointer *pointer = ss_viewer_hand(self->viewer);
    const SsRegion *region = ss_document_selected_region(self->document);
    const bool paints = ss_tool_has_brush(pointer->tool);
    if (pointer->tool == &ss_tool_samples) {
        return ss_inspector_describe(pointer->inspector);
    }
    if (region && (region->kind == SS_REGION_BOX || region->kind == SS_REGION_RECT) && !paints &&
        pointer->tool != &ss_tool_focus) {
        return g_strdup(_(ss_box_handles.hint));
    }
    if (ss_viewer_orbits(self->viewer)) {
        return g_strdup(_("Drag to orbit, Shift-drag to pan, scroll to zoom"));
    }
    if (region && region->kind == SS_REGION_MOVERS && !paints) {
        return g_strdup(_("Drag a rectangle round anyone who should stay"));
    }
    if (region && region->kind != SS_REGION_MASK && region->kind != SS_REGION_DEPTH && !paints &&
        pointer->tool != &ss_tool_focus) {
        return g_strdup(_(region->subject ? ss_subject_outline_handles.hint : ss_shape_handles.hint));
    }
    return g_strdup(_(pointer->tool->hint));
}

static void refresh(SsViewBar *self)
{
    const SsEffect *effect = ss_document_selected_effect(self->document);
    const SsTool *tool = ss_viewer_hand(self->viewer)->tool;
    const float magnification = ss_viewer_magnification(self->viewer);
    SsPreview *preview = ss_offers_preview(ss_viewer_hand(self->viewer)->offers);
    const char *advice = ss_preview_advice(preview);
    g_autofree char *hint = advice ? g_utf8_make_valid(advice, -1) : hint_for(self);
    gtk_widget_set_css_classes(GTK_WIDGET(self->hint),
                               (const char *[]){advice ? "warning" : "dim-label", NULL});
    gtk_label_set_text(self->status, ss_preview_status(preview) ? ss_preview_status(preview) : "");
    g_autofree char *zoom = magnification > 0 ? g_strdup_printf(_("%.0f %%"), (double)(100 * magnification))
                                              : g_strdup(_("Zoom"));
    gtk_label_set_text(self->hint, hint);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->hint), hint);
    if (g_strcmp0(zoom, gtk_menu_button_get_label(self->zoom)) != 0) {
        gtk_menu_button_set_label(self->zoom, zoom);
    }
    gtk_widget_set_visible(self->brush, ss_tool_has_brush(tool));
    gtk_widget_set_visible(self->sharp, effect && effect->type->lens);
    gtk_widget_set_visible(self->confidence, ss_viewer_shows(self->viewer, SS_VIEW_DEPTH));
    gtk_widget_set_visible(self->whole_scene, ss_viewer_shows(self->viewer, SS_VIEW_CLOUD));
    gtk_widget_set_visible(self->before, ss_viewer_shows(self->viewer, SS_VIEW_VIDEO));
    gtk_widget_set_visible(self->wipe, ss_viewer_shows(self->viewer, SS_VIEW_VIDEO));
}

static void refresh_later(void *data)
{
    g_autoptr(SsViewBar) self = data;
    if (gtk_widget_get_mapped(GTK_WIDGET(self))) {
        refresh(self);
    }
}

/* The news of a new size comes while the window is drawn. */
static void note_resize(SsViewBar *self)
{
    g_idle_add_once(refresh_later, g_object_ref(self));
}

static void size_brush(SsViewBar *self, GtkRange *slider)
{
    ss_viewer_hand(self->viewer)->brush_radius = (float)gtk_range_get_value(slider);
}

void ss_view_bar_bind(SsViewBar *self, SsViewer *viewer, SsDocument *document)
{
    self->viewer = viewer;
    self->document = document;
    gtk_range_set_value(GTK_RANGE(self->brush), (double)ss_viewer_hand(viewer)->brush_radius);
    SS_WATCH(self->brush, "value-changed", size_brush, self);
    SS_WATCH(viewer, "changed", refresh, self);
    SS_WATCH(viewer, "resize", note_resize, self);
    SS_WATCH(ss_viewer_hand(viewer)->inspector, "changed", refresh, self);
}

static GtkWidget *add_switch(SsViewBar *self, const char *label, const char *help, const char *action)
{
    GtkWidget *button = ss_text_button_new(GTK_TYPE_TOGGLE_BUTTON, label, help, action);
    gtk_button_set_has_frame(GTK_BUTTON(button), FALSE);
    gtk_box_append(GTK_BOX(self), button);
    return button;
}

static void ss_view_bar_class_init(SsViewBarClass *class G_GNUC_UNUSED) {}

static void ss_view_bar_init(SsViewBar *self)
{
    self->hint = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", TRUE, "ellipsize",
                              PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->hint));
    self->status = g_object_new(GTK_TYPE_LABEL, "width-chars", 11, "css-classes",
                                (const char *[]){"accent", "caption", NULL}, NULL);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->status));
    self->brush = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, 2, 100, 2);
    g_object_set(self->brush, "width-request", 130, "tooltip-text", _("Brush size"), "focus-on-click", FALSE,
                 NULL);
    ss_widget_set_name(self->brush, _("Brush size"));
    gtk_box_append(GTK_BOX(self), self->brush);
    self->sharp = add_switch(self, _("Show Focus"), _("Tint what is sharp"), "view.sharp");
    self->confidence = add_switch(self, _("Confidence"), _("Show how sure the depth is"), "view.confidence");
    self->whole_scene =
        add_switch(self, _("Whole Scene"), _("Show points from all of the shot"), "view.whole-scene");
    self->before = add_switch(self, _("Before"), _("Show the frame without effects"), "view.before");
    self->wipe = add_switch(self, _("Wipe"), _("Compare before and after"), "view.wipe");
    g_autoptr(GMenu) menu = g_menu_new();
    g_menu_append(menu, _("Fit"), "view.fit");
    g_menu_append(menu, _("Actual Pixels"), "view.actual");
    g_menu_append(menu, _("Zoom In"), "view.zoom(1)");
    g_menu_append(menu, _("Zoom Out"), "view.zoom(-1)");
    self->zoom = g_object_new(GTK_TYPE_MENU_BUTTON, "menu-model", menu, "has-frame", FALSE, "direction",
                              GTK_ARROW_UP, "focus-on-click", FALSE, "label", _("Zoom"), NULL);
    ss_widget_set_name(self->zoom, _("Zoom"));
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->zoom));
}
