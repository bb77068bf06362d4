#include "ui/last_view.h"

#define GROUP "view"
#define PREVIEW_KEY "ss-preview"

/* NULL unless the project has been saved. */
static char *file_for(SsDocument *document)
{
    const SsProject *project = ss_document_scene(document) ? ss_document_project(document) : NULL;
    g_autofree char *path = project && project->path ? g_canonicalize_filename(project->path, NULL) : NULL;
    g_autofree char *name = path ? g_compute_checksum_for_string(G_CHECKSUM_MD5, path, -1) : NULL;
    return name ? g_build_filename(g_get_user_state_dir(), "scenespace", "views", name, NULL) : NULL;
}

/* A view that cannot be kept is not worth a complaint. */
static void remember(SsViewer *viewer, SsDocument *document)
{
    g_autofree char *path = file_for(document);
    if (!path) {
        return;
    }
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *view = ss_viewer_describe_view(viewer);
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_key_file_set_integer(file, GROUP, "frame",
                           ss_preview_playhead(g_object_get_data(G_OBJECT(viewer), PREVIEW_KEY)));
    g_key_file_set_integer(file, GROUP, "effect", ss_document_selection(document).effect);
    g_key_file_set_string(file, GROUP, "viewer", view);
    g_mkdir_with_parents(folder, 0700);
    g_key_file_save_to_file(file, path, NULL);
}

static void restore(SsViewer *viewer, SsDocument *document)
{
    g_autofree char *path = file_for(document);
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autofree char *view = path && g_key_file_load_from_file(file, path, G_KEY_FILE_NONE, NULL)
                                ? g_key_file_get_string(file, GROUP, "viewer", NULL)
                                : NULL;
    if (view) {
        ss_preview_seek(g_object_get_data(G_OBJECT(viewer), PREVIEW_KEY),
                        g_key_file_get_integer(file, GROUP, "frame", NULL));
        ss_document_select(document, g_key_file_get_integer(file, GROUP, "effect", NULL), -1);
        ss_viewer_restore_view(viewer, view);
    }
}

void ss_keep_last_view(SsViewer *viewer, SsPreview *preview)
{
    SsDocument *document = ss_preview_document(preview);
    g_object_set_data(G_OBJECT(viewer), PREVIEW_KEY, preview);
    SS_WATCH(document, "leaving", remember, viewer);
    SS_WATCH(document, "saved", remember, viewer);
    g_signal_connect_object(document, "opened", G_CALLBACK(restore), viewer,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}
