/*
 * A destination is where one picture of an export goes, the main one or a pass: its file or pattern, and how
 * its frames are coded there.
 */
#pragma once

#include "engine/base/pattern.h"
#include "engine/export/export.h"
#include "engine/media/video_writer.h"

typedef struct {
    char *path;
    SsPattern *pattern; /* NULL for one file */
    SsRenderPass *pass; /* borrowed; NULL for the picture */
    bool is_data;
    SsClipInfo clip; /* as its tags describe it */
    SsEncoding encoding;
    SsFit fit;
    SsVideoWriter *writer;
} SsDestination;

/* `picture` is the main picture's stack, of which `range` is written. */
bool ss_destination_plan(SsDestination *destination, const SsScene *scene, const SsExportSettings *settings,
                         const SsStage *picture, SsWindow range, GError **error);
void ss_destination_clear(void *destination);

/* A frame of `stage` as the encoder wants it. */
AVFrame *ss_destination_render(SsWork *work, const SsDestination *destination, const SsStage *stage,
                               int frame);
/* The bytes of an image file. An EXR takes `count` destinations and their frames; others take one. */
AVPacket *ss_destination_encode(SsScene *scene, const SsDestination *destinations, AVFrame *const *frames,
                                guint count);
