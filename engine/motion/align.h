/*
 * An aligner follows one frame's points into its neighbours, one frame farther with each step. Effects use
 * the optical flow that it gives to resample those neighbours onto the frame.
 */
#pragma once

#include "engine/frames/source.h"

typedef struct {
    const SsSource *frames;
    int target, direction;
    int level;       /* of the pyramid that patches are matched on */
    bool is_blurred; /* as in SsFramePair; may be set before the first step */

    /* After each step: */
    int source;
    SsImage *nodes;
    SsFlow flow; /* target to source */
} SsAligner;

/* `direction` is 1 or -1. */
SsAligner ss_aligner_start(const SsSource *frames, int target, int direction);
/* Moves on to the next frame. False outside the window, and on failure. */
bool ss_aligner_step(SsWork *work, SsAligner *aligner, SsWindow window);
void ss_aligner_clear(SsAligner *aligner);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsAligner, ss_aligner_clear)

/* What brings the source's exposure and white balance to the target's; see ss_tone_apply. */
SsImage *ss_aligner_match_tone(SsWork *work, const SsAligner *aligner);
/* The same in one launch for up to SS_TONES_AT_ONCE sources of one target, with a layer for each. */
SsImage *ss_aligners_match_tones(SsWork *work, const SsAligner *aligners, int count);

/* Decodes a window's frames in the order that is cheap for a video. */
void ss_window_prefetch(SsWork *work, const SsSource *frames, SsWindow window);

/* The nodes of a first step forwards, on the matching level. */
SsImage *ss_flow_to_next(SsWork *work, const SsSource *frames, int frame);
/* Finds those between a window's frames, in that order. Threads that call it together share the work. */
void ss_flow_prefetch(SsWork *work, const SsSource *frames, SsWindow window);

/* How far each cell of `from` has moved in `to`, in the picture's pixels, on the first two of `layers`. Both
 * hold colours on the same cells. Enlarged, they are matched with smaller patches, which follow thinner
 * things. */
SsGrid *ss_flow_between_grids(SsWork *work, const SsGrid *from, const SsGrid *to, int enlargement,
                              int layers);

/* The aligner's flow, in nodes that ss_image_read has fetched. */
static inline SsFlow ss_flow_on_host(const SsAligner *aligner, float *nodes)
{
    const SsPlane plane = aligner->flow.nodes;
    return (SsFlow){ss_plane_packed(nodes, plane.width, plane.height, plane.width, 2), aligner->flow.spacing};
}
