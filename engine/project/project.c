#include "engine/project/project.h"

SsProject *ss_project_new(const char *source)
{
    SsProject *project = g_new(SsProject, 1);
    *project = (SsProject){.source = g_strdup(source),
                           .analysis = {.rate = SS_DEFAULT_RATE},
                           .last = -1,
                           .effects = g_ptr_array_new_with_free_func((GDestroyNotify)ss_effect_free)};
    return project;
}

SsProject *ss_project_copy(const SsProject *project)
{
    SsProject *copy = ss_project_new(project->source);
    copy->path = g_strdup(project->path);
    copy->analysis = project->analysis;
    copy->first = project->first;
    copy->last = project->last;
    for (guint i = 0; i < project->effects->len; i++) {
        g_ptr_array_add(copy->effects, ss_effect_copy(g_ptr_array_index(project->effects, i)));
    }
    return copy;
}

void ss_project_free(SsProject *project)
{
    g_ptr_array_unref(project->effects);
    g_free(project->source);
    g_free(project->path);
    g_free(project);
}

SsGuard *ss_project_guard(const SsProject *project, const SsScene *scene, bool overwrite)
{
    SsGuard *guard = ss_guard_new(overwrite);
    ss_guard_protect(guard, project->path);
    ss_clip_protect(ss_scene_clip(scene), guard);
    for (guint i = 0; i < project->effects->len; i++) {
        const GPtrArray *regions = ((SsEffect *)g_ptr_array_index(project->effects, i))->regions;
        for (guint k = 0; k < regions->len; k++) {
            const SsRegion *region = g_ptr_array_index(regions, k);
            if (region->files) {
                ss_clip_protect(*region->files, guard);
            }
        }
    }
    return guard;
}

bool ss_project_range(const SsProject *project, const SsScene *scene, SsWindow *range, GError **error)
{
    const int frames = ss_scene_info(scene)->frames;
    *range = (SsWindow){project->first, project->last < 0 ? frames - 1 : project->last};
    return (range->first <= range->last && range->last < frames) ||
           ss_fail(error, _("Frames %d-%d are not all in “%s”; choose from 0-%d."), range->first,
                   MAX(range->last, range->first), project->source, frames - 1);
}

SsScene *ss_project_open_scene(const SsProject *project, const SsResources *resources, GError **error)
{
    g_autoptr(SsScene) scene = ss_scene_open(project->source, &project->analysis, resources, error);
    g_autoptr(GPtrArray) distrusted = g_ptr_array_new_with_free_func((GDestroyNotify)ss_region_free);
    for (guint i = 0; scene && i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        if (effect->enabled && !ss_effect_check(effect, ss_scene_info(scene), error)) {
            return NULL;
        }
        for (guint k = 0; effect->enabled && effect->type->distrusts_regions && k < effect->regions->len;
             k++) {
            if (!ss_region_needs_cameras(g_ptr_array_index(effect->regions, k))) {
                g_ptr_array_add(distrusted, ss_region_copy(g_ptr_array_index(effect->regions, k)));
            }
        }
    }
    if (scene && distrusted->len > 0) {
        ss_scene_set_distrusted(scene, g_steal_pointer(&distrusted));
    }
    return g_steal_pointer(&scene);
}
