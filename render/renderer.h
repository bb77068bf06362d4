/*
 * The renderer draws a frame as video, depth or points into the current GL context.
 */
#pragma once

#include "engine/preview/shown_frame.h"
#include "render/orbit.h"

typedef struct SsRenderer SsRenderer;

typedef enum { SS_VIEW_VIDEO, SS_VIEW_DEPTH, SS_VIEW_CLOUD } SsView;

/* All zero fits the picture into its pane. */
typedef struct {
    float scale;        /* over the size that fits */
    float across, down; /* how far its centre has moved, in pictures */
} SsZoom;

typedef struct {
    SsShownFrame *frame;  /* may be NULL */
    const SsSolve *solve; /* may be NULL if the frame has no depth */
    SsView view;          /* video is drawn while the frame has no depth */
    float aspect;         /* the picture's width over its height, as it should look */
    SsZoom zoom;
    SsOrbit orbit;
    float original;     /* the share of the picture, from the left, that is shown without effects */
    float tint[4];      /* colour and opacity, for the guide's mask */
    bool outlines_tint; /* in the video, so that the result shows */
    bool shows_confidence;
    GArray *scene_points; /* SsCloudPoint, in place of the frame's; may be NULL */
    const SsBox *box;     /* whose contents are tinted among those; may be NULL */
} SsDrawing;

/* The job hears of notices, and must outlive the renderer. */
SsRenderer *ss_renderer_new(const SsJob *job, GError **error);
void ss_renderer_free(SsRenderer *renderer);

/* `pane` is in the viewport's pixels, from its top left corner. */
void ss_renderer_draw(SsRenderer *renderer, const SsDrawing *drawing, SsBounds pane, SsSize viewport);

/* Premultiplied BGRA, unpadded, pixel for pixel with its top left corner at (x, y). */
void ss_renderer_draw_overlay(SsRenderer *renderer, const void *pixels, SsSize size, int x, int y,
                              SsSize viewport);

/* Where the video or the depth lies, on whole pixels. */
SsBounds ss_drawing_picture_bounds(const SsDrawing *drawing, SsBounds pane);

/* The inverse depths at the two ends of the depth view's colours: far, then near. */
void ss_depth_colour_range(const SsSolve *solve, int frame, float range[2]);

/* Those colours, evenly spaced. Lightness rises steadily from far to near. */
#define SS_DEPTH_COLOURS 6
extern const float ss_depth_colours[SS_DEPTH_COLOURS][3];
