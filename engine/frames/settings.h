/*
 * These are the two groups of options for opening a scene: how the clip is read and analysed, and what the
 * machine may spend on it.
 */
#pragma once

#include "engine/base/error.h"
#include "engine/base/store.h"
#include "engine/base/text.h"
#include "engine/media/clip.h"
#include "kernels/device.h"

typedef enum { SS_DEPTH_METHOD_BEST, SS_DEPTH_METHOD_PAPER } SsDepthMethod;
extern const char *const ss_depth_method_names[];

/* Part of a project: these change the result. */
typedef struct {
    double rate;  /* frames a second, for images */
    double focal; /* pixels; 0 to find it */
    SsDepthMethod depth_method;
    const char *cameras, *depth; /* another program's, as interned paths; or NULL */
    double depth_scale;          /* that depth's units in one of the cameras'; 0 to find it */
    const char *movers; /* subjects that the user marked as moving, with spaces between; interned, or NULL */
    SsMatrixChoice matrix;
} SsAnalysisSettings;

#define SS_LARGEST_DEPTH_SCALE 1e9
#define SS_SHORTEST_FOCAL 10.0
#define SS_LONGEST_FOCAL 1000000.0

typedef enum { SS_DEVICE_AUTO, SS_DEVICE_CPU, SS_DEVICE_CUDA } SsDeviceChoice;
extern const char *const ss_device_choice_names[];

/* What an effect stack asks of memory. Bytes are for each of the clip's pixels. */
typedef struct {
    double output_pixels;  /* the same, if it enlarges */
    double scratch_bytes;  /* for one worker; 0 for a usual effect's */
    double window_bytes;   /* cached frames that are in use at once */
    double costly_bytes;   /* those of them that effects have made, and that must not be made twice */
    double carried_frames; /* of 16-bit planes; the budget adds them to both, as only it knows their size */
    bool runs_networks;
} SsDemand;

/* Not part of a project. All zero is the default. */
typedef struct {
    SsDeviceChoice device;
    SsDevice *given_device; /* used instead of the choice */
    size_t memory;          /* bytes */
    int threads;
    const char *cache_folder;
    int workers; /* frames that are worked on at once; the scene settles it */
    SsDemand demand;
    bool does_without_models; /* subjects are then rough, and nothing is fetched */
    bool keeps_samples;       /* for an editor, which renders one frame again and again */
    SsStore
        *shared; /* borrowed: where processes that render one project leave costly pictures for each other */
} SsResources;

SsDevice *ss_device_open(SsDeviceChoice choice, GError **error);
/* Once in a run: why an automatic choice passed over an NVIDIA card, and what to do. Otherwise NULL. */
char *ss_device_take_advice(void);
