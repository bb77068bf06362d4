#include "ui/panels/region_panel.h"

#include "engine/project/named_layers.h"
#include "ui/controls.h"
#include "ui/model/edits.h"
#include "ui/viewer/tool.h"

struct _SsRegionPanel {
    GtkBox parent;
    SsPreview *preview;
    SsDocument *document;
    GtkMenuButton *add;
    GtkLabel *help;
    GtkBox *rows, *following, *tracking;
    GtkWidget *details, *carry, *key;
    GtkRange *feather, *grow;
    GtkCheckButton *invert, *keep;
    GtkEditable *text, *name;
    const char *shown_name;
    guint64 listed, shown_text; /* hashes of what the rows and the entry show */
    bool is_refreshing;
};

G_DEFINE_FINAL_TYPE(SsRegionPanel, ss_region_panel, GTK_TYPE_BOX)

static char *label_of(const SsRegion *region)
{
    static const char *const figures[] = {N_("Rectangle"), N_("Ellipse"), N_("Polygon"), N_("Painted mask")};
    if (region->kind == SS_REGION_MASK) {
        return g_filename_display_basename(region->text);
    }
    if (region->kind == SS_REGION_DEPTH) {
        return g_strdup_printf(_("Distances %s"), region->text);
    }
    const char *label = region->kind == SS_REGION_SHAPE
                            ? _(figures[region->shape->figure])
                            : (region->kind == SS_REGION_MOVERS ? _("Everything that moves") : _("Box"));
    return g_strdup_printf(region->is_kept ? _("Keep %s") : "%s",
                           region->subject ? ss_region_title(region) : label);
}

static GtkWidget *make_row(const char *text, int index, bool is_selected)
{
    g_autofree char *choose = g_strdup_printf("regions.choose(%d)", index);
    g_autofree char *delete = g_strdup_printf("regions.delete(%d)", index);
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2);
    GtkWidget *button =
        ss_text_button_new(GTK_TYPE_BUTTON, text, _("Show or hide its handles and settings"), choose);
    g_object_set(button, "hexpand", TRUE, "has-frame", is_selected, NULL);
    g_object_set(gtk_button_get_child(GTK_BUTTON(button)), "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                 "max-width-chars", 1, NULL);
    gtk_box_append(GTK_BOX(row), button);
    gtk_box_append(GTK_BOX(row), ss_icon_button_new(GTK_TYPE_BUTTON, "user-trash-symbolic",
                                                    _("Delete this region"), delete));
    return row;
}

static void refresh_rows(SsRegionPanel *self, const SsEffect *effect)
{
    const int selected = ss_document_selection(self->document).region;
    g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);
    guint64 hash = ss_hash_bytes(0, &selected, sizeof selected);
    for (guint i = 0; i < effect->regions->len; i++) {
        g_ptr_array_add(labels, label_of(g_ptr_array_index(effect->regions, i)));
        hash = ss_hash_text(hash, g_ptr_array_index(labels, i));
    }
    if (hash != self->listed) {
        ss_box_empty(self->rows);
        for (int i = 0; i < (int)labels->len; i++) {
            gtk_box_append(self->rows, make_row(g_ptr_array_index(labels, i), i, i == selected));
        }
    }
    self->listed = hash;
    static const char *const optional[SS_PARTS] = {
        N_("With none, the effect works on the whole picture."),
        N_("To keep a subject steady, add it here and choose that mode."),
        N_("With none, the frame follows the main mover."),
        N_("A layer here stays in front wherever its motion crosses another.")};
    const char *help = ss_effect_needs_regions(effect->type)
                           ? _("Drag a rectangle round it in the picture, whether it moves or not.")
                           : _(optional[effect->type->part]);
    gtk_label_set_text(self->help, help);
    gtk_widget_set_visible(GTK_WIDGET(self->help), labels->len == 0);
}

static void refresh_details(SsRegionPanel *self, const SsRegion *region)
{
    const SsShape *shape = region->kind == SS_REGION_SHAPE ? region->shape : NULL;
    gtk_range_set_value(self->feather, region->feather);
    gtk_range_set_value(self->grow, region->grow);
    gtk_check_button_set_active(self->invert, region->inverted);
    gtk_check_button_set_active(self->keep, region->is_kept);
    gtk_widget_set_visible(GTK_WIDGET(self->keep), region->kind != SS_REGION_MOVERS);
    gtk_widget_set_visible(GTK_WIDGET(self->name), region->name != NULL);
    if (region->name && region->name != self->shown_name) {
        gtk_editable_set_text(self->name, region->name);
    }
    self->shown_name = region->name;
    gtk_drop_down_set_selected(GTK_DROP_DOWN(self->carry), region->carry);
    gtk_widget_set_visible(GTK_WIDGET(self->following), shape != NULL);
    gtk_widget_set_sensitive(self->carry, shape && shape->frames->len == 1);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->following),
                                shape && shape->frames->len > 1
                                    ? _("To follow an object instead, delete all keyframes but one")
                                    : NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->tracking), shape && region->carry == SS_CARRY_NONE);
    gtk_widget_set_sensitive(GTK_WIDGET(self->tracking), ss_document_cameras(self->document) != NULL);
    gtk_editable_set_editable(self->text, region->kind != SS_REGION_MASK && region->kind != SS_REGION_MOVERS);
    if (shape) {
        ss_key_button_show(self->key, true,
                           ss_shape_find_key(shape, ss_preview_playhead(self->preview)) >= 0);
    }
    if (self->shown_text != ss_hash_text(0, region->text)) {
        g_autofree char *text = g_utf8_make_valid(region->text, -1);
        gtk_editable_set_text(self->text, text);
    }
    self->shown_text = ss_hash_text(0, region->text);
}

static void refresh(SsRegionPanel *self)
{
    const SsEffect *effect = ss_document_selected_effect(self->document);
    const SsRegion *region = ss_document_selected_region(self->document);
    self->is_refreshing = true;
    gtk_widget_set_visible(GTK_WIDGET(self), effect != NULL);
    gtk_widget_set_visible(self->details, region != NULL);
    if (effect) {
        refresh_rows(self, effect);
    }
    if (region) {
        refresh_details(self, region);
    }
    self->is_refreshing = false;
}

/* Only from the control that changed, since a project may hold more than a slider shows. */
static void take_settings(SsRegionPanel *self, void *control)
{
    SsRegion *region = self->is_refreshing ? NULL : ss_document_selected_region(self->document);
    if (region) {
        region->feather =
            control == self->feather ? round(gtk_range_get_value(self->feather)) : region->feather;
        region->grow = control == self->grow ? round(gtk_range_get_value(self->grow)) + 0.0 : region->grow;
        region->inverted = gtk_check_button_get_active(self->invert);
        region->is_kept = gtk_check_button_get_active(self->keep);
        ss_region_set(region, "carry", ss_carry_names[gtk_drop_down_get_selected(GTK_DROP_DOWN(self->carry))],
                      NULL);
        ss_document_edited(self->document);
    }
}

static void take_text(SsRegionPanel *self)
{
    SsRegion *region = ss_document_selected_region(self->document);
    const char *text = gtk_editable_get_text(self->text);
    g_autoptr(GError) error = NULL;
    g_autoptr(SsRegion) trial =
        region->kind == SS_REGION_MASK ? NULL : ss_region_new(region->kind, text, &error);
    if (trial && ss_region_check(trial, ss_scene_info(ss_document_scene(self->document)), &error)) {
        ss_region_redraw(region, region->kind, text, NULL);
        ss_document_edited(self->document);
    } else if (error) {
        ss_document_tell(self->document, error->message);
    }
}

static void take_name(SsRegionPanel *self)
{
    const SsRegion *region = ss_document_selected_region(self->document);
    g_autoptr(GError) error = NULL;
    if (ss_project_rename_layer(ss_document_project(self->document), region->name,
                                gtk_editable_get_text(self->name), &error)) {
        ss_document_edited(self->document);
    } else {
        ss_document_tell(self->document, error->message);
    }
}

static void toggle_key(SsRegionPanel *self)
{
    SsRegion *region = ss_document_selected_region(self->document);
    const int frame = ss_preview_playhead(self->preview);
    g_autoptr(SsShape) shape = ss_shape_copy(region->shape);
    g_autofree SsMark *marks = ss_shape_marks_at(shape, frame);
    if (ss_shape_find_key(shape, frame) < 0) {
        ss_shape_put_key(shape, frame, marks);
    } else if (shape->frames->len > 1) {
        ss_shape_remove_key(shape, (guint)ss_shape_find_key(shape, frame));
    }
    ss_region_set_shape(region, shape);
    ss_document_edited(self->document);
}

static void track_back(SsRegionPanel *self)
{
    ss_edit_track_shape(self->document, ss_preview_playhead(self->preview), -1);
}

static void track_forward(SsRegionPanel *self)
{
    ss_edit_track_shape(self->document, ss_preview_playhead(self->preview), 1);
}

static void act_on_row(GtkWidget *widget, const char *action, GVariant *target)
{
    SsDocument *document = SS_REGION_PANEL(widget)->document;
    const SsSelection selection = ss_document_selection(document);
    const int index = g_variant_get_int32(target);
    if (g_str_equal(action, "regions.delete")) {
        ss_edit_delete_region(document, index);
    } else {
        ss_document_select(document, selection.effect, index == selection.region ? -1 : index);
    }
}

static void draw_new(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *tool)
{
    SsDocument *document = SS_REGION_PANEL(widget)->document;
    ss_document_select(document, ss_document_selection(document).effect, -1);
    gtk_widget_activate_action_variant(widget, "view.tool", tool);
}

/* It starts as the background, and its text is edited from there. */
static void add_distances(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *none G_GNUC_UNUSED)
{
    SsRegionPanel *self = SS_REGION_PANEL(widget);
    const SsSolve *solve = ss_document_cameras(self->document);
    const SsSolvedFrame frame =
        solve ? solve->frames[ss_preview_playhead(self->preview)] : (SsSolvedFrame){.nearest = 1};
    g_autoptr(GString) text = g_string_new(NULL);
    ss_append_numbers(
        text,
        (float[]){fminf(ss_depth_from_inverse((frame.nearest + frame.farthest) / 2), SS_FAR / 2), SS_FAR}, 2,
        2);
    ss_edit_add_region(self->document, ss_region_new(SS_REGION_DEPTH, text->str, NULL));
}

static void use_files(void *self, const char *path)
{
    ss_edit_add_mask_files(SS_REGION_PANEL(self)->document, path);
}

static void ask_for_files(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *wants_folder)
{
    ss_ask_for_file(
        widget,
        (SsFileQuestion){_("Choose a Mask"), _("_Add"), .wants_folder = g_variant_get_boolean(wants_folder)},
        use_files);
}

void ss_region_panel_bind(SsRegionPanel *self, SsPreview *preview)
{
    self->preview = preview;
    self->document = ss_preview_document(preview);
    SS_WATCH(preview, "changed", refresh, self);
}

static void ss_region_panel_class_init(SsRegionPanelClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/panels/region_panel.ui");
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, add);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, help);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, rows);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, details);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, following);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, tracking);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, feather);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, grow);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, invert);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, keep);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, name);
    gtk_widget_class_bind_template_child(widget, SsRegionPanel, text);
    gtk_widget_class_bind_template_callback(widget, take_name);
    gtk_widget_class_bind_template_callback(widget, take_settings);
    gtk_widget_class_bind_template_callback(widget, take_text);
    gtk_widget_class_bind_template_callback(widget, track_back);
    gtk_widget_class_bind_template_callback(widget, track_forward);
    gtk_widget_class_install_action(widget, "regions.choose", "i", act_on_row);
    gtk_widget_class_install_action(widget, "regions.delete", "i", act_on_row);
    gtk_widget_class_install_action(widget, "regions.draw", "s", draw_new);
    gtk_widget_class_install_action(widget, "regions.distances", NULL, add_distances);
    gtk_widget_class_install_action(widget, "regions.files", "b", ask_for_files);
}

static void ss_region_panel_init(SsRegionPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->carry = ss_choice_list_new(
        (const char *[]){N_("Its keyframes"), N_("A still object"), N_("A moving object"), NULL},
        _("Follows"));
    self->key = ss_icon_button_new(GTK_TYPE_BUTTON, "ss-key-symbolic",
                                   _("Add or remove a keyframe for the mask"), NULL);
    gtk_box_append(self->following, self->carry);
    gtk_box_append(self->tracking, self->key);
    SS_WATCH(self->carry, "notify::selected", take_settings, self);
    SS_WATCH(self->key, "clicked", toggle_key, self);
    g_autoptr(GMenu) menu = g_menu_new();
    const SsTool *const tools[] = {&ss_tool_subject, &ss_tool_box,       &ss_tool_brush,
                                   &ss_tool_polygon, &ss_tool_rectangle, &ss_tool_ellipse};
    for (size_t i = 0; i < G_N_ELEMENTS(tools); i++) {
        g_autofree char *action = g_strconcat("regions.draw::", tools[i]->name, NULL);
        g_menu_append(menu, _(tools[i]->label), action);
    }
    g_menu_append(menu, _("A range of distances"), "regions.distances");
    g_menu_append(menu, _("From an image or a video…"), "regions.files(false)");
    g_menu_append(menu, _("From a folder of images…"), "regions.files(true)");
    gtk_menu_button_set_menu_model(self->add, G_MENU_MODEL(menu));
}
