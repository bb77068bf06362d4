#include "ui/sidebar.h"

#include "ui/effect_card.h"

struct _SsSidebar {
    GtkBox parent;
    SsDocument *document;
    GtkMenuButton *add;
    GtkBox *cards;
    GtkLabel *summary;
    GtkWidget *analyse, *busy;
    GtkProgressBar *progress;
};

G_DEFINE_FINAL_TYPE(SsSidebar, ss_sidebar, GTK_TYPE_BOX)

static void show_stack(SsSidebar *self)
{
    for (GtkWidget *card; (card = gtk_widget_get_first_child(GTK_WIDGET(self->cards)));) {
        gtk_box_remove(self->cards, card);
    }
    const GPtrArray *effects = ss_document_project(self->document)->effects;
    for (guint i = 0; i < effects->len; i++) {
        gtk_box_append(self->cards, ss_effect_card_new(self->document, g_ptr_array_index(effects, i)));
    }
}

static void show_scene(SsSidebar *self)
{
    SsScene *scene = ss_document_scene(self->document);
    const SsSolve *solve = scene ? ss_scene_cameras(scene) : NULL;
    const SsProgress *progress = ss_document_progress(self->document);
    const bool is_busy = progress->activity != SS_ACTIVITY_NONE;
    g_autofree char *summary =
        solve ? ss_solve_summarise(solve)
              : g_strdup(is_busy ? _("Tracking the camera…")
                                 : _("Effects, depth and 3D need the camera to be tracked."));
    gtk_label_set_text(self->summary, summary);
    gtk_widget_set_visible(self->analyse, !solve && !is_busy);
    gtk_widget_set_visible(self->busy, is_busy);
    gtk_progress_bar_set_text(self->progress, progress->text);
    gtk_progress_bar_set_fraction(self->progress, progress->fraction);
}

static void analyse(SsSidebar *self)
{
    ss_document_analyse(self->document);
}
static void cancel(SsSidebar *self)
{
    ss_document_cancel(self->document);
}

static void add_effect(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *name)
{
    SsSidebar *self = SS_SIDEBAR(widget);
    GPtrArray *effects = ss_document_project(self->document)->effects;
    const SsEffectType *type = ss_effect_type_find(g_variant_get_string(name, NULL), NULL);
    if (type && effects->len < SS_MOST_EFFECTS) {
        g_ptr_array_add(effects, ss_effect_new(type));
        show_stack(self);
        ss_document_edited(self->document);
    }
}

void ss_sidebar_bind(SsSidebar *self, SsDocument *document)
{
    self->document = document;
    g_signal_connect_object(document, "opened", G_CALLBACK(show_stack), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "busy", G_CALLBACK(show_scene), self, G_CONNECT_SWAPPED);
}

static void ss_sidebar_class_init(SsSidebarClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/sidebar.ui");
    gtk_widget_class_bind_template_child(widget, SsSidebar, add);
    gtk_widget_class_bind_template_child(widget, SsSidebar, cards);
    gtk_widget_class_bind_template_child(widget, SsSidebar, summary);
    gtk_widget_class_bind_template_child(widget, SsSidebar, analyse);
    gtk_widget_class_bind_template_child(widget, SsSidebar, busy);
    gtk_widget_class_bind_template_child(widget, SsSidebar, progress);
    gtk_widget_class_bind_template_callback(widget, analyse);
    gtk_widget_class_bind_template_callback(widget, cancel);
    gtk_widget_class_install_action(widget, "stack.add", "s", add_effect);
}

static void ss_sidebar_init(SsSidebar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GMenu) menu = g_menu_new();
    for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
        g_autofree char *action = g_strconcat("stack.add::", (*type)->name, NULL);
        /* The window cannot draw regions; effects that need them come with a project. */
        if (!(*type)->needs_regions) {
            g_menu_append(menu, _((*type)->label), action);
        }
    }
    gtk_menu_button_set_menu_model(self->add, G_MENU_MODEL(menu));
}
