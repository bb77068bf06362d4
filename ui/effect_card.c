#include "ui/effect_card.h"

#define PARAM_KEY "param"

struct _SsEffectCard {
    GtkBox parent;
    SsDocument *document;
    SsEffect *effect;
    GtkLabel *title;
    GtkSwitch *enabled;
    GtkBox *controls, *advanced;
};

G_DEFINE_FINAL_TYPE(SsEffectCard, ss_effect_card, GTK_TYPE_BOX)

static const SsParam *param_of(void *control)
{
    return g_object_get_data(control, PARAM_KEY);
}

static void set_number(SsEffectCard *self, void *control, double number)
{
    self->effect->values[param_of(control) - self->effect->type->params].number = number;
    ss_document_edited(self->document);
}

static void take_choice(GtkDropDown *list, GParamSpec *property G_GNUC_UNUSED, SsEffectCard *self)
{
    set_number(self, list, gtk_drop_down_get_selected(list));
}

static void take_number(GtkAdjustment *range, SsEffectCard *self)
{
    const double number = gtk_adjustment_get_value(range);
    set_number(self, range, param_of(range)->kind == SS_PARAM_WHOLE ? round(number) : number);
}

static void take_text(GtkEntry *entry, SsEffectCard *self)
{
    g_autoptr(GError) error = NULL;
    if (ss_effect_set(self->effect, param_of(entry)->name, gtk_editable_get_text(GTK_EDITABLE(entry)),
                      &error)) {
        ss_document_edited(self->document);
    } else {
        ss_document_tell(self->document, error->message);
    }
}

static void watch(void *control, const char *signal, GCallback handler, const SsParam *param,
                  SsEffectCard *self)
{
    g_object_set_data(control, PARAM_KEY, (void *)param);
    g_signal_connect_object(control, signal, handler, self, G_CONNECT_DEFAULT);
}

static GtkWidget *number_control(SsEffectCard *self, const SsParam *param, double number)
{
    const int digits = param->kind == SS_PARAM_WHOLE ? 0 : 2;
    const double step = digits ? pow(10, floor(log10(param->max - param->min)) - 1) : 1;
    GtkAdjustment *range = gtk_adjustment_new(number, param->min, param->max, MIN(step, 1), 5 * step, 0);
    watch(range, "value-changed", G_CALLBACK(take_number), param, self);
    if (param->advanced) {
        return gtk_spin_button_new(range, 1, (guint)digits);
    }
    GtkScale *slider = GTK_SCALE(gtk_scale_new(GTK_ORIENTATION_HORIZONTAL, range));
    gtk_scale_set_draw_value(slider, TRUE);
    gtk_scale_set_digits(slider, digits);
    gtk_scale_set_value_pos(slider, GTK_POS_RIGHT);
    return GTK_WIDGET(slider);
}

static GtkWidget *control_for(SsEffectCard *self, int index)
{
    const SsParam *param = &self->effect->type->params[index];
    const SsValue *value = &self->effect->values[index];
    if (param->kind == SS_PARAM_CHOICE) {
        GtkWidget *list = gtk_drop_down_new_from_strings(param->choices);
        gtk_drop_down_set_selected(GTK_DROP_DOWN(list), (guint)value->number);
        watch(list, "notify::selected", G_CALLBACK(take_choice), param, self);
        return list;
    }
    if (!value->keys && (param->kind == SS_PARAM_NUMBER || param->kind == SS_PARAM_WHOLE)) {
        return number_control(self, param, value->number);
    }
    g_autofree char *text = ss_effect_format(self->effect, index);
    GtkWidget *entry = gtk_entry_new();
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
    gtk_editable_set_width_chars(GTK_EDITABLE(entry), 8);
    watch(entry, "activate", G_CALLBACK(take_text), param, self);
    return entry;
}

static void add_row(SsEffectCard *self, int index)
{
    const SsParam *param = &self->effect->type->params[index];
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", _(param->label), "xalign", 0.0, "hexpand",
                                    param->advanced, "width-chars", 8, NULL);
    GtkWidget *control = control_for(self, index);
    g_autofree char *help = param->unit ? g_strdup_printf(_("%s In %s."), _(param->help), _(param->unit))
                                        : g_strdup(_(param->help));
    gtk_widget_set_tooltip_text(row, help);
    gtk_widget_set_hexpand(control, !param->advanced);
    gtk_accessible_update_property(GTK_ACCESSIBLE(control), GTK_ACCESSIBLE_PROPERTY_LABEL, _(param->label),
                                   -1);
    gtk_box_append(GTK_BOX(row), label);
    gtk_box_append(GTK_BOX(row), control);
    gtk_box_append(param->advanced ? self->advanced : self->controls, row);
}

static void switch_effect(SsEffectCard *self)
{
    self->effect->enabled = gtk_switch_get_active(self->enabled);
    ss_document_edited(self->document);
}

static void delete_effect(SsEffectCard *self)
{
    SsDocument *document = self->document;
    SsEffect *effect = self->effect;
    gtk_box_remove(GTK_BOX(gtk_widget_get_parent(GTK_WIDGET(self))), GTK_WIDGET(self));
    g_ptr_array_remove(ss_document_project(document)->effects, effect);
    ss_document_edited(document);
}

GtkWidget *ss_effect_card_new(SsDocument *document, SsEffect *effect)
{
    SsEffectCard *self = g_object_new(SS_TYPE_EFFECT_CARD, NULL);
    self->document = document;
    self->effect = effect;
    gtk_label_set_text(self->title, _(effect->type->label));
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->title), _(effect->type->help));
    gtk_switch_set_active(self->enabled, effect->enabled);
    g_signal_connect_swapped(self->enabled, "notify::active", G_CALLBACK(switch_effect), self);
    for (int i = 0; i < effect->type->param_count; i++) {
        add_row(self, i);
    }
    return GTK_WIDGET(self);
}

static void ss_effect_card_class_init(SsEffectCardClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/effect_card.ui");
    gtk_widget_class_bind_template_child(widget, SsEffectCard, title);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, enabled);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, controls);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, advanced);
    gtk_widget_class_bind_template_callback(widget, delete_effect);
}

static void ss_effect_card_init(SsEffectCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
