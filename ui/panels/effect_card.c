#include "ui/panels/effect_card.h"

#include "ui/controls.h"
#include "ui/model/edits.h"
#include "ui/panels/param_row.h"

struct _SsEffectCard {
    GtkBox parent;
    SsPreview *preview;
    SsDocument *document;
    const SsEffectType *type;
    int index;
    GtkLabel *title, *help;
    GtkSwitch *enabled;
    GtkBox *buttons, *controls, *advanced;
    GtkWidget *choose, *body, *up, *down, *expander;
    bool has_controls;
};

G_DEFINE_FINAL_TYPE(SsEffectCard, ss_effect_card, GTK_TYPE_BOX)

static bool is_selected(SsEffectCard *self)
{
    return ss_document_selection(self->document).effect == self->index;
}

static void toggle_selection(SsEffectCard *self)
{
    ss_document_select(self->document, is_selected(self) ? -1 : self->index, -1);
}

static void switch_effect(SsEffectCard *self)
{
    SsEffect *effect = ss_document_effect(self->document, self->index);
    if (effect->enabled != (bool)gtk_switch_get_active(self->enabled)) {
        effect->enabled = !effect->enabled;
        ss_document_edited(self->document);
    }
}

static void move_up(SsEffectCard *self)
{
    ss_edit_move_effect(self->document, self->index, self->index - 1);
}

static void move_down(SsEffectCard *self)
{
    ss_edit_move_effect(self->document, self->index, self->index + 1);
}

static void delete_effect(SsEffectCard *self)
{
    ss_edit_delete_effect(self->document, self->index);
}

void ss_effect_card_refresh(SsEffectCard *self)
{
    /* The controls are made when they are first seen. */
    const bool needs_controls = is_selected(self) && !self->has_controls;
    self->has_controls |= needs_controls;
    for (int i = 0; needs_controls && i < self->type->param_count; i++) {
        gtk_box_append(self->type->params[i].advanced ? self->advanced : self->controls,
                       ss_param_row_new(self->preview, self->index, i));
    }
    gtk_widget_set_visible(self->expander, gtk_widget_get_first_child(GTK_WIDGET(self->advanced)) != NULL);
    gtk_switch_set_active(self->enabled, ss_document_effect(self->document, self->index)->enabled);
    gtk_widget_set_visible(self->body, is_selected(self));
    gtk_widget_set_visible(GTK_WIDGET(self->buttons), is_selected(self));
    gtk_widget_set_sensitive(self->up, self->index > 0);
    gtk_widget_set_sensitive(self->down, ss_document_effect(self->document, self->index + 1) != NULL);
    (is_selected(self) ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self),
                                                                                 "selected");
}

const SsEffectType *ss_effect_card_type(SsEffectCard *self)
{
    return self->type;
}

static GtkWidget *add_button(SsEffectCard *self, const char *icon, const char *name,
                             void (*handler)(SsEffectCard *))
{
    GtkWidget *button = ss_icon_button_new(GTK_TYPE_BUTTON, icon, name, NULL);
    SS_WATCH(button, "clicked", handler, self);
    gtk_box_append(self->buttons, button);
    return button;
}

GtkWidget *ss_effect_card_new(SsPreview *preview, int index)
{
    SsEffectCard *self = g_object_new(SS_TYPE_EFFECT_CARD, NULL);
    self->preview = preview;
    self->document = ss_preview_document(preview);
    self->index = index;
    self->type = ss_document_effect(self->document, index)->type;
    gtk_label_set_text(self->title, _(self->type->label));
    gtk_label_set_text(self->help, _(self->type->help));
    ss_widget_set_name(self->choose, _(self->type->label));
    ss_widget_set_name(self->enabled, _(self->type->label));
    self->up = add_button(self, "go-up-symbolic", _("Apply it earlier"), move_up);
    self->down = add_button(self, "go-down-symbolic", _("Apply it later"), move_down);
    add_button(self, "user-trash-symbolic", _("Delete this effect"), delete_effect);
    return GTK_WIDGET(self);
}

static void ss_effect_card_class_init(SsEffectCardClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/panels/effect_card.ui");
    gtk_widget_class_bind_template_child(widget, SsEffectCard, choose);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, title);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, help);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, enabled);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, buttons);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, body);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, controls);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, advanced);
    gtk_widget_class_bind_template_child(widget, SsEffectCard, expander);
    gtk_widget_class_bind_template_callback(widget, toggle_selection);
    gtk_widget_class_bind_template_callback(widget, switch_effect);
}

static void ss_effect_card_init(SsEffectCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
