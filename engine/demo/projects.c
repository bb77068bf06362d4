#include "engine/demo/projects.h"

#include "engine/demo/demo.h"
#include "engine/project/project.h"

GPtrArray *ss_demo_project_paths(const char *folder)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
        g_ptr_array_add(paths, g_strconcat(folder, "/", (*type)->name, SS_PROJECT_EXTENSION, NULL));
    }
    return paths;
}

static SsEffect *effect_for(const SsDemoWorld *world G_GNUC_UNUSED, const SsEffectType *type) { return ss_effect_new(type); }

bool ss_demo_write_projects(const SsDemoWorld *world, const char *folder, GError **error)
{
    g_autofree char *clip = g_build_filename(folder, SS_DEMO_CLIP, NULL);
    g_autoptr(GPtrArray) paths = ss_demo_project_paths(folder);
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(SsProject) project = ss_project_new(clip);
        g_ptr_array_add(project->effects, effect_for(world, ss_effect_types[i]));
        if (!ss_project_save(project, g_ptr_array_index(paths, i), error)) {
            return false;
        }
    }
    return true;
}
