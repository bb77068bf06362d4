#include "ui/recent.h"

#include "engine/base/pattern.h"
#include "engine/project/project.h"
#include "ui/controls.h"

#define APPLICATION "Scenespace"
#define ACTION_KEY "action"
#define MOST_LISTED 8

void ss_recent_add(const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *uri = g_file_get_uri(file);
    g_autofree char *type = ss_has_extension(path, SS_PROJECT_EXTENSION)
                                ? g_strdup("application/x-scenespace")
                                : g_content_type_guess(path, NULL, 0, NULL);
    gtk_recent_manager_add_full(
        gtk_recent_manager_get_default(), uri,
        &(GtkRecentData){.mime_type = type, .app_name = APPLICATION, .app_exec = "scenespace %f"});
}

static int compare_age(const void *a, const void *b)
{
    return g_date_time_compare(gtk_recent_info_get_modified((GtkRecentInfo *)b),
                               gtk_recent_info_get_modified((GtkRecentInfo *)a));
}

static void fill(GMenu *menu, GtkRecentManager *manager)
{
    GList *items = g_list_sort(gtk_recent_manager_get_items(manager), compare_age);
    g_menu_remove_all(menu);
    for (const GList *item = items; item && g_menu_model_get_n_items(G_MENU_MODEL(menu)) < MOST_LISTED;
         item = item->next) {
        g_autofree char *path = g_filename_from_uri(gtk_recent_info_get_uri(item->data), NULL, NULL);
        if (path && gtk_recent_info_has_application(item->data, APPLICATION)) {
            g_autofree char *name = g_filename_display_basename(path);
            g_autoptr(GString) label = g_string_new(name);
            g_string_replace(label, "_", "__", 0); /* or it marks a mnemonic */
            g_autoptr(GMenuItem) entry = g_menu_item_new(label->str, NULL);
            g_menu_item_set_action_and_target_value(entry, g_object_get_data(G_OBJECT(menu), ACTION_KEY),
                                                    g_variant_new_bytestring(path));
            g_menu_append_item(menu, entry);
        }
    }
    g_list_free_full(items, (GDestroyNotify)gtk_recent_info_unref);
}

GMenu *ss_recent_menu_new(const char *action)
{
    GMenu *menu = g_menu_new();
    g_object_set_data_full(G_OBJECT(menu), ACTION_KEY, g_strdup(action), g_free);
    fill(menu, gtk_recent_manager_get_default());
    SS_WATCH(gtk_recent_manager_get_default(), "changed", fill, menu);
    return menu;
}
