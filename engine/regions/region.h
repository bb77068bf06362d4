/* A part of the picture that an effect works on. Pixels are the clip's own, upright. */
#pragma once

#include "engine/media/clip.h"

typedef enum { SS_REGION_BOX, SS_REGION_RECT, SS_REGION_SHAPE, SS_REGION_MASK } SsRegionKind;
typedef enum { SS_CARRY_NONE, SS_CARRY_SCENE, SS_CARRY_TRACK } SsCarry;
extern const char *const ss_region_kind_names[];
extern const char *const ss_region_setting_names[];
extern const char *const ss_carry_names[];

#define SS_MOST_REGIONS 256
#define SS_WIDEST_EDGE 500

typedef struct {
    int frame;
    SsPolygon polygon;
} SsShapeKey;

typedef struct {
    SsRegionKind kind;
    char *text; /* as the command line takes it */
    double grow, feather;
    bool inverted;
    SsCarry carry;

    /* Read from the text: */
    SsBox box;
    GArray *keys;   /* SsShapeKey by rising frame; a rect has one */
    SsClip **files; /* shared with its copies; NULL until ss_region_check has opened them */
} SsRegion;

SsRegion *ss_region_new(SsRegionKind kind, const char *text, GError **error);
SsRegion *ss_region_copy(const SsRegion *region);
void ss_region_free(SsRegion *region);
/* One of ss_region_setting_names. */
bool ss_region_set(SsRegion *region, const char *name, const char *text, GError **error);
/* Whether it suits the clip. Opens a mask's files. */
bool ss_region_check(SsRegion *region, const SsClipInfo *clip, GError **error);

bool ss_region_needs_cameras(const SsRegion *region);
guint64 ss_region_hash(const SsRegion *region, guint64 seed);
/* The same, by what a mask's files hold and not by their name. */
bool ss_region_hash_content(const SsRegion *region, guint64 *hash, GCancellable *cancel, GError **error);
