#include "engine/project/project_paths.h"

#include "engine/base/pattern.h"
#include "engine/exchange/depth_files.h"
#include "engine/exchange/foreign.h"
#include "engine/media/stills.h"

static void protect_clip(SsGuard *guard, const char *path)
{
    g_autoptr(GPtrArray) files = *path ? ss_sequence_files(path, ss_is_image_name) : NULL;
    ss_guard_protect_all(guard, files);
}

static void protect_masks(SsGuard *guard, const GPtrArray *regions)
{
    for (guint i = 0; i < regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        if (region->kind == SS_REGION_MASK) {
            protect_clip(guard, region->text);
        }
    }
}

SsGuard *ss_project_guard(const SsProject *project)
{
    const SsAnalysisSettings *analysis = &project->analysis;
    g_autoptr(GPtrArray) cameras = analysis->cameras ? ss_foreign_files(analysis->cameras) : NULL;
    g_autoptr(GPtrArray) depth = analysis->depth ? ss_depth_files_list(analysis->depth) : NULL;
    SsGuard *guard = ss_guard_new();
    ss_guard_protect_document(guard, project->path);
    protect_clip(guard, project->source);
    ss_guard_protect_all(guard, cameras);
    ss_guard_protect_all(guard, depth);
    if (project->cameras) {
        protect_masks(guard, project->cameras->avoided);
    }
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        const int file = ss_effect_find_role(effect->type, SS_ROLE_FILE);
        protect_clip(guard, file >= 0 ? effect->values[file].text : "");
        protect_masks(guard, effect->regions);
    }
    return guard;
}

bool ss_project_check_path(const SsProject *project, const char *path, bool overwrite, GError **error)
{
    if (!ss_has_extension(path, SS_PROJECT_EXTENSION)) {
        return ss_fail_usage(error, _("The project cannot go to “%s”; end its name in %s."), path,
                             SS_PROJECT_EXTENSION);
    }
    g_autoptr(SsGuard) guard = ss_project_guard(project);
    return ss_path_check_writable(path, overwrite, error);
}

/* NULL unless the source is a pattern of images. */
static SsPattern *source_pattern(const SsProject *project)
{
    return ss_is_image_name(project->source) ? ss_pattern_of_input(project->source) : NULL;
}

char *ss_project_stem(const SsProject *project)
{
    g_autoptr(SsPattern) pattern = project->path ? NULL : source_pattern(project);
    g_autofree char *path = g_canonicalize_filename(
        project->path ? project->path : (pattern ? pattern->before : project->source), NULL);
    char *stem = g_path_get_basename(path);
    char *dot = strrchr(stem, '.');
    /* A folder's name has no extension, and nor has what stands before a number. */
    if (dot && dot > stem && (pattern ? !dot[1] : !g_file_test(path, G_FILE_TEST_IS_DIR))) {
        *dot = '\0';
    }
    return stem;
}

bool ss_project_source_is_missing(const SsProject *project)
{
    g_autoptr(SsPattern) pattern = source_pattern(project);
    g_autofree char *place = pattern ? g_path_get_dirname(project->source) : g_strdup(project->source);
    return !g_file_test(place, G_FILE_TEST_EXISTS);
}
