/* The actions "view.*". Their states are the viewer's settings. */
#include "ui/model/edits.h"
#include "ui/viewer/navigation.h"
#include "ui/viewer/viewer_private.h"

bool ss_viewer_flag(SsViewer *self, const char *action)
{
    g_autoptr(GVariant) state = g_action_group_get_action_state(self->actions, action);
    return g_variant_get_boolean(state);
}

static void apply_states(SsViewer *self)
{
    g_autoptr(GVariant) layout = g_action_group_get_action_state(self->actions, "layout");
    g_autoptr(GVariant) name = g_action_group_get_action_state(self->actions, "tool");
    self->layout = CLAMP(g_variant_get_int32(layout), 0, SS_LAYOUT_ALL);
    for (const SsTool *const *tool = ss_tools; *tool; tool++) {
        if (*tool != self->pointer.tool && g_str_equal((*tool)->name, g_variant_get_string(name, NULL))) {
            self->pointer.tool = *tool;
            ss_viewer_let_go(self);
        }
    }
    ss_preview_set_layers(self->preview, self->layout != SS_VIEW_VIDEO,
                          ss_viewer_flag(self, "before") || ss_viewer_flag(self, "wipe"));
    ss_inspector_set_on(self->pointer.inspector, self->pointer.tool == &ss_tool_samples);
    ss_viewer_refresh(self);
}

static void change_state(GSimpleAction *action, GVariant *state, void *self)
{
    g_simple_action_set_state(action, state);
    apply_states(self);
}

static void zoom_by(SsViewer *self, float factor, bool to_actual)
{
    if (ss_viewer_has_clip(self)) {
        const SsPane pane =
            ss_viewer_pane(self, self->layout == SS_VIEW_CLOUD && !to_actual ? SS_VIEW_CLOUD : SS_VIEW_VIDEO);
        ss_navigate_by_zoom(
            &self->drawing, &pane, to_actual ? 1 / ss_pane_magnification(&pane) : factor,
            (SsPoint){(pane.area.left + pane.area.right) / 2, (pane.area.top + pane.area.bottom) / 2});
        ss_viewer_refresh(self);
    }
}

static void zoom(GSimpleAction *action G_GNUC_UNUSED, GVariant *steps, void *self)
{
    zoom_by(self, powf(2, (float)g_variant_get_int32(steps) / 2), false);
}

static void show_actual(GSimpleAction *action G_GNUC_UNUSED, GVariant *none G_GNUC_UNUSED, void *self)
{
    zoom_by(self, 1, true);
}

static void start_over(SsViewer *self)
{
    self->drawing = (SsDrawing){.orbit = SS_ORBIT_START};
    ss_viewer_let_go(self);
    ss_viewer_refresh(self);
}

static void fit(GSimpleAction *action G_GNUC_UNUSED, GVariant *none G_GNUC_UNUSED, void *self)
{
    start_over(self);
}

static void deselect(GSimpleAction *action G_GNUC_UNUSED, GVariant *none G_GNUC_UNUSED, void *user)
{
    SsViewer *self = user;
    SsDocument *document = ss_preview_document(self->preview);
    const SsSelection selection = ss_document_selection(document);
    if (self->pointer.marks->len == 0 && self->grab == SS_GRAB_NONE) {
        ss_document_select(document, selection.region >= 0 ? selection.effect : -1, -1);
    }
    ss_viewer_let_go(self);
}

static void delete_selection(GSimpleAction *action G_GNUC_UNUSED, GVariant *none G_GNUC_UNUSED, void *user)
{
    SsViewer *self = user;
    SsDocument *document = ss_preview_document(self->preview);
    if (ss_document_selected_region(document)) {
        ss_edit_delete_region(document, ss_document_selection(document).region);
    } else {
        ss_edit_delete_focus_point(document, ss_preview_playhead(self->preview));
    }
}

/* Choosing an effect brings up the tool that sets it up. */
static void suit_tool(SsViewer *self)
{
    const SsEffect *effect = ss_document_selected_effect(ss_preview_document(self->preview));
    const SsTool *tool = self->pointer.tool;
    if (!effect || self->pointer.busy || tool == &ss_tool_samples) {
        return;
    }
    const bool has_region = ss_document_selected_region(ss_preview_document(self->preview)) != NULL;
    tool = tool == &ss_tool_pin || tool == &ss_tool_paint ? &ss_tool_select : tool;
    if (effect->type->corners && !has_region) {
        tool = &ss_tool_pin;
    } else if (ss_effect_find_role(effect->type, SS_ROLE_STROKES) >= 0 && !has_region) {
        tool = &ss_tool_paint;
    } else if (effect->type->regions == SS_REGIONS_HIDDEN &&
               (tool == &ss_tool_remove || tool == &ss_tool_focus || effect->regions->len == 0)) {
        tool = &ss_tool_subject;
    } else if (effect->type->lens &&
               (tool == &ss_tool_remove || (tool == &ss_tool_select && effect->regions->len == 0))) {
        tool = &ss_tool_focus;
    } else if (ss_effect_needs_regions(effect->type) &&
               (tool == &ss_tool_focus || (tool == &ss_tool_select && effect->regions->len == 0))) {
        tool = &ss_tool_remove;
    }
    if (tool != self->pointer.tool) {
        g_action_group_change_action_state(self->actions, "tool", g_variant_new_string(tool->name));
    }
}

#define VIEW_TYPE "(iddddddddd)"

char *ss_viewer_describe_view(SsViewer *self)
{
    const SsZoom zoom = self->drawing.zoom;
    const SsOrbit orbit = self->drawing.orbit;
    g_autoptr(GVariant) view = g_variant_ref_sink(
        g_variant_new(VIEW_TYPE, self->layout, (double)zoom.scale, (double)zoom.across, (double)zoom.down,
                      (double)orbit.yaw, (double)orbit.pitch, (double)orbit.zoom, (double)orbit.centre[0],
                      (double)orbit.centre[1], (double)orbit.centre[2]));
    return g_variant_print(view, FALSE);
}

void ss_viewer_restore_view(SsViewer *self, const char *text)
{
    g_autoptr(GVariant) view = g_variant_parse(G_VARIANT_TYPE(VIEW_TYPE), text, NULL, NULL, NULL);
    SsDrawing *drawing = &self->drawing;
    float *const numbers[] = {
        &drawing->zoom.scale,      &drawing->zoom.across,     &drawing->zoom.down,
        &drawing->orbit.yaw,       &drawing->orbit.pitch,     &drawing->orbit.zoom,
        &drawing->orbit.centre[0], &drawing->orbit.centre[1], &drawing->orbit.centre[2]};
    if (!view) {
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        double number = 0;
        g_variant_get_child(view, i + 1, "d", &number);
        *numbers[i] = (float)fmin(fmax(number, -1000), 1000);
    }
    g_autoptr(GVariant) layout = g_variant_get_child_value(view, 0);
    g_action_group_activate_action(self->actions, "layout", layout);
}

void ss_viewer_add_actions(SsViewer *self)
{
    static const GActionEntry entries[] = {
        {"layout", NULL, "i", "0", change_state},
        {"tool", NULL, "s", "'remove'", change_state},
        {"before", NULL, NULL, "false", change_state},
        {"wipe", NULL, NULL, "false", change_state},
        {"sharp", NULL, NULL, "false", change_state},
        {"confidence", NULL, NULL, "false", change_state},
        {"whole-scene", NULL, NULL, "false", change_state},
        {"zoom", zoom, "i"},
        {"fit", fit},
        {"actual", show_actual},
        {"deselect", deselect},
        {"delete", delete_selection},
    };
    self->actions = G_ACTION_GROUP(g_simple_action_group_new());
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries), self);
    gtk_widget_insert_action_group(GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(self))), "view", self->actions);
    SS_WATCH(ss_preview_document(self->preview), "opened", start_over, self);
    SS_WATCH(ss_preview_document(self->preview), "selected", suit_tool, self);
}
