#include "ui/panels/scene_panel.h"

#include "engine/analysis/analysis.h"
#include "engine/base/pattern.h"
#include "engine/export/analysis_files.h"
#include "engine/project/project_paths.h"
#include "ui/controls.h"
#include "ui/model/loading.h"
#include <errno.h>

struct _SsScenePanel {
    GtkBox parent;
    SsDocument *document;
    GtkLabel *summary, *device;
    GtkButton *analyse;
    GtkMenuButton *more;
    const SsSolve *described;
};

G_DEFINE_FINAL_TYPE(SsScenePanel, ss_scene_panel, GTK_TYPE_BOX)

static bool masks_have_changed(SsScenePanel *self)
{
    g_autoptr(GPtrArray) removed = ss_project_removed_regions(ss_document_project(self->document));
    return ss_regions_hash(removed, 0) !=
           ss_regions_hash(ss_scene_given(ss_document_scene(self->document))->distrusted, 0);
}

static const char *in_short(const SsSolve *solve)
{
    int with_depth = 0;
    int weak = 0;
    for (int frame = 0; frame < solve->count; frame++) {
        with_depth += ss_solved_frame_has_depth(solve->frames[frame]);
        weak += ss_solved_frame_is_weak(solve->frames[frame]);
    }
    if (weak > 0) {
        return _("The camera is hard to follow in places. Point here for the frames.");
    }
    if (with_depth == 0) {
        return _("The camera is tracked. It stays in one place, so depth is estimated.");
    }
    return with_depth < solve->count
               ? _("The camera is tracked. Depth is measured in the shots where it travels.")
               : _("The camera is tracked, and depth is measured.");
}

static void refresh(SsScenePanel *self)
{
    const SsSolve *solve = ss_document_cameras(self->document);
    const bool is_busy = ss_document_is_busy(self->document, SS_ACTIVITY_ANALYSIS);
    if (!solve || solve != self->described) {
        g_autofree char *details = solve ? ss_solve_summarise(solve) : NULL;
        const char *untracked =
            is_busy ? _("Tracking the camera…") : _("Effects, depth and 3D need the camera to be tracked.");
        gtk_label_set_text(self->summary, solve ? in_short(solve) : untracked);
        gtk_widget_set_tooltip_text(GTK_WIDGET(self->summary), details);
    }
    self->described = solve;
    SsScene *scene = ss_document_scene(self->document);
    g_autofree char *name = scene ? ss_scene_device_name(scene) : NULL;
    g_autofree char *device = name ? g_strdup_printf(_("Working on %s"), name) : g_strdup("");
    gtk_label_set_text(self->device, device);
    gtk_widget_set_visible(GTK_WIDGET(self->analyse), !is_busy && (!solve || masks_have_changed(self)));
    gtk_button_set_label(self->analyse, solve ? _("_Analyse Without What Is Masked") : _("_Analyse"));
    gtk_widget_set_tooltip_text(
        GTK_WIDGET(self->analyse),
        solve ? _("Helps if something large that you remove has misled the tracking or the depth") : NULL);
}

static void analyse(SsScenePanel *self)
{
    if (ss_document_cameras(self->document)) {
        ss_document_analyse_again(self->document, &ss_document_project(self->document)->analysis);
    } else {
        ss_document_analyse(self->document);
    }
}

/* Either path may be NULL, for what is used now; or empty, for our own. */
static void analyse_with(SsScenePanel *self, const char *cameras, const char *depth)
{
    SsAnalysisSettings settings = ss_document_project(self->document)->analysis;
    settings.cameras = cameras ? g_intern_string(*cameras ? cameras : NULL) : settings.cameras;
    settings.depth = depth ? g_intern_string(*depth ? depth : NULL) : settings.depth;
    settings.depth_scale = depth ? 0 : settings.depth_scale;
    ss_document_analyse_again(self->document, &settings);
}

static void use_cameras(void *self, const char *path)
{
    analyse_with(self, path, NULL);
}

static void use_depth(void *self, const char *path)
{
    analyse_with(self, NULL, path);
}

typedef struct {
    SsDocument *document;
    SsScene *scene;
    SsGuard *guard;
    char *path;
    bool overwrites, is_depth;
    SsProject *project;
} Export;

static void free_export(void *data)
{
    g_autofree Export *export = data;
    g_object_unref(export->document);
    ss_scene_unref(export->scene);
    ss_guard_free(export->guard);
    ss_project_free(export->project);
    g_free(export->path);
}

static bool write_files(void *data, const SsJob *job, GError **error)
{
    const Export *export = data;
    const bool is_cloud = ss_has_extension(export->path, ".ply");
    /* Depth goes into a folder of the chosen name, which is plain text in a pattern. */
    g_autofree char *depth = export->is_depth ? g_build_filename(export->path, "%05d.exr", NULL) : NULL;
    if (depth && g_mkdir_with_parents(export->path, 0777) != 0) {
        return ss_fail(error, _("The folder “%s” cannot be made: %s."), export->path, g_strerror(errno));
    }
    const SsAnalysisFiles files = {is_cloud || depth ? NULL : export->path, depth,
                                   is_cloud && !depth ? export->path : NULL, export->project->effects};
    return ss_analysis_files_check(&files, export->scene, export->guard, export->overwrites, error) &&
           ss_analysis_find_cameras(export->scene, job, error) &&
           ss_analysis_files_write(&files, export->scene, job, error);
}

static void announce(void *data)
{
    ss_document_announce_export(((Export *)data)->document, ((Export *)data)->path);
}

static void queue_export(void *self, const char *path, bool is_depth)
{
    static const SsActivityType type = {N_("Exporting"), N_("Export Failed"), write_files, NULL,
                                        announce,        free_export};
    SsDocument *document = SS_SCENE_PANEL(self)->document;
    SsScene *scene = ss_document_scene(document);
    const Export export = {g_object_ref(document),
                           ss_scene_ref(scene),
                           ss_project_guard(ss_document_project(document)),
                           g_strdup(path),
                           g_file_test(path, G_FILE_TEST_IS_REGULAR),
                           is_depth,
                           ss_project_copy(ss_document_project(document))};
    ss_activity_queue(ss_document_activity(document, SS_ACTIVITY_EXPORT), &type,
                      g_memdup2(&export, sizeof export));
}

static void export_to(void *self, const char *path)
{
    queue_export(self, path, false);
}

static void export_depth_to(void *self, const char *path)
{
    queue_export(self, path, true);
}

static void ask_to_export(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *target)
{
    SsDocument *document = SS_SCENE_PANEL(widget)->document;
    const char *extension = g_intern_string(g_variant_get_string(target, NULL));
    g_autofree char *stem = ss_project_stem(ss_document_project(document));
    g_autofree char *name = g_strconcat(g_strdelimit(stem, ".", '-'), extension, NULL);
    ss_ask_to_save(widget, (SsFileQuestion){_("Export the Scene"), _("_Export"), name},
                   *extension == '.' ? extension : NULL,
                   g_str_equal(extension, "-depth") ? export_depth_to : export_to);
}

static void ask_to_import(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *target)
{
    const char *what = g_variant_get_string(target, NULL);
    const bool is_depth = g_str_equal(what, "depth");
    if (g_str_equal(what, "nothing")) {
        analyse_with(SS_SCENE_PANEL(widget), "", "");
    } else {
        ss_ask_for_file(widget,
                        (SsFileQuestion){is_depth ? _("Import Depth") : _("Import Cameras"), _("_Import"),
                                         .wants_folder = !g_str_equal(what, "file")},
                        is_depth ? use_depth : use_cameras);
    }
}

void ss_scene_panel_bind(SsScenePanel *self, SsDocument *document)
{
    self->document = document;
    SS_WATCH(document, "edited", refresh, self);
    SS_WATCH(document, "message", refresh, self);
    SS_WATCH(ss_document_activity(document, SS_ACTIVITY_ANALYSIS), "changed", refresh, self);
}

static void ss_scene_panel_class_init(SsScenePanelClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/panels/scene_panel.ui");
    gtk_widget_class_bind_template_child(widget, SsScenePanel, summary);
    gtk_widget_class_bind_template_child(widget, SsScenePanel, device);
    gtk_widget_class_bind_template_child(widget, SsScenePanel, analyse);
    gtk_widget_class_bind_template_child(widget, SsScenePanel, more);
    gtk_widget_class_bind_template_callback(widget, analyse);
    gtk_widget_class_install_action(widget, "scene.import", "s", ask_to_import);
    gtk_widget_class_install_action(widget, "scene.export", "s", ask_to_export);
}

static void ss_scene_panel_init(SsScenePanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenu) exports = g_menu_new();
    g_menu_append(menu, _("Import Cameras from a File…"), "scene.import::file");
    g_menu_append(menu, _("Import Cameras from a Folder…"), "scene.import::folder");
    g_menu_append(menu, _("Import Depth…"), "scene.import::depth");
    g_menu_append(menu, _("Analyse Again, Without Imports"), "scene.import::nothing");
    g_menu_append(exports, _("Export for Blender (glTF)…"), "scene.export::.gltf");
    g_menu_append(exports, _("Export for Nuke (.chan)…"), "scene.export::.chan");
    g_menu_append(exports, _("Export for After Effects…"), "scene.export::.jsx");
    g_menu_append(exports, _("Export for COLMAP…"), "scene.export::-colmap");
    g_menu_append(exports, _("Export as transforms.json…"), "scene.export::.json");
    g_menu_append(exports, _("Export Depth (EXR)…"), "scene.export::-depth");
    g_menu_append(exports, _("Export the Points (PLY)…"), "scene.export::.ply");
    g_menu_append_section(menu, NULL, G_MENU_MODEL(exports));
    gtk_menu_button_set_menu_model(self->more, G_MENU_MODEL(menu));
}
