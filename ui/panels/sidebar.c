#include "ui/panels/sidebar.h"

#include "ui/controls.h"
#include "ui/model/edits.h"
#include "ui/panels/activity_bar.h"
#include "ui/panels/effect_card.h"
#include "ui/panels/job_panel.h"
#include "ui/panels/layer_panel.h"
#include "ui/panels/region_panel.h"
#include "ui/panels/scene_panel.h"

struct _SsSidebar {
    GtkBox parent;
    SsPreview *preview;
    AdwToastOverlay *toasts;
    GtkMenuButton *add;
    GtkBox *cards, *activities;
    SsRegionPanel *regions;
    SsScenePanel *scene;
};

G_DEFINE_FINAL_TYPE(SsSidebar, ss_sidebar, GTK_TYPE_BOX)

/* A card stays for as long as its place holds its kind of effect, so a slider survives its own drag. */
static void refresh(SsSidebar *self)
{
    SsDocument *document = ss_preview_document(self->preview);
    GtkWidget *card = gtk_widget_get_first_child(GTK_WIDGET(self->cards));
    int index = 0;
    for (; card && ss_document_effect(document, index) &&
           ss_effect_card_type(SS_EFFECT_CARD(card)) == ss_document_effect(document, index)->type;
         index++) {
        card = gtk_widget_get_next_sibling(card);
    }
    for (GtkWidget *next; card; card = next) {
        next = gtk_widget_get_next_sibling(card);
        gtk_box_remove(self->cards, card);
    }
    for (; ss_document_effect(document, index); index++) {
        gtk_box_append(self->cards, ss_effect_card_new(self->preview, index));
    }
    for (card = gtk_widget_get_first_child(GTK_WIDGET(self->cards)); card;
         card = gtk_widget_get_next_sibling(card)) {
        ss_effect_card_refresh(SS_EFFECT_CARD(card));
    }
}

static void add_effect(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *name)
{
    ss_edit_add_effect(ss_preview_document(SS_SIDEBAR(widget)->preview),
                       ss_effect_type_find(g_variant_get_string(name, NULL), NULL));
}

AdwToastOverlay *ss_sidebar_toasts(SsSidebar *self)
{
    return self->toasts;
}

void ss_sidebar_offer_effects(SsSidebar *self)
{
    gtk_menu_button_popup(self->add);
}

void ss_sidebar_bind(SsSidebar *self, SsOffers *offers)
{
    SsPreview *preview = ss_offers_preview(offers);
    SsDocument *document = ss_preview_document(preview);
    self->preview = preview;
    SS_WATCH(document, "opened", refresh, self);
    SS_WATCH(document, "edited", refresh, self);
    SS_WATCH(document, "selected", refresh, self);
    ss_region_panel_bind(self->regions, preview);
    gtk_box_insert_child_after(GTK_BOX(gtk_widget_get_parent(GTK_WIDGET(self->regions))),
                               ss_job_panel_new(document), GTK_WIDGET(self->regions));
    gtk_box_prepend(GTK_BOX(gtk_widget_get_parent(GTK_WIDGET(self->regions))), ss_layer_panel_new(offers));
    ss_scene_panel_bind(self->scene, document);
    for (SsActivityKind kind = 0; kind < SS_ACTIVITIES; kind++) {
        gtk_box_append(self->activities, ss_activity_bar_new(ss_document_activity(document, kind)));
    }
}

static void ss_sidebar_class_init(SsSidebarClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    g_type_ensure(SS_TYPE_REGION_PANEL);
    g_type_ensure(SS_TYPE_SCENE_PANEL);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/panels/sidebar.ui");
    gtk_widget_class_bind_template_child(widget, SsSidebar, toasts);
    gtk_widget_class_bind_template_child(widget, SsSidebar, add);
    gtk_widget_class_bind_template_child(widget, SsSidebar, cards);
    gtk_widget_class_bind_template_child(widget, SsSidebar, regions);
    gtk_widget_class_bind_template_child(widget, SsSidebar, scene);
    gtk_widget_class_bind_template_child(widget, SsSidebar, activities);
    gtk_widget_class_install_action(widget, "stack.add", "s", add_effect);
}

static void ss_sidebar_init(SsSidebar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GMenu) menu = g_menu_new();
    for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
        g_autofree char *action = g_strconcat("stack.add::", (*type)->name, NULL);
        g_menu_append(menu, _((*type)->label), action);
    }
    gtk_menu_button_set_menu_model(self->add, G_MENU_MODEL(menu));
}
