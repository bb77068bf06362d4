#include "ui/panels/param_row.h"

#include "engine/base/text.h"
#include "ui/controls.h"
#include "ui/model/edits.h"

struct _SsParamRow {
    GtkBox parent;
    SsPreview *preview;
    const SsEffectType *type;
    const SsParam *param;
    int effect, index;
    GtkWidget *list, *entry, *slider, *key, *reset, *swatch; /* each may be NULL */
    char *shown_text;
    bool is_refreshing;
};

G_DEFINE_FINAL_TYPE(SsParamRow, ss_param_row, GTK_TYPE_BOX)

/* NULL while the stack has changed under the row. */
static SsEffect *effect_of(SsParamRow *self)
{
    SsDocument *document = ss_preview_document(self->preview);
    SsEffect *effect = ss_document_scene(document) ? ss_document_effect(document, self->effect) : NULL;
    return effect && effect->type == self->type ? effect : NULL;
}

static double own_value(SsParamRow *self)
{
    return ss_effect_value(effect_of(self), self->index, ss_preview_playhead(self->preview));
}

/* A focus that is left to the points shows the distance that they give. */
static double effective_value(SsParamRow *self)
{
    const SsShownFrame *frame = ss_preview_frame(self->preview);
    const bool is_left =
        self->param->role == SS_ROLE_FOCUS && own_value(self) == 0 && frame && frame->guide.has_focus;
    return is_left ? (double)ss_depth_from_inverse(ss_focus_inverse_depth(&frame->guide.focus, 0, 0))
                   : own_value(self);
}

/* A slider runs from 0 to 1. A distance is even in inverse depth over the scene, and a wide range
 * gives its low end more room. */
static double convert(SsParamRow *self, double number, bool to_share)
{
    const SsParam *param = self->param;
    const SsSolve *solve = ss_document_cameras(ss_preview_document(self->preview));
    if (param->role == SS_ROLE_FOCUS) {
        const SsSolvedFrame *frame =
            solve ? &solve->frames[ss_preview_playhead(self->preview)] : &(SsSolvedFrame){0};
        const double near = 1.15 * (double)frame->nearest + 0.01;
        const double far = fmax(0.8 * (double)frame->farthest, 0.002);
        return to_share ? (near - 1 / fmax(number, 1e-3)) / (near - far) : 1 / (near - number * (near - far));
    }
    if (param->role == SS_ROLE_SPEED) {
        const double octaves = log2(param->max / param->min);
        return to_share ? log2(number / param->min) / octaves : param->min * exp2(number * octaves);
    }
    const double span = param->max - param->min;
    const double power = param->min >= 0 && span >= 20 ? 2 : 1;
    return to_share ? pow((number - param->min) / span, 1 / power) : param->min + span * pow(number, power);
}

/* A distance would overrule the points, and so end a pull between them. */
static bool is_pulled(SsParamRow *self)
{
    const SsEffect *effect = effect_of(self);
    SsPicks picks;
    ss_effect_picks(effect, &picks);
    return self->param->role == SS_ROLE_FOCUS && !effect->values[self->index].keys && own_value(self) == 0 &&
           picks.count > 1;
}

static void refresh_number(SsParamRow *self)
{
    const SsValue *value = &effect_of(self)->values[self->index];
    if (self->slider) {
        gtk_range_set_value(GTK_RANGE(self->slider), convert(self, effective_value(self), true));
        gtk_widget_set_sensitive(self->slider, !is_pulled(self));
        gtk_widget_set_tooltip_text(
            GTK_WIDGET(self), is_pulled(self) ? _("The focus points set this; move them instead") : NULL);
    }
    if (self->key) {
        ss_key_button_show(self->key, value->keys != NULL,
                           ss_keys_find(value->keys, ss_preview_playhead(self->preview)) >= 0);
    }
}

static void refresh(SsParamRow *self)
{
    const SsEffect *effect = effect_of(self);
    if (!effect || !gtk_widget_get_mapped(GTK_WIDGET(self))) {
        return;
    }
    const SsValue *value = &effect->values[self->index];
    self->is_refreshing = true;
    refresh_number(self);
    if (self->list) {
        gtk_drop_down_set_selected(GTK_DROP_DOWN(self->list), (guint)value->number);
    }
    const bool is_automatic = self->param->role == SS_ROLE_FOCUS && own_value(self) == 0;
    g_autofree char *text = value->text
                                ? g_strdup(value->text)
                                : (is_automatic ? g_strdup("") : g_strdup_printf("%.4g", own_value(self)));
    /* Only on a change, so that what is being typed stays. */
    if (self->entry && g_strcmp0(text, self->shown_text) != 0) {
        gtk_editable_set_text(GTK_EDITABLE(self->entry), text);
        g_free(self->shown_text);
        self->shown_text = g_steal_pointer(&text);
    }
    GdkRGBA colour;
    if (self->swatch && gdk_rgba_parse(&colour, value->text)) {
        gtk_color_chooser_set_rgba(GTK_COLOR_CHOOSER(self->swatch), &colour);
    }
    gtk_widget_set_sensitive(self->reset, value->keys || value->number != self->param->initial ||
                                              g_strcmp0(value->text, self->param->initial_text) != 0);
    self->is_refreshing = false;
}

static void set_number(SsParamRow *self, double number)
{
    if (effect_of(self) && !self->is_refreshing) {
        ss_effect_set_number(effect_of(self), self->index, ss_preview_playhead(self->preview), number);
        ss_document_edited(ss_preview_document(self->preview));
    }
}

static void take_choice(SsParamRow *self)
{
    set_number(self, gtk_drop_down_get_selected(GTK_DROP_DOWN(self->list)));
}

static gboolean take_slide(SsParamRow *self, GtkScrollType kind, double share)
{
    const double number = effect_of(self) ? convert(self, CLAMP(share, 0, 1), false) : 0;
    const double unit = number != 0 ? fmax(pow(10, floor(log10(fabs(number))) - 2), 0.01) : 1;
    const bool is_whole = self->param->kind == SS_PARAM_WHOLE;
    /* A key press moves a whole number by at least one. */
    const bool is_too_small =
        is_whole && kind != GTK_SCROLL_JUMP && effect_of(self) && fabs(number - own_value(self)) < 1;
    set_number(self, is_too_small ? own_value(self) + copysign(1, number - own_value(self))
                                  : round(number / unit) * unit);
    return TRUE;
}

static void take_text(SsParamRow *self)
{
    SsEffect *effect = effect_of(self);
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(self->entry))));
    if (!effect || g_strcmp0(text, self->shown_text) == 0) {
        return;
    }
    SsDocument *document = ss_preview_document(self->preview);
    g_autoptr(SsEffect) trial = ss_effect_copy(effect);
    g_autoptr(GError) error = NULL;
    const bool is_text = self->param->kind == SS_PARAM_TEXT;
    g_clear_pointer(&self->shown_text, g_free);
    const char *typed = is_text ? text : (*text ? g_strdelimit(text, ",", '.') : "0");
    if (!ss_effect_set(trial, self->param->name, typed, &error) ||
        (is_text && trial->type->check &&
         !trial->type->check(trial, ss_scene_info(ss_document_scene(document)), &error))) {
        ss_document_tell(document, error->message);
    } else if (is_text) {
        ss_effect_set(effect, self->param->name, typed, NULL);
        ss_document_edited(document);
    } else {
        set_number(self, ss_effect_value(trial, self->index, ss_preview_playhead(self->preview)));
    }
    refresh(self);
}

static void toggle_key(SsParamRow *self)
{
    SsValue *value = &effect_of(self)->values[self->index];
    const double number = effective_value(self);
    const int key = ss_keys_find(value->keys, ss_preview_playhead(self->preview));
    if (key < 0) {
        value->keys = value->keys ? value->keys : g_array_new(FALSE, FALSE, sizeof(SsKey));
        set_number(self, number);
        return;
    }
    g_array_remove_index(value->keys, (guint)key);
    if (value->keys->len == 0) {
        g_clear_pointer(&value->keys, g_array_unref);
        value->number = number;
    }
    ss_document_edited(ss_preview_document(self->preview));
}

static void reset(SsParamRow *self)
{
    ss_effect_reset(effect_of(self), self->index);
    ss_document_edited(ss_preview_document(self->preview));
}

static bool shows_a_frame(SsParamRow *self)
{
    return ss_effect_find_role(self->type, SS_ROLE_FILE_FRAME) >= 0;
}

static void take_colour(SsParamRow *self)
{
    GdkRGBA colour;
    gtk_color_chooser_get_rgba(GTK_COLOR_CHOOSER(self->swatch), &colour);
    g_autofree char *text = g_strdup_printf("#%02lx%02lx%02lx", lroundf(255 * colour.red),
                                            lroundf(255 * colour.green), lroundf(255 * colour.blue));
    gtk_editable_set_text(GTK_EDITABLE(self->entry), text);
    take_text(self);
}

static void use_file(void *owner, const char *path)
{
    SsParamRow *self = owner;
    SsEffect *effect = effect_of(self);
    SsDocument *document = ss_preview_document(self->preview);
    g_autoptr(GError) error = NULL;
    if (effect && ss_effect_set(effect, self->param->name, path, &error)) {
        if (shows_a_frame(self)) {
            ss_effect_set_number(effect, ss_effect_find_role(self->type, SS_ROLE_FILE_FRAME), 0,
                                 ss_preview_playhead(self->preview));
        }
        ss_document_edited(document);
    } else if (error) {
        ss_document_tell(document, error->message);
    }
}

static void try_another(SsParamRow *self)
{
    set_number(self, own_value(self) + 1);
}

static void choose_file(SsParamRow *self)
{
    ss_ask_for_file(
        self,
        (SsFileQuestion){shows_a_frame(self) ? _("Choose This Frame, Repainted") : _("Choose a File"),
                         _("_Use")},
        use_file);
}

static GtkWidget *make_entry(SsParamRow *self)
{
    const bool is_text = self->param->kind == SS_PARAM_TEXT;
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 5, "max-width-chars", is_text ? 12 : 5,
                                    "xalign", is_text ? 0.0 : 1.0, "placeholder-text",
                                    self->param->role == SS_ROLE_FOCUS ? _("auto") : NULL, NULL);
    GtkEventController *focus = gtk_event_controller_focus_new();
    ss_widget_set_name(entry, _(self->param->label));
    SS_WATCH(entry, "activate", take_text, self);
    SS_WATCH(focus, "leave", take_text, self);
    gtk_widget_add_controller(entry, focus);
    if (!is_text) {
        ss_entry_take_numbers(entry);
    }
    return entry;
}

static GtkWidget *add_button(SsParamRow *self, GtkBox *line, const char *icon, const char *format,
                             void (*handler)(SsParamRow *))
{
    g_autofree char *name = g_strdup_printf(format, _(self->param->label));
    GtkWidget *button = ss_icon_button_new(GTK_TYPE_BUTTON, icon, name, NULL);
    SS_WATCH(button, "clicked", handler, self);
    gtk_box_append(line, button);
    return button;
}

static void build(SsParamRow *self)
{
    const SsParam *param = self->param;
    GtkBox *line = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 4));
    GtkWidget *unit = g_object_new(GTK_TYPE_LABEL, "label", param->unit ? _(param->unit) : "", "xalign", 1.0,
                                   "hexpand", TRUE, "ellipsize", PANGO_ELLIPSIZE_END, "css-classes",
                                   (const char *[]){"dim-label", "caption", NULL}, NULL);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(line));
    gtk_box_append(line, gtk_label_new(_(param->label)));
    gtk_box_append(line, unit);
    if (param->kind == SS_PARAM_CHOICE) {
        self->list = ss_choice_list_new(param->choices, _(param->label));
        SS_WATCH(self->list, "notify::selected", take_choice, self);
    } else {
        self->entry = make_entry(self);
    }
    gtk_box_append(line, self->list ? self->list : self->entry);
    self->key = param->animatable ? add_button(self, line, "ss-key-symbolic",
                                               _("Add or remove a keyframe for %s"), toggle_key)
                                  : NULL;
    if (param->role == SS_ROLE_SEED) {
        add_button(self, line, "view-refresh-symbolic", _("Try another %s"), try_another);
    } else if (param->role == SS_ROLE_FILE) {
        add_button(self, line, "document-open-symbolic",
                   shows_a_frame(self) ? _("Choose a file for %s, which shows this frame")
                                       : _("Choose a file for %s"),
                   choose_file);
    } else if (param->role == SS_ROLE_COLOUR) {
        self->swatch = gtk_color_button_new();
        ss_widget_set_name(self->swatch, _(param->label));
        SS_WATCH(self->swatch, "color-set", take_colour, self);
        gtk_box_append(line, self->swatch);
    }
    self->reset = add_button(self, line, "edit-undo-symbolic", _("Reset %s"), reset);
    if (param->kind <= SS_PARAM_WHOLE && !param->advanced && param->role != SS_ROLE_SEED &&
        param->role != SS_ROLE_FILE_FRAME) {
        self->slider = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, 0, 1, 0.01);
        gtk_range_set_round_digits(GTK_RANGE(self->slider), -1);
        gtk_widget_set_focus_on_click(self->slider, FALSE);
        ss_widget_set_name(self->slider, _(param->label));
        SS_WATCH(self->slider, "change-value", take_slide, self);
        gtk_box_append(GTK_BOX(self), self->slider);
    }
    gtk_widget_set_tooltip_text(GTK_WIDGET(line), _(param->help));
}

GtkWidget *ss_param_row_new(SsPreview *preview, int effect, int param)
{
    SsParamRow *self = g_object_new(SS_TYPE_PARAM_ROW, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
    self->preview = preview;
    self->effect = effect;
    self->index = param;
    self->type = ss_document_effect(ss_preview_document(preview), effect)->type;
    self->param = &self->type->params[param];
    build(self);
    SS_WATCH(preview, "changed", refresh, self);
    g_signal_connect_after(self, "map", G_CALLBACK(refresh), NULL);
    return GTK_WIDGET(self);
}

static void finalize(GObject *object)
{
    g_free(SS_PARAM_ROW(object)->shown_text);
    G_OBJECT_CLASS(ss_param_row_parent_class)->finalize(object);
}

static void ss_param_row_class_init(SsParamRowClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void ss_param_row_init(SsParamRow *self G_GNUC_UNUSED) {}
