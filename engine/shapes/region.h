/*
 * A region selects the part of the picture that an effect works on. This module holds its description and
 * parses it; engine/regions turns it into a mask. Its pixels are the clip's own, upright.
 */
#pragma once

#include "engine/media/clip.h"
#include "engine/shapes/subject.h"

typedef enum {
    SS_REGION_BOX,
    SS_REGION_RECT,
    SS_REGION_SHAPE,
    SS_REGION_MASK,
    SS_REGION_SUBJECT,
    SS_REGION_MOVERS, /* every layer that moves */
    SS_REGION_DEPTH   /* all between two distances */
} SsRegionKind;
typedef enum { SS_CARRY_NONE, SS_CARRY_SCENE, SS_CARRY_TRACK } SsCarry;
extern const char *const ss_region_kind_names[];
extern const char *const ss_region_setting_names[];
extern const char *const ss_carry_names[];

#define SS_MOST_REGIONS 256
#define SS_WIDEST_EDGE 500

typedef struct {
    SsRegionKind kind;
    char *text; /* as the command line takes it */
    double grow, feather;
    bool inverted;
    SsCarry carry;
    const char *name; /* of a subject's layer, interned; NULL until its project names it */
    bool is_kept;     /* the effect leaves it alone, whatever its other regions select */

    /* Read from the text: */
    int frame; /* that it was first drawn on, and whose shot it belongs to; -1 for none */
    SsBox box;
    float distances[2];
    SsShape *shape;     /* of a rect or a shape; else NULL */
    SsSubject *subject; /* of a subject; else NULL */
    SsClip **files;     /* shared with its copies; NULL until ss_region_check has opened them */
} SsRegion;

SsRegion *ss_region_new(SsRegionKind kind, const char *text, GError **error);
SsRegion *ss_region_copy(const SsRegion *region);
void ss_region_free(SsRegion *region);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsRegion, ss_region_free)

/* These give it another outline, and keep its settings. A failure leaves it as it was. */
bool ss_region_redraw(SsRegion *region, SsRegionKind kind, const char *text, GError **error);
bool ss_region_set_shape(SsRegion *region, const SsShape *shape);
bool ss_region_set_box(SsRegion *region, const SsBox *box, int frame);

/* A list that frees its regions. */
GPtrArray *ss_regions_new(void);
/* One of ss_region_setting_names. */
bool ss_region_set(SsRegion *region, const char *name, const char *text, GError **error);
/* Whether it suits the clip. Opens a mask's files. */
bool ss_region_check(SsRegion *region, const SsClipInfo *clip, GError **error);

/* What messages call it. */
const char *ss_region_title(const SsRegion *region);
/* Whether any of them is not kept. */
bool ss_regions_select_any(const GPtrArray *regions);
bool ss_region_needs_cameras(const SsRegion *region);
/* The list may be NULL. */
guint64 ss_regions_hash(const GPtrArray *regions, guint64 seed);

/* The same for one, by what a mask's files hold and not by their name. */
bool ss_region_hash_content(const SsRegion *region, guint64 *hash, GCancellable *cancel, GError **error);
