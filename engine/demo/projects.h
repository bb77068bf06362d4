/*
 * This module writes the demo's ready-made projects, one for each effect, and finds the demo's objects in
 * its pictures.
 */
#pragma once

#include "engine/base/error.h"
#include "engine/demo/world.h"

GPtrArray *ss_demo_project_paths(const char *folder);
bool ss_demo_write_projects(const SsDemoWorld *world, const char *folder, GError **error);

/* "FRAME:X,Y,W,H" round an object, and "FRAME:X,Y" on it. */
char *ss_demo_rectangle_round(const SsDemoWorld *world, const char *name, int frame);
char *ss_demo_point_on(const SsDemoWorld *world, const char *name, int frame);
/* Those of a rectangle in the world, as `insert` takes them. */
char *ss_demo_corners(const SsDemoWorld *world, int frame, const float top_left[3], const float across[3],
                      const float down[3]);
