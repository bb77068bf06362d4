/*
 * A project's layers are its effects' subjects and its marked movers. Each has a name, and regions with one
 * name share one outline.
 */
#pragma once

#include "engine/project/project.h"

/* One region (SsRegion) for each layer, borrowed. */
GPtrArray *ss_project_layers(const SsProject *project);
/* Borrowed, or NULL. */
const SsRegion *ss_project_find_layer(const SsProject *project, const char *name);
/* A new region that selects this layer. */
SsRegion *ss_region_of_layer(const SsRegion *layer);

/* Whether it is fit for a new layer. */
bool ss_project_check_layer_name(const SsProject *project, const char *name, GError **error);
bool ss_project_rename_layer(SsProject *project, const char *old, const char *name, GError **error);
/* Names each subject that has no name. One that is drawn exactly as a layer is becomes that layer. */
void ss_project_name_layers(SsProject *project);
/* Gives this region's outline to the others with its name. */
void ss_project_share_layer(SsProject *project, const SsRegion *edited);
bool ss_project_is_marked(const SsProject *project, const SsRegion *layer);
