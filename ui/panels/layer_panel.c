#include "ui/panels/layer_panel.h"

#include "engine/frames/crop.h"
#include "ui/controls.h"
#include "ui/model/task.h"

#define SUBJECT_KEY "ss-subject"
#define SIDE 40
#define HEIGHT 66

typedef struct {
    SsScene *scene;
    SsSubject *subject;
    int side;
    GBytes *pixels;
} Thumbnail;

static void free_thumbnail(void *data)
{
    g_autofree Thumbnail *thumbnail = data;
    g_clear_pointer(&thumbnail->pixels, g_bytes_unref);
    ss_subject_unref(thumbnail->subject);
    ss_scene_unref(thumbnail->scene);
}

/* A square from the top of its rectangle, where a head is. */
static void *crop(SsWork *work, int frame, void *user)
{
    const Thumbnail *thumbnail = user;
    const SsBounds box =
        ss_bounds_within(ss_hint_bounds(thumbnail->subject->hints), ss_work_picture_bounds(work));
    const float side = fmaxf(fminf(ss_bounds_width(box), ss_bounds_height(box)), 1);
    const float left = (box.left + box.right - side) / 2;
    g_autoptr(SsGrid) colours =
        ss_crop_footage(work, frame, (SsBounds){left, box.top, left + side, box.top + side},
                        (SsSize){thumbnail->side, thumbnail->side});
    const size_t count = 3 * (size_t)ss_grid_cells(colours);
    guint8 *bytes = g_malloc(count);
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (guint8)ss_clamp(ss_grid_layer(colours, (int)(i % 3))[i / 3], 0, 255);
    }
    return g_bytes_new_take(bytes, count);
}

static bool read_thumbnail(void *data, const SsJob *job, GError **error)
{
    Thumbnail *thumbnail = data;
    thumbnail->pixels = ss_scene_run(thumbnail->scene, job, crop, (GDestroyNotify)g_bytes_unref,
                                     thumbnail->subject->hints->frame, thumbnail, error);
    return thumbnail->pixels != NULL;
}

static void show_thumbnail(GObject *image, void *data, const GError *error)
{
    const Thumbnail *thumbnail = data;
    g_autoptr(GdkTexture) texture =
        error ? NULL
              : gdk_memory_texture_new(thumbnail->side, thumbnail->side, GDK_MEMORY_R8G8B8, thumbnail->pixels,
                                       3 * (gsize)thumbnail->side);
    gtk_image_set_from_paintable(GTK_IMAGE(image), GDK_PAINTABLE(texture));
}

static GtkWidget *chip_new(SsDocument *document, SsOffer offer, int scale)
{
    static const SsTaskType type = {read_thumbnail, show_thumbnail, NULL, NULL, free_thumbnail};
    const char *name = offer.name ? offer.name : _("Moving");
    GtkWidget *image = g_object_new(GTK_TYPE_IMAGE, "pixel-size", SIDE, "halign", GTK_ALIGN_CENTER,
                                    "overflow", GTK_OVERFLOW_HIDDEN, NULL);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    gtk_box_append(GTK_BOX(box), image);
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_LABEL, "label", name, "ellipsize", PANGO_ELLIPSIZE_END,
                                "max-width-chars", 9, "css-classes",
                                (const char *[]){"caption", offer.name ? NULL : "dim-label", NULL}, NULL));
    g_autoptr(GMenuModel) menu = ss_offer_menu_new(offer.subject);
    GtkWidget *chip = g_object_new(GTK_TYPE_MENU_BUTTON, "child", box, "menu-model", menu, "has-frame", FALSE,
                                   "focus-on-click", FALSE, "tooltip-text", name, NULL);
    ss_widget_set_name(chip, name);
    gtk_widget_add_css_class(chip, "layer-chip");
    const Thumbnail thumbnail = {ss_scene_ref(ss_document_scene(document)), ss_subject_parse(offer.subject),
                                 SIDE * scale};
    ss_task_start(&type, image, g_memdup2(&thumbnail, sizeof thumbnail));
    return chip;
}

static void refresh(GtkWidget *row, SsOffers *offers)
{
    const GArray *list = ss_offers_list(offers);
    GtkWidget *help = gtk_widget_get_first_child(row);
    GtkWidget *chip = gtk_widget_get_next_sibling(help);
    gtk_widget_set_visible(help, list->len == 0);
    for (guint i = 0; i < list->len || chip; i++) {
        const SsOffer offer = i < list->len ? g_array_index(list, SsOffer, i) : (SsOffer){0};
        g_autofree char *identity = offer.subject ? g_strconcat(offer.subject, " ", offer.name, NULL) : NULL;
        GtkWidget *next = chip ? gtk_widget_get_next_sibling(chip) : NULL;
        const bool stays = chip && g_strcmp0(identity, g_object_get_data(G_OBJECT(chip), SUBJECT_KEY)) == 0;
        if (identity && !stays) {
            GtkWidget *made = chip_new(ss_preview_document(ss_offers_preview(offers)), offer,
                                       gtk_widget_get_scale_factor(row));
            g_object_set_data_full(G_OBJECT(made), SUBJECT_KEY, g_steal_pointer(&identity), g_free);
            gtk_box_insert_child_after(GTK_BOX(row), made, chip ? chip : gtk_widget_get_last_child(row));
        }
        if (chip && !stays) {
            gtk_box_remove(GTK_BOX(row), chip);
        }
        chip = next;
    }
}

GtkWidget *ss_layer_panel_new(SsOffers *offers)
{
    GtkWidget *panel = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2);
    gtk_widget_add_css_class(panel, "side-section");
    gtk_box_append(GTK_BOX(panel),
                   g_object_new(GTK_TYPE_LABEL, "label", _("Layers"), "xalign", 0.0, "margin-top", 3,
                                "css-classes", (const char *[]){"heading", NULL}, NULL));
    gtk_box_append(GTK_BOX(row),
                   g_object_new(GTK_TYPE_LABEL, "label",
                                _("What moves shows here in a moment.\nA rectangle picks anything else."),
                                "xalign", 0.0, "css-classes", (const char *[]){"dim-label", "caption", NULL},
                                NULL));
    gtk_box_append(GTK_BOX(panel), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", row, "vscrollbar-policy",
                                                GTK_POLICY_EXTERNAL, "height-request", HEIGHT, NULL));
    SS_WATCH(offers, "changed", refresh, row);
    return panel;
}
