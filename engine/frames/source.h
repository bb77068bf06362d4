/*
 * A source gives a picture, a camera and a depth map for every frame. It is the one interface through which
 * flow, depth, regions and gathers read frames, so they cannot tell the footage from a shrunk copy of it or
 * from an effect's output.
 */
#pragma once

#include "engine/frames/work.h"

typedef struct SsSource SsSource;

/* Every function here that returns an image gives a new reference, or NULL with the work's error set. */
typedef struct {
    /* Makes a picture anew; ss_source_picture caches it. */
    SsImage *(*picture)(SsWork *work, const SsSource *source, int frame);
    SsImage *(*depth)(SsWork *work, const SsSource *source, int frame);
} SsSourceType;

/* Immutable, so workers can share it. */
struct SsSource {
    const SsSourceType *type;
    const SsSource *input; /* what it is made from, borrowed; NULL for the footage */
    SsSize size;
    guint64 key; /* a hash of all that its frames depend on */
};

/* The input with at most this many pixels. */
SsSource ss_source_shrunk(const SsSource *input, int most_pixels);
/* An interlaced input made progressive. */
SsSource ss_source_deinterlaced(const SsSource *input);

SsImage *ss_source_picture(SsWork *work, const SsSource *source, int frame);
/* Whether that is in the cache, or on its way there. */
bool ss_source_has_picture(SsWork *work, const SsSource *source, int frame);
/* The picture for a caller that reads each frame once, such as an export. It is not added to the cache,
 * where it would only crowd out the frames that are sampled. */
SsImage *ss_source_picture_once(SsWork *work, const SsSource *source, int frame);
/* The picture, shrunk to at most this many pixels. */
SsImage *ss_source_thumbnail(SsWork *work, const SsSource *source, int frame, int pixels);

/* A depth map of whatever size it was found at. */
SsImage *ss_source_depth(SsWork *work, const SsSource *source, int frame);
/* A depth for each of the source's pixels. */
SsImage *ss_source_pixel_depth(SsWork *work, const SsSource *source, int frame);
/* The same depth at a picture's size, with its edges on the picture's. */
SsImage *ss_depth_for_picture(SsImage *depth, SsImage *picture);

SsCamera ss_source_camera(SsWork *work, const SsSource *source, int frame);

/* Anything else that is derived from one of a source's frames. `variant` is the maker's own. */
typedef SsImage *(*SsSourceMaker)(SsWork *work, const SsSource *source, int frame, int variant);
/* What `make` gives for these arguments, from the cache if it is there. */
SsImage *ss_source_cached(SsWork *work, const SsSource *source, SsSourceMaker make, int frame, int variant);
/* Makes it unless it is cached or another thread is at it. */
void ss_source_prefetch(SsWork *work, const SsSource *source, SsSourceMaker make, int frame, int variant);
