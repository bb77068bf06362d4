/*
 * A shown frame is all that a viewer needs to draw one frame. Its images are left on their device, for
 * whoever owns the GL context to present.
 */
#pragma once

#include "engine/effects/stage.h"
#include "engine/preview/floor.h"

/* What helps to set one effect up. */
typedef struct {
    SsImage *tint;            /* a mask: what its regions hold, or what it keeps sharp */
    SsImage *picture, *depth; /* of its input, if the frame has depth */
    GArray *boxes;            /* SsBox for each of its regions; empty ones for masks */
    guint64 regions;          /* their hash */
    bool has_focus;
    SsFocus focus;
    SsSighting picks[SS_FOCUS_POINTS];
    int pick_count;
    bool has_corners;
    SsPoint corners[4];
} SsGuide;

/* Counted and immutable. What was not asked for is NULL. */
typedef struct {
    int index;     /* of the filmed frame that it shows, or follows */
    int number;    /* among its stage's frames */
    bool is_final; /* and no draft */
    bool is_guess; /* a sketch, made before its layers were known */
    SsImage *picture;
    SsSize size;  /* that the picture had before it was shrunk for the screen */
    SsGrid *warp; /* if it is steadied: a mesh from its positions to the footage's */
    GArray *path; /* if there is depth and a stabiliser: SsVector, its camera's places round this frame */
    SsImage *original; /* before any effect */
    SsImage *depth;
    SsFloor floor;        /* if there is depth */
    SsImage *light_table; /* NULL unless the picture needs tone mapping */
    SsGuide guide;
} SsShownFrame;

typedef struct {
    SsStage *stage;
    SsStage *guided; /* ends in the effect to make a guide for; may be NULL */
} SsShownStages;

/* Effects, guides and depth need the scene's cameras. */
typedef struct {
    SsShownStages final;
    SsShownStages draft; /* if given, it is used unless the final picture is cached */
    bool with_depth, with_original;
    SsStage *steadied;  /* for the path of its camera; may be NULL */
    int most_pixels;    /* that the screen can use; 0 for all */
    bool tints_regions; /* and not sharpness */
} SsShowing;

SsShownFrame *ss_shown_frame_new(SsScene *scene, const SsShowing *showing, int number, const SsJob *job,
                                 GError **error);
SsShownFrame *ss_shown_frame_ref(SsShownFrame *frame);
void ss_shown_frame_unref(SsShownFrame *frame);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsShownFrame, ss_shown_frame_unref)

size_t ss_shown_frame_bytes(const SsShownFrame *frame);
