/*
 * A frame job holds all that a worker needs to render one of the document's frames, so that editing can go
 * on meanwhile.
 */
#pragma once

#include "engine/preview/shown_frame.h"
#include "ui/model/document.h"

typedef struct {
    bool with_depth, with_original;
    bool with_guide; /* for the selection */
    bool is_bare;    /* without effects */
    bool is_close;   /* the viewer is zoomed in */
    SsDraft draft;
    bool is_timed; /* the index counts written frames */
} SsFrameWish;

typedef struct {
    SsScene *scene;
    SsShowing showing;
    int index;
    SsShownFrame *frame; /* the result */
    double seconds;
} SsFrameJob;

/* Leaves out what needs cameras, while there are none. */
SsFrameJob *ss_frame_job_new(SsDocument *document, int index, SsFrameWish wish);
bool ss_frame_job_run(void *data, const SsJob *job, GError **error);
void ss_frame_job_free(void *data);
