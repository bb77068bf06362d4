#include "engine/project/project.h"

#include "engine/project/project_paths.h"

SsSavedCameras *ss_saved_cameras_new(void)
{
    SsSavedCameras *cameras = g_atomic_rc_box_new0(SsSavedCameras);
    cameras->avoided = ss_regions_new();
    return cameras;
}

static void clear_cameras(void *data)
{
    SsSavedCameras *cameras = data;
    g_clear_pointer(&cameras->solve, g_bytes_unref);
    g_free(cameras->footage);
    g_ptr_array_unref(cameras->avoided);
}

void ss_saved_cameras_unref(SsSavedCameras *cameras)
{
    g_atomic_rc_box_release_full(cameras, clear_cameras);
}

SsProject *ss_project_new(const char *source)
{
    SsProject *project = g_new(SsProject, 1);
    *project = (SsProject){.source = g_strdup(source),
                           .analysis = {.rate = SS_DEFAULT_RATE},
                           .last = -1,
                           .marked = ss_regions_new(),
                           .found = ss_found_new(),
                           .effects = g_ptr_array_new_with_free_func((GDestroyNotify)ss_effect_free)};
    return project;
}

static GPtrArray *add_copies(GPtrArray *list, const GPtrArray *regions)
{
    for (guint i = 0; i < regions->len; i++) {
        g_ptr_array_add(list, ss_region_copy(g_ptr_array_index(regions, i)));
    }
    return list;
}

SsProject *ss_project_copy(const SsProject *project)
{
    SsProject *copy = ss_project_new(project->source);
    copy->path = g_strdup(project->path);
    copy->analysis = project->analysis;
    copy->cameras = project->cameras ? g_atomic_rc_box_acquire(project->cameras) : NULL;
    copy->wants_new_solve = project->wants_new_solve;
    copy->first = project->first;
    copy->last = project->last;
    copy->counts_written = project->counts_written;
    add_copies(copy->marked, project->marked);
    ss_found_unref(copy->found);
    copy->found = ss_found_ref(project->found);
    for (guint i = 0; i < project->effects->len; i++) {
        g_ptr_array_add(copy->effects, ss_effect_copy(g_ptr_array_index(project->effects, i)));
    }
    return copy;
}

void ss_project_free(SsProject *project)
{
    g_ptr_array_unref(project->effects);
    g_ptr_array_unref(project->marked);
    ss_found_unref(project->found);
    g_clear_pointer(&project->cameras, ss_saved_cameras_unref);
    g_free(project->source);
    g_free(project->path);
    g_free(project);
}

bool ss_project_range(const SsProject *project, const SsScene *scene, SsWindow *range, GError **error)
{
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    const bool is_written = project->counts_written && stage->time;
    const int frames = is_written ? stage->output.frames : ss_scene_info(scene)->frames;
    *range = (SsWindow){project->first, project->last < 0 ? frames - 1 : project->last};
    if (range->first > range->last || range->last >= frames) {
        return ss_fail(error,
                       is_written ? _("Frames %d-%d are not all in “%s” at its new speed; choose from 0-%d.")
                                  : _("Frames %d-%d are not all in “%s”; choose from 0-%d."),
                       range->first, MAX(range->last, range->first), project->source, frames - 1);
    }
    *range = is_written ? *range : ss_time_written_frames(stage->time, *range);
    return true;
}

bool ss_project_filmed_range(const SsProject *project, const SsScene *scene, SsWindow *range, GError **error)
{
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    if (!ss_project_range(project, scene, range, error)) {
        return false;
    }
    *range = (SsWindow){ss_time_filmed_frame(stage->time, range->first),
                        ss_time_filmed_frame(stage->time, range->last)};
    return true;
}

void ss_project_mark_layer(SsProject *project, SsRegion *layer)
{
    g_autofree char *written = ss_subject_text_with_hint_at(layer->subject, 0, layer->frame);
    g_autofree char *all = project->analysis.movers ? g_strjoin(" ", project->analysis.movers, written, NULL)
                                                    : g_strdup(written);
    project->analysis.movers = g_intern_string(all);
    g_ptr_array_add(project->marked, layer);
}

bool ss_project_mark_mover(SsProject *project, const char *text, GError **error)
{
    SsRegion *region = ss_region_new(SS_REGION_SUBJECT, text, error);
    if (region) {
        ss_project_mark_layer(project, region);
    }
    return region != NULL;
}

static bool has_layer(const GPtrArray *regions, const SsRegion *layer)
{
    bool has = false;
    for (guint i = 0; i < regions->len; i++) {
        has |= layer->name && ((const SsRegion *)g_ptr_array_index(regions, i))->name == layer->name;
    }
    return has;
}

GPtrArray *ss_project_removed_regions(const SsProject *project)
{
    GPtrArray *removed = add_copies(ss_regions_new(), project->marked);
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        for (guint k = 0; effect->enabled && k < effect->regions->len; k++) {
            const SsRegion *region = g_ptr_array_index(effect->regions, k);
            if (region->subject
                    ? !has_layer(removed, region)
                    : effect->type->regions == SS_REGIONS_REMOVED && !ss_region_needs_cameras(region)) {
                g_ptr_array_add(removed, ss_region_copy(region));
            }
        }
    }
    return removed;
}

GPtrArray *ss_project_subjects(const SsProject *project)
{
    g_autoptr(GPtrArray) regions = ss_project_removed_regions(project);
    GPtrArray *subjects = g_ptr_array_new_with_free_func((GDestroyNotify)ss_subject_unref);
    for (guint i = 0; i < regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        if (region->subject) {
            g_ptr_array_add(subjects, ss_subject_ref(region->subject));
        }
    }
    return subjects;
}

bool ss_project_runs_networks(const SsProject *project)
{
    g_autoptr(GPtrArray) subjects = ss_project_subjects(project);
    bool runs = subjects->len > 0;
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        runs |= effect->enabled && ss_effect_needs(effect).analysis >= SS_ANALYSIS_MOVERS;
    }
    return runs;
}

static bool check_regions(const GPtrArray *regions, const SsScene *scene, GError **error)
{
    for (guint i = 0; i < regions->len; i++) {
        if (!ss_region_check(g_ptr_array_index(regions, i), ss_scene_info(scene), error)) {
            return false;
        }
    }
    return true;
}

/* NULL if the saved cameras do not hold, as when a mask that they avoided is gone. */
static GPtrArray *regions_avoided_before(const SsProject *project, const SsScene *scene)
{
    if (!project->cameras || project->wants_new_solve || project->cameras->focal != project->analysis.focal) {
        return NULL;
    }
    g_autoptr(GPtrArray) avoided =
        g_ptr_array_copy(project->cameras->avoided, (GCopyFunc)(void (*)(void))ss_region_copy, NULL);
    return check_regions(avoided, scene, NULL) ? g_steal_pointer(&avoided) : NULL;
}

static SsDemand demand_of(const SsProject *project)
{
    /* For each pixel: a frame with all that is derived from it for sampling, and a picture alone. */
    const double sampled_bytes = 20;
    const double picture_bytes = sizeof(SsPixel);
    SsDemand demand = {.output_pixels = 1, .runs_networks = ss_project_runs_networks(project)};
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        const SsNeeds needs = ss_effect_needs(effect);
        const double pixels = effect->enabled ? demand.output_pixels : 0;
        demand.costly_bytes += demand.window_bytes > 0 ? pixels * needs.frames * picture_bytes : 0;
        demand.carried_frames += pixels * needs.carried_frames;
        demand.window_bytes += pixels * needs.frames * sampled_bytes;
        demand.scratch_bytes = fmax(demand.scratch_bytes, pixels * needs.scratch_bytes);
        demand.output_pixels = fmax(demand.output_pixels, pixels * needs.scale * needs.scale);
    }
    return demand;
}

SsScene *ss_project_open_scene(const SsProject *project, const SsResources *resources, GError **error)
{
    if (project->path && ss_project_source_is_missing(project)) {
        ss_fail(error,
                _("The project “%s” cannot be opened: its “source”, “%s”, does not exist; put the clip back, "
                  "or open the project in the editor to find it."),
                project->path, project->source);
        return NULL;
    }
    SsResources for_output = *resources;
    for_output.demand = demand_of(project);
    g_autoptr(SsScene) scene = ss_scene_open(project->source, &project->analysis, &for_output, error);
    if (!scene) {
        return NULL;
    }
    ss_found_unref(ss_scene_given(scene)->found);
    ss_scene_given(scene)->found = ss_found_ref(project->found);
    if (!check_regions(project->marked, scene, error)) {
        return NULL;
    }
    for (guint i = 0; i < project->marked->len; i++) {
        const SsRegion *region = g_ptr_array_index(project->marked, i);
        g_autofree char *written = ss_subject_text_with_hint_at(region->subject, 0, region->frame);
        ss_subject_share_outlines(ss_scene_subject(scene, written), region->subject->outlines);
    }
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        if (!check_regions(effect->regions, scene, effect->enabled ? error : NULL) && effect->enabled) {
            return NULL;
        }
    }
    g_autoptr(GPtrArray) avoided = regions_avoided_before(project, scene);
    if (avoided) {
        ss_scene_given(scene)->cameras = g_bytes_ref(project->cameras->solve);
        ss_scene_given(scene)->cameras_footage = g_strdup(project->cameras->footage);
    } else {
        avoided = ss_project_removed_regions(project);
    }
    if (avoided->len > 0) {
        ss_scene_given(scene)->distrusted = g_steal_pointer(&avoided);
    }
    return g_steal_pointer(&scene);
}
