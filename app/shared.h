/*
 * These options are shared by every command that takes an INPUT.
 */
#pragma once

#include "app/options.h"

extern const SsOption ss_shared_options[];

/* It points into the arguments. */
bool ss_shared_read_resources(const SsArguments *arguments, SsResources *resources, GError **error);
/* The operand's project, with the options applied. */
SsProject *ss_shared_open_project(const SsArguments *arguments, GError **error);
SsScene *ss_shared_open_scene(const SsArguments *arguments, const SsProject *project, GError **error);
SsScene *ss_shared_open_scene_with(const SsResources *resources, const SsProject *project, GError **error);
