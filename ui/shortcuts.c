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
    {N_("Tools")},
    {N_("Select"), "v", "view.tool::select"},
    {N_("Remove an object"), "r", "view.tool::remove"},
    {N_("Focus"), "f", "view.tool::focus"},
    {N_("Brush"), "b", "view.tool::brush"},
    {N_("Eraser"), "e", "view.tool::eraser"},
    {N_("Polygon"), "p", "view.tool::polygon"},
    {N_("Rectangle"), "m", "view.tool::rectangle"},
    {N_("Ellipse"), "c", "view.tool::ellipse"},
    {N_("Samples"), "s", "view.tool::samples"},
    {N_("Add an effect"), "a", "win.add-effect"},
    {N_("Delete the mask, box or focus point"), "Delete", "view.delete"},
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

/* GTK fills this window from a description only. */
GtkWindow *ss_shortcuts_window_new(void)
{
    g_autoptr(GString) xml =
        g_string_new("<interface><object class='GtkShortcutsWindow' id='window'><child><object "
                     "class='GtkShortcutsSection'><property name='max-height'>13</property>");
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        if (!rows[i].title) {
            continue;
        }
        g_autofree char *part =
            rows[i].keys
                ? g_markup_printf_escaped(
                      "<child><object class='GtkShortcutsShortcut'><property "
                      "name='title'>%s</property><property name='accelerator'>%s</property></object></child>",
                      _(rows[i].title), rows[i].keys)
                : g_markup_printf_escaped(
                      "<child><object class='GtkShortcutsGroup'><property name='title'>%s</property>",
                      _(rows[i].title));
        g_string_append_printf(xml, "%s%s", i > 0 && !rows[i].keys ? "</object></child>" : "", part);
    }
    g_string_append(xml, "</object></child></object></child></object></interface>");
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(xml->str, -1);
    return GTK_WINDOW(gtk_builder_get_object(builder, "window"));
}
