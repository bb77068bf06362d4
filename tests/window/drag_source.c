/* A small window from which the file that it is given can be dragged, as from a file manager. */
#include <gtk/gtk.h>

int main(int count, char **words)
{
    gtk_init();
    g_autoptr(GFile) file = g_file_new_for_path(words[count - 1]);
    g_autofree char *uri = g_file_get_uri(file);
    g_autofree char *list = g_strconcat(uri, "\r\n", NULL);
    g_autoptr(GBytes) bytes = g_bytes_new(list, strlen(list));
    g_autoptr(GdkContentProvider) content = gdk_content_provider_new_for_bytes("text/uri-list", bytes);
    GtkWidget *window = g_object_new(GTK_TYPE_WINDOW, "title", "Files", "decorated", FALSE, "default-width",
                                     200, "default-height", 200, NULL);
    gtk_widget_add_controller(window, g_object_new(GTK_TYPE_DRAG_SOURCE, "content", content, NULL));
    gtk_window_present(GTK_WINDOW(window));
    for (;;) {
        g_main_context_iteration(NULL, TRUE);
    }
}
