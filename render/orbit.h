/*
 * The orbit is the viewpoint of the 3D view. It circles the middle of the camera's path and what it sees.
 */
#pragma once

#include "engine/solve/solve.h"

#include <graphene.h>

typedef struct {
    float yaw, pitch; /* degrees */
    float zoom;
    float centre[3]; /* how far that point has been moved, in reaches */
} SsOrbit;

#define SS_ORBIT_START ((SsOrbit){-22, 16, 1})

/* By a drag, in screen pixels. */
void ss_orbit_turn(SsOrbit *orbit, double across, double down);
/* By a drag, in heights of the view. */
void ss_orbit_pan(SsOrbit *orbit, float across, float down);

/* By clicks of a wheel; positive moves away. */
void ss_orbit_zoom(SsOrbit *orbit, double clicks);

#define SS_ORBIT_FIELD_OF_VIEW 42.0F

/* How far in front of a camera its scene mostly is. */
float ss_orbit_reach(const SsSolvedFrame *frame);
void ss_camera_to_world(const SsCamera *camera, graphene_matrix_t *matrix);
void ss_orbit_world_to_clip(SsOrbit orbit, const SsSolve *solve, int frame, float aspect,
                            graphene_matrix_t *matrix);
