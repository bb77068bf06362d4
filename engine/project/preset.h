/*
 * A preset is an effect stack without what ties it to one clip, such as regions, keyframes and focus points.
 * It is named by its path, or by a plain name in the user's folder of presets.
 */
#pragma once

#include "engine/project/project.h"

#define SS_PRESET_EXTENSION ".scenespace-preset"

/* Makes it if need be. */
char *ss_presets_folder(void);
char *ss_preset_path(const char *name);

/* Of the enabled effects. The job hears of what was left out. */
bool ss_preset_save(const SsProject *project, const char *name, const SsJob *job, GError **error);
/* Adds its effects to the project's. A failure leaves the project as it was. */
bool ss_preset_apply(SsProject *project, const char *name, GError **error);
/* A new project round another clip, with the preset that this project's stack would make. */
SsProject *ss_project_for_another_clip(const SsProject *project, const char *clip);
