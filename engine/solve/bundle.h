/*
 * Bundle adjustment refines cameras and points together, and this is our C interface to Ceres for it.
 * Positions in the picture are pixels from its centre.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    double turn[3]; /* world to camera */
    double position[3];
    double zoom; /* the logarithm of its focal length over the lens's */
} SsPose;

/* The point origin + axes^T (x, y, 1) / inverse depth, for a fixed origin and axes. Far points and
 * a camera that has not moved yet are then nothing special. */
typedef struct {
    double place[3]; /* x, y, inverse depth */
    double axes[9], origin[3];
} SsLandmark;

typedef struct {
    double focal;   /* over `unit` */
    double bend;    /* the division lens's distortion, for radii over `unit` */
    double readout; /* how long a rolling shutter takes down the picture, in frames */
} SsBundleLens;

typedef struct {
    SsPose *pose;
    SsLandmark *landmark;
    double x, y;
    double
        lag[2]; /* how far it moves, for each unit of readout, between the middle row's moment and its own */
    bool pose_is_fixed;
} SsBundleSighting;

typedef struct {
    const SsBundleSighting *sightings;
    size_t count;
    SsBundleLens *lens;
    double unit;          /* pixels */
    double usual_focal;   /* what the focal length leans towards while the footage does not tell */
    double tolerance;     /* pixels: errors beyond it count less and less */
    double inverse_depth; /* a typical one, for how firmly landmarks stay where they are */
    int iterations;
    bool turns_only, moves_landmarks, moves_focal, moves_bend, moves_readout, zooms;
} SsBundle;

/* The same input gives the same result. */
void ss_bundle_adjust(const SsBundle *bundle);
/* Pixels; very large for a landmark behind the camera. */
double ss_bundle_error(const SsBundle *bundle, const SsBundleSighting *sighting);

#ifdef __cplusplus
}
#endif
