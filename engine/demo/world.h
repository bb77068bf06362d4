/*
 * The world is the description of the demo's scene and camera path, read from assets/demo-scene.json. Units
 * are metres, and y points down.
 */
#pragma once

#include "engine/base/geometry.h"

typedef enum { SS_PATTERN_STONE, SS_PATTERN_TILES, SS_PATTERN_BRICKS, SS_PATTERN_PLANKS } SsDemoPattern;

typedef struct {
    char name[24];
    bool is_ball;
    float centre[3], size[3];
    SsDemoPattern pattern;
    float scale;
    float colour[3], accent[3]; /* sRGB, of 255 */
    float travel[3];            /* each frame */
    float bounce, bounce_frames;
} SsDemoObject;

#define SS_DEMO_OBJECTS 16

typedef struct {
    SsSize size;
    int frames;
    double rate;
    float focal; /* pixels */
    float noise; /* standard deviation at mid grey, of 255 */
    float from[3], to[3], looking_at[3], shake;
    float sun[3];
    SsDemoObject objects[SS_DEMO_OBJECTS];
    int object_count;
} SsDemoWorld;

SsDemoWorld ss_demo_world(void);
/* The same scene and path in another number of pixels and frames. */
SsDemoWorld ss_demo_world_resized(SsDemoWorld world, SsSize size, int frames);

SsCamera ss_demo_camera(const SsDemoWorld *world, int frame);
SsDemoObject ss_demo_object_at(SsDemoObject object, int frame);
/* The object's place in the list, or -1. */
int ss_demo_find(const SsDemoWorld *world, const char *name);
