#include "app/player.h"
#include "app/shared.h"
#include "app/terminal.h"
#include "engine/project/readiness.h"

#define DEFAULT_PLAYBACK_BYTES ((size_t)1 << 30)

static bool run(const SsArguments *arguments, GError **error)
{
    SsResources resources;
    g_autoptr(SsProject) project = ss_shared_read_resources(arguments, &resources, error)
                                       ? ss_shared_open_project(arguments, error)
                                       : NULL;
    if (!project) {
        return false;
    }
    /* Finished frames take a third of --memory, and the work on them the rest. */
    const size_t budget = resources.memory ? resources.memory / 3 : DEFAULT_PLAYBACK_BYTES;
    resources.memory -= resources.memory / 3;
    g_autoptr(SsScene) scene = ss_shared_open_scene_with(&resources, project, error);
    SsWindow range;
    if (!scene || !ss_project_range(project, scene, &range, error)) {
        return false;
    }
    const SsJob *job = ss_terminal_job(arguments);
    if (!ss_project_prepare(project, scene, job, error)) {
        return false;
    }
    g_autoptr(SsPlayback) playback =
        ss_playback_new(scene, ss_stage_new(scene, project->effects, (SsDraft){0}), range, budget, job);
    return ss_player_run(scene, playback, range, job, error);
}

const SsCommand ss_command_play = {
    "play", "play INPUT", N_("Review a clip or a project full screen; H shows the keys."), NULL, "INPUT",
    true,   run};
