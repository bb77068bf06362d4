/* A finished frame, left on its device for whoever owns the GL context to present. */
#pragma once

#include "engine/scene/stage.h"

/* Counted and immutable. */
typedef struct {
    int index;
    SsImage *picture;
    SsImage *original;    /* before any effect */
    SsImage *depth;       /* NULL unless it was asked for */
    SsImage *light_table; /* NULL unless the picture needs tone mapping */
    SsSolvedFrame solved; /* valid with `depth` */
} SsShownFrame;

/* Effects and depth need the scene's cameras. */
SsShownFrame *ss_shown_frame_new(SsScene *scene, const SsStage *stage, int index, bool with_depth,
                                 const SsJob *job, GError **error);
SsShownFrame *ss_shown_frame_ref(SsShownFrame *frame);
void ss_shown_frame_unref(SsShownFrame *frame);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsShownFrame, ss_shown_frame_unref)
