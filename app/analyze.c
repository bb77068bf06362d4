#include "app/shared.h"
#include "app/terminal.h"
#include "engine/analysis/analysis.h"
#include "engine/export/analysis_files.h"
#include "engine/project/project_paths.h"

static const SsOption options[] = {
    {"export-cameras", 0, "FILE", N_("a .tum, .json, .gltf, .chan or .jsx file, or a folder for COLMAP")},
    {"export-depth", 0, "PATTERN", N_("z for each pixel, as numbered .pfm or .exr files")},
    {"export-cloud", 0, "FILE", N_("coloured points, as a .ply file")},
    {"overwrite", 0, NULL, N_("replace existing files")},
    {0},
};

static bool run(const SsArguments *arguments, GError **error)
{
    g_autoptr(SsProject) project = ss_shared_open_project(arguments, error);
    g_autoptr(SsScene) scene = project ? ss_shared_open_scene(arguments, project, error) : NULL;
    if (!scene) {
        return false;
    }
    const SsAnalysisFiles files = {ss_arguments_get(arguments, "export-cameras"),
                                   ss_arguments_get(arguments, "export-depth"),
                                   ss_arguments_get(arguments, "export-cloud"), project->effects};
    g_autoptr(SsGuard) guard = ss_project_guard(project);
    const bool overwrite = ss_arguments_get(arguments, "overwrite") != NULL;
    const SsJob *job = ss_terminal_job(arguments);
    if (!ss_analysis_files_check(&files, scene, guard, overwrite, error) ||
        !ss_analysis_run(scene, job, error) || !ss_analysis_files_write(&files, scene, job, error)) {
        return false;
    }
    g_autofree char *summary = ss_solve_summarise(ss_scene_cameras(scene));
    if (!ss_arguments_get(arguments, "quiet")) {
        puts(summary);
    }
    return true;
}

const SsCommand ss_command_analyze = {
    "analyze", "analyze INPUT", N_("Find and cache the cameras and the depth of every frame."),
    options,   "INPUT",         true,
    run};
