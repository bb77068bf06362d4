/*
 * A model is one shot's reconstruction while it is being built: poses, landmarks and a lens. The functions
 * here are the steps that build it.
 */
#pragma once

#include "engine/solve/bundle.h"
#include "engine/solve/tracker.h"

#include "engine/base/job.h"

typedef enum { SS_LANDMARK_UNSEEN, SS_LANDMARK_GOOD, SS_LANDMARK_ASTRAY } SsLandmarkState;

typedef struct {
    const SsTracks *tracks;
    int first, last;            /* frames */
    int first_track, end_track; /* the shot's tracks */
    const GArray *keys;         /* int: keyframes, rising */
    int first_key, last_key;    /* those that have a pose so far, as places in `keys` */
    GCancellable *cancel;       /* may be NULL */
    bool is_sideways;           /* the sensor's rows are the picture's columns */
    double aspect;              /* a pixel's width over its height */

    SsPose *poses;
    SsLandmark *landmarks;
    SsLandmarkState *states;
    SsBundleLens lens;
    bool focal_is_known;
    bool turns_only, zooms;
    int thinning;         /* only every n-th track is used */
    double tolerance;     /* pixels */
    double inverse_depth; /* typical */
} SsModel;

/* `plan` has the members down to `aspect`, and those from `lens` on. */
SsModel *ss_model_new(const SsModel *plan);

void ss_model_free(SsModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsModel, ss_model_free)

static inline int ss_model_key(const SsModel *model, int place)
{
    return g_array_index(model->keys, int, place);
}
static inline SsPose *ss_model_pose(const SsModel *model, int frame)
{
    return &model->poses[frame - model->first];
}
static inline SsLandmark *ss_model_landmark(const SsModel *model, int track)
{
    return &model->landmarks[track - model->first_track];
}
static inline SsLandmarkState *ss_model_state(const SsModel *model, int track)
{
    return &model->states[track - model->first_track];
}

/* Pixels: what the lens's numbers are measured in. */
double ss_model_unit(const SsModel *model);
/* The ray, at depth 1, on which a frame saw a track. */
SsPoint ss_model_ray(const SsModel *model, int track, int frame);
/* A landmark in a frame's camera, times its inverse depth. */
void ss_model_locate(const SsModel *model, int track, int frame, double seen[3]);

/* Starts a frame at another's pose and fits it to the landmarks. */
void ss_model_place_frame(SsModel *model, int frame, int start_from);
/* Makes landmarks of a keyframe's tracks that have none, or none that fits. */
void ss_model_add_landmarks(SsModel *model, int place);
/* Adjusts the keyframes `from` to `to` and what they see; other keyframes hold still. */
void ss_model_adjust(SsModel *model, int from, int to, int iterations, bool moves_lens);
/* The error, in pixels, below which this share of all sightings in keyframes lie, strays included. */
double ss_model_error(const SsModel *model, double share);
/* The errors of the good landmarks in a frame, as floats. */
GArray *ss_model_frame_errors(const SsModel *model, int frame);
