/*
 * A source owns its frames. It answers for their number, times and size, and for each one's picture, depth,
 * camera and shot. It is the one interface through which flow, depth, regions and gathers read frames, so
 * they cannot tell the footage from a shrunk copy of it or from an effect's output.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/frames/work.h"
#include "engine/media/time_map.h"

/* What a source makes itself. Where a member is NULL, its input answers, for the frame of the same number. */
typedef struct {
    SsFrame *(*frame)(SsWork *work, const SsSource *source, int frame, SsKeeping keeping);
    SsImage *(*depth)(SsWork *work, const SsSource *source, int frame);
    SsSolvedFrame (*solved)(SsWork *work, const SsSource *source, int frame);
    /* If it moves the picture: a mesh from its positions to the footage's, both in the clip's pixels. */
    SsGrid *(*warp)(SsWork *work, const SsSource *source, int frame);
    /* If it resamples anyway: the picture with this part of it, in shares, filling its size. Its input never
     * answers. */
    SsImage *(*view)(SsWork *work, const SsSource *source, int frame, SsBounds view);
} SsSourceType;

/* Immutable, so workers can share it. */
struct SsSource {
    const SsSourceType *type;
    const SsSource *input; /* what it is made from, borrowed; NULL for the decoded clip */
    guint64 key;           /* a hash of all that its frames depend on */
    SsSize size;
    int frames;
    const SsTimeMap *time; /* borrowed; NULL if its frames are the filmed ones */
    SsFields fields;
    SsArea crop;   /* of its input, if it is cropped */
    bool is_noisy; /* it is about to be denoised, which optical flow allows for */
};

/* Like its input in all but this. `name` tells it from the input's other derivatives. */
SsSource ss_source_derived(const SsSource *input, const SsSourceType *type, const char *name);
/* The input with at most this many pixels. */
SsSource ss_source_shrunk(const SsSource *input, int most_pixels);
/* The same at a size that is no larger. */
SsSource ss_source_resized(const SsSource *input, SsSize size);

/* Every function that returns a frame or an image gives a new reference, or NULL with the work's error set.
 */

SsFrame *ss_source_frame(SsWork *work, const SsSource *source, int frame);
/* For a caller that reads each frame once, such as an export. */
SsFrame *ss_source_frame_once(SsWork *work, const SsSource *source, int frame);
/* A picture of at least this area. It is converted each time, so it suits what is small or read once. */
SsImage *ss_source_picture_in(SsWork *work, const SsSource *source, int frame, SsArea area);
/* The whole picture, through the cache. */
SsImage *ss_source_picture(SsWork *work, const SsSource *source, int frame);
/* The picture, shrunk to at most this many pixels. */
SsImage *ss_source_thumbnail(SsWork *work, const SsSource *source, int frame, int pixels);
/* The lowest source whose frames lie where this one's do, in time and in the picture. What is measured on
 * that one outlasts a change to the effects between. */
const SsSource *ss_source_original(const SsSource *source);
/* The source that makes its pictures. What depends on those alone is cached under that one. */
const SsSource *ss_source_of_pictures(const SsSource *source);

/* A depth map of whatever size it was found at. */
SsImage *ss_source_depth(SsWork *work, const SsSource *source, int frame);
/* A depth for each of the source's pixels, or for those of an area. */
SsImage *ss_source_pixel_depth(SsWork *work, const SsSource *source, int frame);
SsImage *ss_source_pixel_depth_in(SsWork *work, const SsSource *source, int frame, SsArea area);
/* The same depth at a whole picture's size, with its edges on the picture's. */
SsImage *ss_depth_for_picture(SsImage *depth, SsImage *picture);
/* NULL also if its pictures lie where the footage's do. */
SsGrid *ss_source_warp(SsWork *work, const SsSource *source, int frame);

/* The rest need the scene's cameras. */

/* Its camera is at the clip's size, unless it is cropped. */
SsSolvedFrame ss_source_solved(SsWork *work, const SsSource *source, int frame);
/* That camera at the source's size. */
SsCamera ss_source_camera(SsWork *work, const SsSource *source, int frame);
SsWindow ss_source_shot(SsWork *work, const SsSource *source, int frame);
/* As ss_solve_take. */
SsWindow ss_source_take(SsWork *work, const SsSource *source, int frame);
/* The frames of the same shot, up to so many before and after this one. */
SsWindow ss_source_window(SsWork *work, const SsSource *source, int frame, int before, int after);
/* Between two frames, both at this size. */
SsViewPair ss_source_views(SsWork *work, const SsSource *source, SsSize size, int from, int to);
/* Whether the cameras alone can be trusted to bring one frame onto another. If either is weak, only
 * near frames can, where the alignment makes up for it. */
bool ss_source_can_relate(SsWork *work, const SsSource *source, int frame, int other);
/* As ss_solve_depth_trust. */
float ss_source_depth_trust(SsWork *work, const SsSource *source, int frame);
