/*
 * Denoising's main step carries a running mean along the optical flow, once forwards and once backwards, and
 * fuses the two. The means start afresh for each stretch of frames, a run-in before it, so a frame's result
 * does not depend on which others are rendered. It needs no cameras: across a cut nothing agrees, and so
 * nothing is carried.
 */
#pragma once

#include "engine/frames/source.h"

typedef struct SsMeans SsMeans;

struct SsMeans {
    const SsSource *frames; /* from ss_source_as_planes */
    guint64 key;            /* a hash of the rest */
    int stretch, run_in;
    /* The noise to remove from a frame, given the one that was measured. */
    SsNoise (*wanted)(const void *user, int frame, SsNoise measured);
    const void *user;
};

/* The input as frames whose first plane is brightness: the clip's own planes where it has such, else opponent
 * colour. It has one shot and no depth, so it waits for no analysis. */
SsSource ss_source_as_planes(const SsSource *input);

/* Both means on one frame. Starts zeroed. */
typedef struct {
    SsFrame *frame;
    SsRecord *means[2];
    SsImage *brightness;
    SsNoise measured, noise;
} SsMeansOnFrame;

bool ss_means_on_frame(SsWork *work, const SsMeans *means, int frame, SsMeansOnFrame *found);
void ss_means_on_frame_clear(SsMeansOnFrame *found);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsMeansOnFrame, ss_means_on_frame_clear)

/* One channel as floats. `cells` gets an image with the layers of SS_FUSING_NOISE. */
SsImage *ss_means_fused(const SsMeansOnFrame *found, int channel, SsImage **cells);

/* Tells the work's provenance of the frames that are in the fused brightness. */
void ss_means_note(SsWork *work, const SsMeans *means, int frame, const SsImage *cells);
/* Drops the mean of one frame and direction from the cache, once it is done with. */
void ss_means_retire(SsWork *work, const SsMeans *means, int frame, int direction);

/* The same for the frame's planes. */
void ss_means_retire_frame(SsWork *work, const SsMeans *means, int frame);
