#include "ui/timeline/curve_panel.h"

#include "ui/controls.h"
#include "ui/timeline/curve_view.h"

#define LEAST_SHUTTER_REACH 30

static const struct {
    const char *label, *curve;
} presets[] = {
    {N_("Box"), "-10:1,10:1"},
    {N_("Decay"), "-24:0,-16:0.11,-8:0.44,0:1"},
    {N_("Impulses"), "-24:1,-23:0,-17:0,-16:1,-15:0,-9:0,-8:1,-7:0,-1:0,0:1"},
};

struct _SsCurvePanel {
    GtkBox parent;
    SsPreview *preview;
    SsDocument *document;
    GtkWidget *side, *shutter_controls, *draw, *easing;
    GtkDropDown *list;
    SsCurveView *view;
    GtkAdjustment *stretch;
    GArray *params; /* int: those in the list */
    const SsEffectType *type;
    bool is_refreshing;
};

G_DEFINE_FINAL_TYPE(SsCurvePanel, ss_curve_panel, GTK_TYPE_BOX)

static int chosen_param(SsCurvePanel *self)
{
    return g_array_index(self->params, int,
                         MIN(gtk_drop_down_get_selected(self->list), self->params->len - 1));
}

static bool is_shutter(const SsEffect *effect, int param)
{
    return effect->type->params[param].role == SS_ROLE_SHUTTER_CURVE;
}

static bool is_relative(const SsEffect *effect)
{
    return ss_effect_value(effect, ss_effect_find_role(effect->type, SS_ROLE_SHUTTER_TIME), 0) == 0;
}

/* A parameter that has just got keyframes comes to the front. */
static void list_params(SsCurvePanel *self, const SsEffect *effect)
{
    g_autoptr(GArray) old = g_array_copy(self->params);
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    guint newest = GTK_INVALID_LIST_POSITION;
    g_array_set_size(self->params, 0);
    for (int param = 0; effect && param < effect->type->param_count; param++) {
        if (effect->values[param].keys || is_shutter(effect, param)) {
            const guint place = self->params->len;
            newest =
                MIN(newest, place >= old->len || g_array_index(old, int, place) != param ? place : newest);
            g_array_append_val(self->params, param);
            gtk_string_list_append(labels, is_shutter(effect, param) ? _("Shutter")
                                                                     : _(effect->type->params[param].label));
        }
    }
    if (effect &&
        (effect->type != self->type || old->len != self->params->len || newest < self->params->len)) {
        gtk_drop_down_set_model(self->list, G_LIST_MODEL(labels));
        gtk_drop_down_set_selected(self->list, newest < self->params->len ? newest : 0);
    }
    self->type = effect ? effect->type : NULL;
}

static void show_curve(SsCurvePanel *self, const SsEffect *effect, int index)
{
    const SsParam *param = &effect->type->params[index];
    const bool shutter = is_shutter(effect, index);
    g_autoptr(GArray) keys =
        shutter ? ss_keys_parse(effect->values[index].text, -SS_MOST_FRAMES, SS_EASING_LINEAR)
                : g_array_ref(effect->values[index].keys);
    SsCurveSetting setting = {0,
                              ss_scene_info(ss_document_scene(self->document))->frames - 1,
                              0,
                              1,
                              0,
                              1,
                              ss_preview_playhead(self->preview),
                              SS_EASING_LINEAR,
                              shutter,
                              shutter && gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->draw)),
                              gtk_adjustment_get_value(self->stretch),
                              gtk_adjustment_get_page_size(self->stretch)};
    if (!shutter) {
        double most = fabs(param->initial);
        for (guint i = 0; i < keys->len; i++) {
            most = fmax(most, fabs(g_array_index(keys, SsKey, i).value));
        }
        setting.low = setting.least = param->min;
        setting.most = param->max;
        setting.high = most > 0 && param->min >= 0 ? fmin(1.5 * most, param->max) : param->max;
        setting.usual = SS_EASING_SMOOTH;
    } else if (is_relative(effect)) {
        const int reach =
            MAX(-g_array_index(keys, SsKey, 0).frame, g_array_index(keys, SsKey, keys->len - 1).frame);
        setting.last = (reach / LEAST_SHUTTER_REACH + 1) * LEAST_SHUTTER_REACH;
        setting.first = -setting.last;
        setting.playhead = 0;
        setting.left = setting.first;
        setting.shown = 2 * setting.last + 1;
    }
    ss_curve_view_show(self->view, keys, setting);
    gtk_widget_set_visible(self->shutter_controls, shutter);
    gtk_widget_set_visible(self->easing, !shutter);
    gtk_drop_down_set_selected(GTK_DROP_DOWN(self->easing), ss_curve_view_chosen(self->view)->easing);
}

static void refresh(SsCurvePanel *self)
{
    if (self->is_refreshing || !ss_document_scene(self->document)) {
        return;
    }
    const SsEffect *effect = ss_document_selected_effect(self->document);
    self->is_refreshing = true;
    list_params(self, effect);
    gtk_widget_set_visible(GTK_WIDGET(self), self->params->len > 0);
    if (self->params->len > 0) {
        show_curve(self, effect, chosen_param(self));
    }
    self->is_refreshing = false;
}

/* A shutter that never opens is refused, and the last good one stays. */
static void set_keys(SsCurvePanel *self, const GArray *keys)
{
    SsEffect *effect = ss_document_selected_effect(self->document);
    if (!effect || self->params->len == 0) {
        return;
    }
    const int param = chosen_param(self);
    g_autofree char *text =
        ss_keys_format(keys, is_shutter(effect, param) ? SS_EASING_LINEAR : SS_EASING_SMOOTH);
    if (ss_effect_set(effect, effect->type->params[param].name, text, NULL) && is_shutter(effect, param)) {
        ss_effect_reset(effect, ss_effect_find_role(effect->type, SS_ROLE_SHUTTER_PRESET));
    }
    ss_document_edited(self->document);
}

static void take_keys(SsCurvePanel *self)
{
    set_keys(self, ss_curve_view_keys(self->view));
}

static void take_easing(SsCurvePanel *self)
{
    if (!self->is_refreshing) {
        ss_curve_view_chosen(self->view)->easing =
            (SsEasing)gtk_drop_down_get_selected(GTK_DROP_DOWN(self->easing));
        take_keys(self);
    }
}

static void use_preset(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *index)
{
    SsCurvePanel *self = SS_CURVE_PANEL(widget);
    g_autoptr(GArray) keys =
        ss_keys_parse(presets[g_variant_get_int32(index)].curve, -SS_MOST_FRAMES, SS_EASING_LINEAR);
    for (guint i = 0; i < keys->len && !is_relative(ss_document_selected_effect(self->document)); i++) {
        g_array_index(keys, SsKey, i).frame += ss_preview_playhead(self->preview);
    }
    set_keys(self, keys);
}

void ss_curve_panel_bind(SsCurvePanel *self, SsPreview *preview, GtkWidget *side, GtkAdjustment *stretch)
{
    self->stretch = stretch;
    self->preview = preview;
    self->document = ss_preview_document(preview);
    g_autoptr(GtkSizeGroup) widths = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    gtk_size_group_add_widget(widths, side);
    gtk_size_group_add_widget(widths, self->side);
    SS_WATCH(preview, "changed", refresh, self);
    SS_WATCH(stretch, "changed", refresh, self);
    SS_WATCH(stretch, "value-changed", refresh, self);
    SS_WATCH(self->list, "notify::selected", refresh, self);
    SS_WATCH(self->draw, "toggled", refresh, self);
    SS_WATCH(self->view, "chosen", refresh, self);
    SS_WATCH(self->view, "edited", take_keys, self);
    SS_WATCH(self->easing, "notify::selected", take_easing, self);
}

static void finalize(GObject *object)
{
    g_array_unref(SS_CURVE_PANEL(object)->params);
    G_OBJECT_CLASS(ss_curve_panel_parent_class)->finalize(object);
}

static void ss_curve_panel_class_init(SsCurvePanelClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_type_ensure(SS_TYPE_CURVE_VIEW);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/timeline/curve_panel.ui");
    gtk_widget_class_bind_template_child(widget, SsCurvePanel, side);
    gtk_widget_class_bind_template_child(widget, SsCurvePanel, list);
    gtk_widget_class_bind_template_child(widget, SsCurvePanel, shutter_controls);
    gtk_widget_class_bind_template_child(widget, SsCurvePanel, draw);
    gtk_widget_class_bind_template_child(widget, SsCurvePanel, view);
    gtk_widget_class_install_action(widget, "curve.preset", "i", use_preset);
}

static void ss_curve_panel_init(SsCurvePanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->params = g_array_new(FALSE, FALSE, sizeof(int));
    self->easing = ss_choice_list_new(ss_easing_names, _("Easing"));
    gtk_widget_set_tooltip_text(self->easing, _("How the value goes from the chosen keyframe to the next"));
    gtk_box_append(GTK_BOX(self->side), self->easing);
    g_autoptr(GMenu) menu = g_menu_new();
    for (size_t i = 0; i < G_N_ELEMENTS(presets); i++) {
        g_autofree char *action = g_strdup_printf("curve.preset(%zu)", i);
        g_menu_append(menu, _(presets[i].label), action);
    }
    GtkWidget *button = g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("Presets"), "menu-model", menu,
                                     "direction", GTK_ARROW_UP, "focus-on-click", FALSE, NULL);
    ss_widget_set_name(button, _("Presets"));
    gtk_box_append(GTK_BOX(self->shutter_controls), button);
}
