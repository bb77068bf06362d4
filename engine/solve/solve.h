/*
 * A solve holds a camera for every frame, with its shot and how well it fits. It is plain data, and never
 * changes once it is shared.
 */
#pragma once

#include "engine/base/geometry.h"
#include "engine/base/size.h"

typedef enum {
    SS_MOTION_STILL,
    SS_MOTION_TURNS, /* no parallax: every pixel is far away */
    SS_MOTION_MOVES,
    SS_MOTION_MEASURED, /* no parallax, but depth is given */
} SsMotion;

typedef struct {
    SsCamera camera; /* at the clip's size */
    int shot;
    int shot_first, shot_last;
    SsMotion motion;         /* of the shot */
    float error;             /* median reprojection error, in pixels */
    int tracks;              /* that agree with the camera */
    float farthest, nearest; /* inverse depths between which nearly all of them lie */
    int follows_on;          /* 1 if its shot begins where tracking was lost, and not at a cut */
} SsSolvedFrame;

typedef struct {
    int count;
    SsSolvedFrame frames[];
} SsSolve;

/* The caller frees it with g_free. */
SsSolve *ss_solve_new(int frames);
size_t ss_solve_bytes(int frames);
static inline bool ss_solved_frame_has_depth(SsSolvedFrame frame)
{
    return frame.motion >= SS_MOTION_MOVES;
}

bool ss_solved_frame_is_weak(SsSolvedFrame frame);
/* A take runs from cut to cut. It is one shot, or several if tracking had to start anew within it. */
SsWindow ss_solve_take(const SsSolve *solve, int frame);

/* In frames: the farthest that stereo looks. */
#define SS_STEREO_REACH 45

/* How well depth can be measured round this frame, from 0 to 1. A shot that travels may still have stretches
 * in which the camera only turns. */
float ss_solve_depth_trust(const SsSolve *solve, int frame);
/* A line or two for the user. */
char *ss_solve_summarise(const SsSolve *solve);
