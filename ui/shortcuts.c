#include "ui/shortcuts.h"

#include <glib/gi18n.h>

/* A row with no keys starts a group; one with no action is handled by a widget; one with no title is not
 * listed. */
static const struct {
    const char *title, *keys, *action;
} rows[] = {
    {N_("Files")},
    {N_("Open"), "<Control>o", "file.open"},
    {N_("Save"), "<Control>s", "file.save"},
    {N_("Save as"), "<Control><Shift>s", "file.save-as"},
    {N_("Export"), "<Control>e", "win.export"},
    {N_("Undo"), "<Control>z", "win.undo"},
    {N_("Redo"), "<Control><Shift>z", "win.redo"},
    {NULL, "<Control>y", "win.redo"},
    {N_("These shortcuts"), "F1", "win.shortcuts"},
    {NULL, "<Control>question", "win.shortcuts"},
    {N_("Quit"), "<Control>q", "window.close"},
    {N_("Timeline")},
    {N_("Play or pause"), "space", "time.play"},
    {N_("Play backwards; again for faster"), "j", "time.shuttle(-1)"},
    {N_("Stop"), "k", "time.shuttle(0)"},
    {N_("Play; again for faster"), "l", "time.shuttle(1)"},
    {N_("Previous frame; ten with Shift"), "Left", "time.step(-1)"},
    {N_("Next frame; ten with Shift"), "Right", "time.step(1)"},
    {NULL, "<Shift>Left", "time.step(-10)"},
    {NULL, "<Shift>Right", "time.step(10)"},
    {N_("First frame"), "Home", "time.step(-1000000)"},
    {N_("Last frame"), "End", "time.step(1000000)"},
    {N_("Set the in point"), "i", "time.mark(-1)"},
    {N_("Set the out point"), "o", "time.mark(1)"},
    {N_("Clear both"), "x", "time.mark(0)"},
    {N_("Type a frame or a time"), "g", "time.type"},
    {N_("Previous keyframe or cut"), "comma", "time.jump(-1)"},
    {N_("Next keyframe or cut"), "period", "time.jump(1)"},
    {N_("Next frame in doubt; back with Shift"), "n", "time.doubt(1)"},
    {NULL, "<Shift>n", "time.doubt(-1)"},
    {N_("Zoom the timeline in"), "<Control>plus", "time.zoom(1)"},
    {NULL, "<Control>equal", "time.zoom(1)"},
    {N_("Zoom it out"), "<Control>minus", "time.zoom(-1)"},
    {N_("Mute"), "<Control>m", "time.mute"},
    {N_("The keyframe at the playhead")},
    {N_("Move it earlier"), "<Alt>Left", "time.nudge(-1)"},
    {N_("Move it later"), "<Alt>Right", "time.nudge(1)"},
    {N_("Copy it"), "<Control>c", "time.copy"},
    {N_("Paste it"), "<Control>v", "time.paste"},
    {N_("Delete it"), "BackSpace", "time.delete"},
    {N_("Tools")},
    {N_("Select"), "v", "view.tool::select"},
    {N_("Remove an object"), "r", "view.tool::remove"},
    {N_("Box in the scene"), "u", "view.tool::box"},
    {N_("Focus"), "f", "view.tool::focus"},
    {N_("Brush"), "b", "view.tool::brush"},
    {N_("Eraser"), "e", "view.tool::eraser"},
    {N_("Polygon"), "p", "view.tool::polygon"},
    {N_("Rectangle"), "m", "view.tool::rectangle"},
    {N_("Ellipse"), "c", "view.tool::ellipse"},
    {N_("Samples"), "s", "view.tool::samples"},
    {N_("Add an effect"), "a", "win.add-effect"},
    {N_("Delete the region or focus point"), "Delete", "view.delete"},
    {N_("Deselect"), "Escape", "view.deselect"},
    {N_("Views")},
    {N_("Video"), "1", "view.layout(0)"},
    {N_("Depth"), "2", "view.layout(1)"},
    {N_("3D"), "3", "view.layout(2)"},
    {N_("All"), "4", "view.layout(3)"},
    {N_("Without effects"), "backslash", "view.before"},
    {N_("Wipe between before and after"), "w", "view.wipe"},
    {N_("Zoom in"), "plus", "view.zoom(1)"},
    {NULL, "equal", "view.zoom(1)"},
    {N_("Zoom out"), "minus", "view.zoom(-1)"},
    {N_("Fit"), "0", "view.fit"},
    {N_("Actual pixels"), "z", "view.actual"},
    {N_("In the viewer, without a mouse")},
    {N_("Move a pointer; finely with Shift"), "<Control>Left <Control>Right"},
    {N_("Press or release its button"), "Return"},
    {N_("In a curve")},
    {N_("Choose a point"), "Page_Up Page_Down"},
    {N_("Move it"), "<Control>Left <Control>Up"},
    {N_("Add or delete a point"), "Insert Delete"},
};

void ss_shortcuts_install(GtkWidget *window)
{
    GtkEventController *keys = gtk_shortcut_controller_new();
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *name = NULL;
        g_autoptr(GVariant) target = NULL;
        if (rows[i].action && g_action_parse_detailed_name(rows[i].action, &name, &target, NULL)) {
            GtkShortcut *shortcut =
                gtk_shortcut_new(gtk_shortcut_trigger_parse_string(rows[i].keys), gtk_named_action_new(name));
            gtk_shortcut_set_arguments(shortcut, target);
            gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys), shortcut);
        }
    }
    gtk_widget_add_controller(window, keys);
}

void ss_shortcut_activate(GtkWidget *widget, guint key, GdkModifierType modifiers)
{
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        guint own_key;
        GdkModifierType own_modifiers;
        g_autofree char *name = NULL;
        g_autoptr(GVariant) target = NULL;
        if (rows[i].action && gtk_accelerator_parse(rows[i].keys, &own_key, &own_modifiers) &&
            own_key == gdk_keyval_to_lower(key) && own_modifiers == (modifiers & GDK_SHIFT_MASK) &&
            g_action_parse_detailed_name(rows[i].action, &name, &target, NULL)) {
            gtk_widget_activate_action_variant(widget, name, target);
        }
    }
}

char *ss_shortcut_label(const char *action)
{
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        guint key;
        GdkModifierType modifiers;
        if (g_strcmp0(rows[i].action, action) == 0 && gtk_accelerator_parse(rows[i].keys, &key, &modifiers)) {
            return gtk_accelerator_get_label(key, modifiers);
        }
    }
    return NULL;
}

static GtkWidget *keys_label_new(const char *keys)
{
    g_auto(GStrv) accelerators = g_strsplit(keys, " ", -1);
    g_autoptr(GString) text = g_string_new(NULL);
    for (char **accelerator = accelerators; *accelerator; accelerator++) {
        guint key = 0;
        GdkModifierType modifiers = 0;
        gtk_accelerator_parse(*accelerator, &key, &modifiers);
        g_autofree char *label = gtk_accelerator_get_label(key, modifiers);
        g_string_append_printf(text, text->len ? ", %s" : "%s", label);
    }
    return g_object_new(GTK_TYPE_LABEL, "label", text->str, "xalign", 1.0, "css-classes",
                        (const char *[]){"dim-label", NULL}, NULL);
}

/* GTK's own window for this prints warnings in 4.8, and is deprecated from 4.18. */
GtkWindow *ss_shortcuts_window_new(void)
{
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 18, "row-spacing", 4, "halign",
                                 GTK_ALIGN_CENTER, "margin-bottom", 18, NULL);
    for (int i = 0; i < (int)G_N_ELEMENTS(rows); i++) {
        if (rows[i].title) {
            gtk_grid_attach(grid,
                            g_object_new(GTK_TYPE_LABEL, "label", _(rows[i].title), "xalign", 0.0,
                                         "margin-top", rows[i].keys ? 0 : 14, "css-classes",
                                         (const char *[]){rows[i].keys ? NULL : "heading", NULL}, NULL),
                            0, i, 1, 1);
        }
        if (rows[i].title && rows[i].keys) {
            gtk_grid_attach(grid, keys_label_new(rows[i].keys), 1, i, 1, 1);
        }
    }
    GtkWindow *window =
        g_object_new(GTK_TYPE_WINDOW, "title", _("Keyboard Shortcuts"), "titlebar", gtk_header_bar_new(),
                     "default-width", 540, "default-height", 480, "child",
                     g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", grid, NULL), NULL);
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(keys),
        gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0), gtk_named_action_new("window.close")));
    gtk_widget_add_controller(GTK_WIDGET(window), keys);
    return window;
}
