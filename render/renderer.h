/* Draws a frame as video, depth or points into the current GL context. */
#pragma once

#include "engine/scene/shown_frame.h"
#include "render/orbit.h"

typedef struct SsRenderer SsRenderer;

typedef enum { SS_VIEW_VIDEO, SS_VIEW_DEPTH, SS_VIEW_CLOUD } SsView;

typedef struct {
    SsShownFrame *frame;  /* may be NULL */
    const SsSolve *solve; /* may be NULL if the frame has no depth */
    SsView view;          /* video is drawn while the frame has no depth */
    bool original;        /* without the effects */
    SsOrbit orbit;
    float aspect; /* the picture's width over its height, as it should look */
} SsDrawing;

/* The job hears of notices, and must outlive the renderer. */
SsRenderer *ss_renderer_new(const SsJob *job, GError **error);
void ss_renderer_free(SsRenderer *renderer);

void ss_renderer_draw(SsRenderer *renderer, const SsDrawing *drawing, SsSize viewport);
/* Premultiplied BGRA, unpadded, pixel for pixel with its top left corner at (x, y). */
void ss_renderer_draw_overlay(SsRenderer *renderer, const void *pixels, SsSize size, int x, int y,
                              SsSize viewport);
