/*
 * This module writes a project's layers as members of its JSON, and reads them back.
 */
#pragma once

#include "engine/base/json.h"
#include "engine/project/project.h"

void ss_layers_to_json(JsonObject *root, const SsProject *project);
/* Gives the project its movers and what was found. Returns the named layers (SsRegion), for its effects. */
GPtrArray *ss_layers_from_json(SsJsonCheck *check, JsonObject *root, SsProject *project);
