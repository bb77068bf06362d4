/*
 * These checks find out whether a project can be rendered, so that a mistake is reported before the long
 * work and not after it.
 */
#pragma once

#include "engine/project/project.h"

/* As far as it shows without analysis. */
bool ss_project_check(const SsProject *project, const SsScene *scene, GError **error);

/* Whether the camera moves enough for the effect's boxes. The job hears of frames whose depth must be
 * guessed. */
bool ss_effect_check_motion(const SsEffect *effect, const SsSolve *solve, SsWindow range, const SsJob *job,
                            GError **error);

/* If an effect is enabled: finds the cameras, adopts them, and checks the effects against the scene. */
bool ss_project_prepare(SsProject *project, SsScene *scene, const SsJob *job, GError **error);
