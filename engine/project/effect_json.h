/*
 * This module writes effects and their regions as JSON and reads them back, for projects and presets. Paths
 * are saved relative to `folder`, which is the file's own.
 */
#pragma once

#include "engine/base/json.h"
#include "engine/effects/effect.h"

char *ss_path_for_saving(const char *path, const char *folder);
char *ss_path_from_saved(const char *saved, const char *folder);

JsonObject *ss_effect_to_json(const SsEffect *effect, const char *folder);
/* With `by_name`, a layer is only named, for the project to list. */
JsonArray *ss_regions_to_json(const GPtrArray *regions, const char *folder, bool by_name);

/* Both add what they read to a list, and tell the check what is wrong. Regions may name `layers`
 * (SsRegion), which may be NULL. */
void ss_effect_from_json(SsJsonCheck *check, JsonObject *object, const char *folder, const GPtrArray *layers,
                         GPtrArray *effects);
void ss_regions_from_json(SsJsonCheck *check, JsonObject *object, const char *name, const char *folder,
                          const GPtrArray *layers, GPtrArray *regions);

/* The outlines that were costly to find, as members of the object. */
void ss_outlines_to_json(JsonObject *object, const SsSubject *subject);
void ss_outlines_from_json(SsJsonCheck *check, JsonObject *object, const SsSubject *subject);

/* `error` may be NULL. */
void ss_json_complain_of(SsJsonCheck *check, const GError *error);
