/*
 * The demo's textures are procedural, and this module evaluates them. Colours are linear light, with white
 * at 1.
 */
#pragma once

#include "engine/demo/world.h"

/* `local` is from the object's centre. `blur` is a pixel's width there: finer detail is left out. */
void ss_demo_surface_colour(const SsDemoObject *object, const float local[3], const float normal[3],
                            float blur, float colour[3]);
void ss_demo_sky_colour(const float direction[3], float colour[3]);
